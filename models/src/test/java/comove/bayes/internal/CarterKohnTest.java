package comove.bayes.internal;

import static comove.bayes.internal.ToyModel.PERIODS;
import static comove.bayes.internal.ToyModel.monthly;
import static comove.bayes.internal.ToyModel.quarterly;
import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;
import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;
import org.junit.jupiter.api.Test;

/**
 * The band's draw of the path against Carter and Kohn's (1994) on the general filter. Both are
 * affine in their normals, so their means and covariances are compared exactly.
 */
class CarterKohnTest {
  private static final int K = 3;
  private static final int LAGS = 2;
  private static final int WINDOW = 5;
  private static final int QUARTERLY = 3;

  /** The state: a window of the factors, and one of the quarterly series' errors. */
  private static final int STATES = WINDOW * (K + 1);

  /** The filter starts once the path, which leads the sample by four periods, has two. */
  private static final int EARLY = WINDOW - LAGS;

  private final Backend backend = Registry.installed().backend("ejml", Compute.auto());
  private final Random random = new Random(1994);
  private final ToyModel model =
      new ToyModel(
          2,
          K,
          LAGS,
          List.of(
              monthly(-1, 0),
              monthly(-1, 0, 1, 2),
              monthly(-1, K, 10, 11),
              quarterly(false, K),
              monthly(2, 0, 6)),
          4,
          false);
  private final State state = model.drawPrior(random);
  private final SampledModel target = model.drawData(state, model.prior(Map.of()), random);

  @Test
  void theTwoDrawsHaveOneDistribution() {
    SimpleMatrix[] expected = moments(carterKohn(), (EARLY + PERIODS) * STATES);
    try (FactorSmoother smoother = new FactorSmoother(backend, target.shape(), target)) {
      FactorPosterior posterior =
          smoother.smooth(
              state.parameters(target.prior(), target.instrument()), FactorSmoother.Detail.MEAN);
      SimpleMatrix[] actual =
          moments(
              normals -> {
                double[] path = posterior.draw(normals).factors();
                return Arrays.copyOfRange(path, (WINDOW - 1) * K, path.length);
              },
              smoother.unknowns());
      assertThat(actual[0].minus(expected[0]).elementMaxAbs()).isLessThan(1e-8);
      assertThat(actual[1].minus(expected[1]).elementMaxAbs()).isLessThan(1e-8);
      assertThat(expected[1].trace()).isGreaterThan(1);
    }
  }

  private static SimpleMatrix[] moments(Function<DoubleSupplier, double[]> draw, int normals) {
    SimpleMatrix mean = new SimpleMatrix(draw.apply(() -> 0));
    SimpleMatrix root = new SimpleMatrix(mean.getNumRows(), normals);
    for (int column = 0; column < normals; column++) {
      AtomicInteger left = new AtomicInteger(column);
      root.setColumn(
          column,
          new SimpleMatrix(draw.apply(() -> left.getAndDecrement() == 0 ? 1 : 0)).minus(mean));
    }
    return new SimpleMatrix[] {mean, root.mult(root.transpose())};
  }

  /** Backward sampling, each period given the whole of the next state. */
  private Function<DoubleSupplier, double[]> carterKohn() {
    SimpleMatrix f = new SimpleMatrix(STATES, STATES);
    SimpleMatrix q = new SimpleMatrix(STATES, STATES);
    SimpleMatrix initial = new SimpleMatrix(STATES, STATES);
    for (int a = 0; a < STATES; a++) {
      boolean error = a >= WINDOW * K;
      if (a >= K && a != WINDOW * K) {
        f.set(a, a - (error ? 1 : K), 1);
      }
      initial.set(a, a, error ? state.variances[QUARTERLY] : a < LAGS * K ? ToyModel.INITIAL : 0);
    }
    f.insertIntoThis(0, 0, wrap(state.transition(), K));
    q.insertIntoThis(0, 0, wrap(state.covariance, K));
    q.set(WINDOW * K, WINDOW * K, state.variances[QUARTERLY]);
    SimpleMatrix c = new SimpleMatrix(Arrays.copyOf(state.intercept(), STATES));
    Kalman filter =
        Kalman.run(
            backend,
            new StateSpace(
                new double[STATES],
                flat(initial),
                new Equation(flat(c), flat(f), flat(q)),
                measurement()),
            data(),
            Kalman.Output.FILTERED_MEANS,
            Kalman.Output.FILTERED_COVARIANCES);
    int periods = EARLY + PERIODS;
    SimpleMatrix[] gains = new SimpleMatrix[periods];
    SimpleMatrix[] roots = new SimpleMatrix[periods];
    for (int t = 0; t < periods; t++) {
      SimpleMatrix p = wrap(filter.get(Kalman.Output.FILTERED_COVARIANCES)[t], STATES);
      gains[t] =
          p.mult(f.transpose())
              .mult(power(f.mult(p).mult(f.transpose()).plus(q), -1))
              .scale(t + 1 < periods ? 1 : 0);
      roots[t] = power(p.minus(gains[t].mult(f).mult(p)), 0.5);
    }
    return normals -> {
      double[] path = new double[PERIODS * K];
      SimpleMatrix next = new SimpleMatrix(STATES, 1);
      for (int t = periods - 1; t >= EARLY; t--) {
        SimpleMatrix mean = new SimpleMatrix(filter.get(Kalman.Output.FILTERED_MEANS)[t]);
        next =
            mean.plus(gains[t].mult(next.minus(f.mult(mean)).minus(c)))
                .plus(
                    roots[t].mult(
                        new SimpleMatrix(DoubleStream.generate(normals).limit(STATES).toArray())));
        System.arraycopy(flat(next), 0, path, (t - EARLY) * K, K);
      }
      return path;
    };
  }

  /** The series, and then the instrument. */
  private Equation measurement() {
    int n = target.size();
    SimpleMatrix z = new SimpleMatrix(n + 1, STATES);
    double[] noise = Arrays.copyOf(state.variances, n + 1);
    for (int i = 0; i < n; i++) {
      double[] weights = target.rows().get(i).weights();
      for (int j = 0; j < weights.length; j++) {
        z.insertIntoThis(i, j * K, wrap(state.loadings, n).getRow(i).scale(weights[j]));
      }
    }
    z.setRow(QUARTERLY, WINDOW * K, ToyModel.QUARTERLY);
    noise[QUARTERLY] = 0;
    SimpleMatrix d = wrap(state.direction, 1);
    z.insertIntoThis(n, 0, d);
    z.insertIntoThis(n, K, d.mult(wrap(state.transition(), K)).negative());
    noise[n] = state.noise[0];
    double[] intercept = new double[n + 1];
    intercept[n] = -d.dot(wrap(state.intercept(), 1));
    return new Equation(intercept, flat(z), flat(SimpleMatrix.diag(noise)));
  }

  private double[][] data() {
    double[][] data = new double[EARLY + PERIODS][target.size() + 1];
    for (int t = 0; t < data.length; t++) {
      for (int i = 0; i <= target.size(); i++) {
        double[] values = i < target.size() ? target.values(i) : target.instrument();
        data[t][i] = t < EARLY ? Double.NaN : values[t - EARLY];
      }
    }
    return data;
  }

  /** A power of a singular covariance, on its range. */
  private static SimpleMatrix power(SimpleMatrix covariance, double exponent) {
    SimpleSVD<SimpleMatrix> svd = Matrices.symmetric(covariance).svd();
    double[] values = new double[STATES];
    Arrays.setAll(
        values, a -> svd.getSingleValue(a) > 1e-10 ? Math.pow(svd.getSingleValue(a), exponent) : 0);
    return svd.getU().mult(SimpleMatrix.diag(values)).mult(svd.getU().transpose());
  }
}
