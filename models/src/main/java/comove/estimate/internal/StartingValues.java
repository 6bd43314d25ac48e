package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.model.internal.Calendars;
import comove.model.internal.ModelPanel;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.restriction.VarRestrictions;
import comove.panel.InputException;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Means;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.SeriesRegressions;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Where EM starts: {@link StartingFactors}, regressions on them, and a stationary Yule–Walker VAR,
 * all inside the restrictions. Nothing here is random.
 */
public final class StartingValues {
  /** EM is slow to leave a small variance or an α near one, so it does not start there. */
  private static final double LEAST_VARIANCE = 0.01;

  private static final double MOST_AR = 0.95;

  private final Problem problem;
  private final ModelPanel data;
  private final Kernels kernels;
  private final int periods;

  private StartingValues(Problem problem, Backend backend) {
    this.problem = problem;
    this.data = problem.data();
    kernels = Kernels.of(backend);
    periods = data.periods();
  }

  public static FactorParameters of(Problem problem, Backend backend) {
    StartingValues start = new StartingValues(problem, backend);
    double[][] factors = StartingFactors.of(problem, backend);
    int n = problem.data().size();
    FactorParameters parameters =
        new FactorParameters(
            start.yuleWalker(factors),
            new double[n * problem.shape().regressors()],
            new double[n],
            new double[n]);
    start.regress(SeriesRegressions.of(backend), factors, parameters);
    start.shareWithErrors(parameters, factors);
    confine(problem, parameters.loadings());
    return parameters.with(start.factorMeans(factors));
  }

  /** The estimated means of observed factors: what their starting paths leave of them. */
  private Means factorMeans(double[][] factors) {
    if (problem.observed().stream().noneMatch(data.scaling().estimated()::get)) {
      return Means.ZERO;
    }
    double[] levels = new double[data.size()];
    for (int i : problem.observed()) {
      double[] values = StartingFactors.spread(data, i);
      double[] path = factors[data.measurement(i).factor()];
      levels[i] =
          IntStream.range(0, periods)
              .filter(t -> !Double.isNaN(values[t]))
              .mapToDouble(t -> values[t] - path[t])
              .average()
              .orElse(0);
    }
    return new Means(levels, null);
  }

  /** Moves loadings to the nearest that are allowed, and gives observed factors their unit ones. */
  static void confine(Problem problem, double[] loadings) {
    problem.restrictions().loadings().project(loadings);
    for (int j = 0; j < problem.observed().size(); j++) {
      loadings[problem.observed().get(j) * problem.shape().regressors() + problem.latent() + j] = 1;
    }
  }

  /**
   * A block with a factor for each series starts by explaining all of them, and EM would be slow to
   * leave that corner. Half of what its factors explain goes back to the errors.
   */
  private void shareWithErrors(FactorParameters parameters, double[][] factors) {
    for (int a = 0; a < problem.latent() && !problem.specification().blocks().isEmpty(); a++) {
      int[] series = problem.restrictions().seriesOn(a);
      int block = problem.restrictions().dynamics().block(a);
      if (series.length <= problem.specification().blocks().get(block).factors()) {
        double squares = kernels.dot(periods, factors[a], 0, factors[a], 0);
        for (int i : series) {
          int at = i * problem.shape().regressors() + a;
          parameters.loadings()[at] *= Math.sqrt(0.5);
          parameters.variance()[i] += Math.pow(parameters.loadings()[at], 2) * squares / periods;
          parameters.ar()[i] = 0;
        }
      }
    }
  }

  private Dynamics yuleWalker(double[][] factors) {
    int k = factors.length;
    int window = k * (problem.shape().lags() + 1);
    SimpleMatrix moments = new SimpleMatrix(window, window);
    for (int a = 0; a < window; a++) {
      for (int b = a; b < window; b++) {
        int lag = b / k - a / k;
        double moment =
            kernels.dot(periods - lag, factors[a % k], lag, factors[b % k], 0) / periods;
        moments.set(a, b, moment);
        moments.set(b, a, moment);
      }
    }
    if (window == k) {
      return Dynamics.stationary(kernels, k, new double[0], flat(moments));
    }
    try {
      SimpleMatrix cross = moments.extractMatrix(0, k, k, window);
      SimpleMatrix lagged = moments.extractMatrix(k, window, k, window);
      SimpleMatrix transition = Matrices.divide(cross, lagged, "the lagged factors' moment matrix");
      SimpleMatrix covariance =
          Matrices.symmetric(
              moments.extractMatrix(0, k, 0, k).minus(transition.mult(cross.transpose())));
      VarRestrictions restrictions = problem.restrictions().dynamics();
      if (restrictions.isEmpty()) {
        return Dynamics.stationary(kernels, k, flat(transition), flat(covariance));
      }
      SimpleMatrix q = Matrices.wrap(restrictions.separate(flat(covariance)), k);
      SimpleMatrix restricted = RestrictedVar.restrict(restrictions, transition, q, lagged);
      SimpleMatrix shift = restricted.minus(transition);
      covariance = Matrices.symmetric(covariance.plus(shift.mult(lagged).mult(shift.transpose())));
      return RestrictedVar.start(restrictions, kernels, k, flat(restricted), flat(covariance));
    } catch (NumericalException e) {
      throw new InputException(
          "the factors and their lags are collinear; use fewer factors or lags", e);
    }
  }

  /** Least squares over the periods that each series covers. */
  private void regress(SeriesRegressions regressions, double[][] factors, FactorParameters out) {
    int k = factors.length;
    int[] series =
        IntStream.range(0, data.size()).filter(i -> data.measurement(i).factor() < 0).toArray();
    LoadingRestrictions restrictions = problem.restrictions().loadings();
    regressions.fit(
        factors,
        series.length,
        j -> StartingFactors.spread(data, series[j]),
        j -> Arrays.stream(restrictions.free(series[j])).filter(a -> a < k).toArray(),
        (fit, j) -> take(series[j], fit, out));
  }

  /** A series' slopes, and an AR(1) of what they leave. */
  private void take(int i, SeriesRegressions.Result fit, FactorParameters parameters) {
    int at = i * problem.shape().regressors();
    System.arraycopy(fit.slopes(), 0, parameters.loadings(), at, fit.slopes().length);
    double squares = fit.squares();
    // Spreading makes a low-frequency series look persistent, so its α starts at zero.
    boolean persistent =
        problem.shape().autoregressive()
            && squares > 0
            && Calendars.direct(data.panel(), i)
            && data.gaps(i).isEmpty();
    double ar = persistent ? Math.max(-MOST_AR, Math.min(MOST_AR, fit.lagged() / squares)) : 0;
    if (data.measurement(i).kind() == Measurement.Kind.COMPOUND) {
      squares *= Math.pow(Arrays.stream(data.measurement(i).weights()).sum(), 2);
    }
    parameters.ar()[i] = ar;
    parameters.variance()[i] = Math.max(LEAST_VARIANCE, (1 - ar * ar) * squares / fit.count());
  }
}
