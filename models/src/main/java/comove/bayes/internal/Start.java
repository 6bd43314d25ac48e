package comove.bayes.internal;

import comove.backend.Backend;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.bayes.Hyperparameter;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.model.internal.ModelPanel;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.statistics.distribution.FDistribution;
import org.ejml.simple.SimpleMatrix;

/**
 * The posterior of a problem and where its chains set out from: EM's starting values, and a VAR
 * under the Minnesota prior fitted to one path of the factors. Nothing here depends on the seed.
 *
 * @param firstStage the p-value of the instrument's regression on that VAR's innovations, or NaN
 */
record Start(SampledModel target, State centre, Basis basis, double firstStage) {
  /** Keeps the autoregression of a factor that is all but deterministic regular. */
  private static final double RIDGE = 1e-6;

  /** The own lag in the VAR that the first path is drawn from. */
  private static final double PERSISTENCE = 0.5;

  static Start of(Problem problem, Settings settings, Backend backend, Consumer<String> warnings) {
    FactorParameters values = StartingValues.of(problem, backend);
    Basis basis =
        settings.fixedFactors()
            ? Basis.principal(problem, backend, warnings)
            : Basis.anchored(problem, values);
    SampledModel unscaled = target(problem, settings, basis);
    State state = measurement(problem, unscaled, basis, values);
    int k = unscaled.factors();
    for (int a = 0; a < k; a++) {
      state.coefficients[a * unscaled.regressors() + a] = PERSISTENCE;
      state.covariance[a * k + a] = 1 - PERSISTENCE * PERSISTENCE;
    }
    VarSums sums = new VarSums(unscaled, Kernels.of(backend));
    try (FactorSmoother smoother = new FactorSmoother(backend, unscaled.shape(), unscaled)) {
      sums.update(
          smoother
              .smooth(state.parameters(settings.prior(), new double[0]), FactorSmoother.Detail.MEAN)
              .draw(new Variates(0, Variates.FIRST_PATH, 0)::normal)
              .factors());
    }
    SampledModel target = unscaled.withScales(scales(unscaled, sums));
    VarSums.Residuals residuals = fitVar(target, sums, state);
    return new Start(
        target, state, basis, target.instrumented() ? firstStage(residuals) : Double.NaN);
  }

  private static SampledModel target(Problem problem, Settings settings, Basis basis) {
    ModelPanel data = problem.data();
    List<SampledModel.Row> rows = new ArrayList<>();
    for (int i = 0; i < data.size(); i++) {
      Measurement measurement = data.measurement(i);
      int series = i;
      boolean fixed =
          measurement.factor() >= 0 || Arrays.stream(basis.anchors()).anyMatch(a -> a == series);
      boolean slow = problem.rule() == Problem.Rule.SLOW && data.panel().series(i).slow();
      rows.add(
          new SampledModel.Row(
              data.values(i),
              measurement.weights(),
              measurement.kind() == Measurement.Kind.COMPOUND,
              measurement.factor(),
              fixed ? 0 : slow ? problem.latent() : problem.shape().factors()));
    }
    for (int j = 0; j < basis.components().length; j++) {
      rows.add(new SampledModel.Row(basis.components()[j], new double[] {1}, false, j, 0));
    }
    return new SampledModel(
        problem.shape().factors(),
        problem.shape().lags(),
        List.copyOf(rows),
        basis.anchors(),
        SampledModel.standardised(
            settings.instrument(), data, problem.shape(), data.panel().start(), data.periods()),
        settings.prior(),
        new double[0]);
  }

  /** A state with the loadings and variances, in the basis of the chains. */
  private static State measurement(
      Problem problem, SampledModel target, Basis basis, FactorParameters values) {
    int k = target.factors();
    State state = new State(k, target.lags(), target.size());
    SimpleMatrix loadings =
        Matrices.wrap(values.loadings(), problem.data().size())
            .mult(basis.rotation(problem, values).invert());
    // EM's starting loadings are not those on the fixed components.
    boolean fitted = basis.components().length == 0;
    for (int i = 0; i < target.size(); i++) {
      SampledModel.Row row = target.rows().get(i);
      for (int a = 0; a < row.free() && fitted; a++) {
        state.loadings[i * k + a] = loadings.get(i, a);
      }
      if (row.factor() >= 0) {
        state.loadings[i * k + row.factor()] = 1;
      } else {
        state.variances[i] = fitted ? values.variance()[i] : 1;
      }
    }
    for (int j = 0; j < basis.anchors().length; j++) {
      state.loadings[basis.anchors()[j] * k + j] = 1;
    }
    return state;
  }

  /** The residual standard deviation of each factor's own autoregression. */
  private static double[] scales(SampledModel target, VarSums sums) {
    int k = target.factors();
    int size = target.lags() + 2;
    int constant = k + target.regressors() - 1;
    double[] scales = new double[k];
    for (int factor = 0; factor < k; factor++) {
      // With the factor itself last, the last pivot is the root of its sum of squared residuals.
      int own = factor;
      int[] columns = new int[size];
      Arrays.setAll(columns, a -> a == 0 ? constant : (size - 1 - a) * k + own);
      double[] moments = new double[size * size];
      Arrays.setAll(
          moments,
          at ->
              sums.all().get(columns[at / size], columns[at % size])
                  + (at / size == at % size ? RIDGE : 0));
      Cholesky.factor(moments, size, "the moment matrix of a factor's lags");
      scales[factor] = moments[size * size - 1] / Math.sqrt(sums.all().get(constant, constant));
    }
    return scales;
  }

  /** Overwrites the state's VAR with each equation's own posterior mean. */
  private static VarSums.Residuals fitVar(SampledModel target, VarSums sums, State state) {
    int k = target.factors();
    int width = target.regressors();
    Minnesota minnesota = new Minnesota(target);
    for (int i = 0; i < k; i++) {
      double[] normal = Matrices.flat(sums.all().extractMatrix(k, k + width, k, k + width));
      for (int b = 0; b < width; b++) {
        double weight = minnesota.precision[i * width + b] * Math.pow(target.scales()[i], 2);
        normal[b * width + b] += weight;
        state.coefficients[i * width + b] =
            sums.all().get(i, k + b) + weight * minnesota.mean[i * width + b];
      }
      Cholesky.factor(normal, width, "the lagged factors' moment matrix");
      Cholesky.solve(normal, width, state.coefficients, i * width);
    }
    VarSums.Residuals residuals = sums.residuals(state);
    double scale = target.prior().get(Hyperparameter.COVARIANCE_SCALE);
    State.set(
        state.covariance,
        residuals.all().plus(scale, SimpleMatrix.identity(k)).divide(residuals.count()));
    return residuals;
  }

  private static double firstStage(VarSums.Residuals residuals) {
    int k = residuals.cross().getNumRows();
    int degrees = residuals.instrumented() - k - 1;
    SimpleMatrix gram = residuals.inside().plus(RIDGE, SimpleMatrix.identity(k));
    double explained = residuals.cross().dot(gram.solve(residuals.cross()));
    return FDistribution.of(k, degrees)
        .survivalProbability(explained * degrees / (k * Math.abs(residuals.squares() - explained)));
  }

  /** A chain's own start, spread wider than the posterior so that R-hat can tell chains apart. */
  State dispersed(long seed, int chain) {
    Variates random = new Variates(seed, chain, Variates.START);
    State state = centre.copy();
    double shrink = random.uniform();
    Arrays.setAll(state.coefficients, at -> shrink * state.coefficients[at]);
    double inflate = 1 / Math.sqrt(random.uniform());
    Arrays.setAll(state.covariance, at -> inflate * state.covariance[at]);
    Arrays.setAll(state.variances, i -> state.variances[i] * Math.exp(random.normal() / 2));
    if (target.instrumented()) {
      SimpleMatrix whitened = random.unit(state.factors).scale(random.uniform());
      State.set(state.direction, Variates.inverseOfLower(state.root()).transpose().mult(whitened));
    }
    return state;
  }
}
