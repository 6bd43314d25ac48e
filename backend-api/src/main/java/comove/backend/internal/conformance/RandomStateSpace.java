package comove.backend.internal.conformance;

import static comove.backend.conformance.ConformanceCase.error;

import comove.backend.Backend;
import comove.backend.internal.Cholesky;
import comove.backend.internal.random.PathNormals;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.Kalman.Output;
import comove.backend.kalman.SimulationSmoother;
import comove.backend.kalman.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** A random model with simulated data, and the joint distribution of all its states and series. */
public final class RandomStateSpace {
  /**
   * The kind of model to draw.
   *
   * @param shocks the rank of the state noise and of the initial covariance
   * @param noises the rank of the measurement noise
   * @param cycle the number of different equations that take turns
   * @param missing the chance that a value is missing
   * @param empty the chance that a whole period is
   */
  public record Design(
      int states,
      int series,
      int periods,
      int shocks,
      int noises,
      int cycle,
      double missing,
      double empty) {}

  /** {@code intercept + matrix × input + root × standard normals}. */
  private record Drawn(Dense intercept, Dense matrix, Dense root) {
    Equation equation() {
      return new Equation(intercept.values, matrix.values, root.gram().values);
    }

    /** The output, as weights on a constant and all the normals; its own start at {@code first}. */
    Dense apply(Dense input, int first) {
      Dense own =
          Dense.of(
              root.rows,
              input.columns,
              (i, j) ->
                  j == 0
                      ? intercept.get(i, 0)
                      : j >= first && j < first + root.columns ? root.get(i, j - first) : 0);
      return matrix.times(input).plus(1, own);
    }
  }

  private final int m;
  private final int p;
  private final StateSpace model;
  private final double[][] data;

  /** x[0], y[0], x[1], y[1] and so on, as weights on a constant and the normals. */
  private final Dense stacked;

  public RandomStateSpace(Design design, long seed) {
    Random random = new Random(seed);
    m = design.states();
    p = design.series();
    Drawn start = draw(m, design.shocks(), random);
    List<Drawn> transitions = new ArrayList<>();
    List<Drawn> measurements = new ArrayList<>();
    for (int i = 0; i < design.cycle(); i++) {
      transitions.add(draw(m, design.shocks(), random));
      measurements.add(draw(p, design.noises(), random));
    }
    model =
        new StateSpace(
            start.intercept().values,
            start.root().gram().values,
            transitions.stream().map(Drawn::equation).toList(),
            measurements.stream().map(Drawn::equation).toList());

    int each = design.shocks() + design.noises();
    int width = 1 + design.periods() * each;
    List<Dense> states = new ArrayList<>();
    List<Dense> series = new ArrayList<>();
    Dense state = Dense.of(m, width, (i, j) -> 0);
    for (int t = 0; t < design.periods(); t++) {
      state =
          (t == 0 ? start : transitions.get((t - 1) % design.cycle())).apply(state, 1 + t * each);
      states.add(state);
      series.add(measurements.get(t % design.cycle()).apply(state, 1 + t * each + design.shocks()));
    }
    stacked =
        Dense.of(
            design.periods() * (m + p),
            width,
            (row, j) -> {
              int t = row / (m + p);
              int i = row % (m + p);
              return i < m ? states.get(t).get(i, j) : series.get(t).get(i - m, j);
            });

    Dense normals = Dense.of(width, 1, (i, j) -> i == 0 ? 1 : random.nextGaussian());
    data = new double[design.periods()][];
    for (int t = 0; t < data.length; t++) {
      double[] y = series.get(t).times(normals).values;
      double chance = random.nextDouble() < design.empty() ? 1 : design.missing();
      Arrays.setAll(y, i -> random.nextDouble() < chance ? Double.NaN : y[i]);
      data[t] = y;
    }
  }

  private Drawn draw(int outputs, int rank, Random random) {
    return new Drawn(
        Dense.random(outputs, 1, random),
        Dense.random(outputs, m, random).scaled(0.8 / Math.sqrt(m)),
        Dense.triangle(outputs, random).block(0, 0, outputs, rank).scaled(0.3));
  }

  public StateSpace model() {
    return model;
  }

  public double[][] data() {
    return data;
  }

  /** The largest error of the likelihood and the outputs, against brute-force conditioning. */
  public double errorOn(Backend backend, Output... outputs) {
    Kalman found = Kalman.run(backend, model, data, outputs);
    ConditionedGaussian joint = joint();
    int periods = data.length;
    double[] densities = new double[periods];
    double[][] filteredMeans = new double[periods][];
    double[][] filteredCovariances = new double[periods][];
    int step = m + p;
    for (int t = 0; t < periods; t++) {
      for (int i = 0; i < p; i++) {
        densities[t] += Double.isNaN(data[t][i]) ? 0 : joint.observe(t * step + m + i, data[t][i]);
      }
      filteredMeans[t] = joint.mean(t * step, m);
      filteredCovariances[t] = joint.covariance(t * step, t * step, m);
    }
    double worst =
        error(densities, found.logLikelihoods())
            + error(Arrays.stream(densities).sum(), found.logLikelihood());
    for (Output output : outputs) {
      int count = output == Output.LAG_ONE_COVARIANCES ? periods - 1 : periods;
      worst = Math.max(worst, Math.abs(count - found.get(output).length));
      for (int t = 0; t < count; t++) {
        double[] expected =
            switch (output) {
              case FILTERED_MEANS -> filteredMeans[t];
              case FILTERED_COVARIANCES -> filteredCovariances[t];
              case SMOOTHED_MEANS -> joint.mean(t * step, m);
              case SMOOTHED_COVARIANCES -> joint.covariance(t * step, t * step, m);
              case LAG_ONE_COVARIANCES -> joint.covariance((t + 1) * step, t * step, m);
            };
        worst = Math.max(worst, error(expected, found.get(output)[t]));
      }
    }
    return worst;
  }

  private ConditionedGaussian joint() {
    int rows = stacked.rows;
    return new ConditionedGaussian(
        stacked.block(0, 0, rows, 1), stacked.block(0, 1, rows, stacked.columns - 1));
  }

  /**
   * The largest error of the simulation smoother's distribution, against brute-force conditioning.
   * A draw is linear in its normal deviates, so a regression on them recovers the mean and the
   * covariance of the whole path with no sampling error, and must leave no residual.
   */
  public double errorOfDraws(Backend backend, long seed) {
    int periods = data.length;
    int n = 1 + periods * (m + p);
    int draws = 3 * n;
    double[] deviates = new double[draws * n];
    for (int d = 0; d < draws; d++) {
      deviates[d * n] = 1;
      PathNormals.fill(seed, d, n - 1, deviates, d * n + 1);
    }
    Dense regressors = new Dense(draws, n, deviates).transposed();
    double[][][] found = SimulationSmoother.draw(backend, model, data, draws, seed);
    Dense paths = Dense.of(periods * m, draws, (row, d) -> found[d][row / m][row % m]);
    double[] factor = regressors.gram().values;
    Cholesky.factor(factor, n, "the deviates' cross-product");
    Dense weights = paths.times(regressors.transposed());
    for (int row = 0; row < weights.rows; row++) {
      Cholesky.solve(factor, n, weights.values, row * n);
    }
    Dense covariance = weights.block(0, 1, weights.rows, n - 1).gram();

    ConditionedGaussian joint = joint();
    int step = m + p;
    for (int at = 0; at < periods * p; at++) {
      if (!Double.isNaN(data[at / p][at % p])) {
        joint.observe(at / p * step + m + at % p, data[at / p][at % p]);
      }
    }
    double worst = error(paths.values, weights.times(regressors).values);
    for (int t = 0; t < periods; t++) {
      worst = Math.max(worst, error(joint.mean(t * step, m), weights.block(t * m, 0, m, 1).values));
      for (int s = 0; s <= t; s++) {
        double[] block = covariance.block(t * m, s * m, m, m).values;
        worst = Math.max(worst, error(joint.covariance(t * step, s * step, m), block));
      }
    }
    return worst;
  }
}
