package comove.estimate.internal;

import comove.backend.internal.Kernels;
import comove.model.internal.Convergence;
import comove.model.internal.Design;
import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.model.internal.Limits;
import comove.model.internal.ModelPanel;
import comove.model.internal.Scaling;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.panel.InputException;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;

/** The parameters that least squares gives once the factors are taken as data. */
final class Regressions {
  private final Problem problem;
  private final Extraction extraction;
  private final Kernels kernels;
  private final double[][] factors;
  private final BitSet informed;
  private final int k;
  private final Scaling scaling;

  /** The factors come as one row each. */
  Regressions(Problem problem, Extraction extraction, double[][] factors) {
    this.problem = problem;
    this.extraction = extraction;
    this.factors = factors;
    kernels = Kernels.of(extraction.backend());
    informed = extraction.informed();
    k = factors.length;
    scaling = problem.data().scaling().copy();
  }

  LeastSquaresVar var(boolean constant) {
    int lags = problem.shape().lags();
    return LeastSquaresVar.of(
        kernels, factors, LeastSquaresVar.sample(informed, lags), lags, constant);
  }

  /**
   * A VAR that need not be stationary. Smoothing needs a distribution for its first periods, and
   * each gets the factors' mean, which is zero, and their sample covariance.
   */
  Dynamics conditional(LeastSquaresVar var) {
    int[] sample = informed.stream().toArray();
    double[] products =
        LeastSquaresVar.products(
            kernels,
            Arrays.stream(factors)
                .map(row -> LeastSquaresVar.lagged(row, sample, 0))
                .toArray(double[][]::new));
    int state = k * problem.shape().lags();
    double[] initial = new double[state * state];
    for (int a = 0; a < state; a++) {
      for (int b = 0; b < k; b++) {
        initial[a * state + a / k * k + b] = products[a % k * k + b] / (sample.length - 1);
      }
    }
    return new Dynamics(
        var.intercept(), var.transition(), var.covariance(), new double[state], initial);
  }

  /**
   * Regresses each series on the factors, by GLS if it aggregates its errors.
   *
   * @param free the loadings of a series that are estimated; series alike share one array
   */
  FactorParameters parameters(Dynamics dynamics, IntFunction<int[]> free) {
    int n = problem.data().size();
    FactorParameters parameters =
        new FactorParameters(dynamics, new double[n * k], new double[n], new double[n]);
    IdentityHashMap<int[], LeastSquares> whole = new IdentityHashMap<>();
    for (int series = 0; series < n; series++) {
      int i = series;
      int factor = problem.data().measurement(i).factor();
      if (factor >= 0) {
        parameters.loadings()[i * k + factor] = 1;
        centreFactor(i, factors[factor]);
        continue;
      }
      Recording recording = extraction.recording(i).within(informed);
      int[] own = free.apply(i);
      LeastSquares basis =
          recording.complete()
              ? whole.computeIfAbsent(own, key -> basis(i, recording, own))
              : basis(i, recording, own);
      double[] errors = uncorrelated(i, recording, recording.values());
      List<Integer> columns = addKnown(i, recording, basis);
      double[] coefficients = basis.regress(errors);
      shift(i, columns, coefficients);
      for (int a = 0; a < own.length; a++) {
        parameters.loadings()[i * k + own[a]] = coefficients[a];
      }
      double squares = kernels.dot(errors.length, errors, 0, errors, 0);
      double ar = problem.shape().autoregressive() ? autocorrelation(recording, errors) : 0;
      parameters.ar()[i] = ar;
      // The divisor is that of the series' scale, so with iid errors this is 1 − R².
      parameters.variance()[i] =
          Math.max(Limits.VARIANCE_FLOOR, (1 - ar * ar) * squares / (errors.length - 1));
    }
    return parameters;
  }

  /**
   * Adds the columns of an estimated mean to a basis, and returns their numbers. One that the
   * periods in use cannot tell from the rest keeps the coefficient that it has from the whole
   * sample.
   */
  private List<Integer> addKnown(int i, Recording recording, LeastSquares basis) {
    List<double[]> known = recording.known();
    List<Integer> added = new ArrayList<>();
    for (int j = 0; j < known.size(); j++) {
      if (basis.add(uncorrelated(i, recording, known.get(j)))) {
        added.add(j);
      }
    }
    if (!added.isEmpty() && recording.count() <= basis.size()) {
      throw InputException.of(
          "%s has %d values in periods where the factors are known, which do not determine its mean and loadings; leave it out with %s, or use fewer factors",
          problem.data().panel().names().get(i), recording.count(), Setting.DROP);
    }
    return added;
  }

  /**
   * Moves a series' mean by the last coefficients of its regression, which are of these columns.
   */
  private void shift(int i, List<Integer> columns, double[] coefficients) {
    if (columns.isEmpty()) {
      return;
    }
    Design design = new Design(problem.data().panel(), i);
    double[] change = new double[design.size()];
    for (int j = 0; j < columns.size(); j++) {
      change[columns.get(j)] = coefficients[coefficients.length - columns.size() + j];
    }
    scaling.shift(i, design, change);
  }

  /** An observed factor's mean is what the extraction left out of its path. */
  private void centreFactor(int i, double[] path) {
    Recording recording = extraction.recording(i);
    double[] rest = recording.values();
    kernels.axpy(rest.length, -1, recording.aggregate(path), 0, rest, 0);
    LeastSquares basis = new LeastSquares(kernels);
    List<Integer> columns = addKnown(i, recording, basis);
    shift(i, columns, basis.regress(recording.whiten(rest)));
  }

  /** The data less the means that {@link #parameters} estimated. */
  ModelPanel data() {
    return problem.data().with(scaling);
  }

  /** Turns values at a series' observations so that iid errors stay iid. */
  private double[] uncorrelated(int i, Recording recording, double[] values) {
    return problem.data().measurement(i).kind() == Measurement.Kind.COMPOUND
        ? values
        : recording.whiten(values);
  }

  private LeastSquares basis(int i, Recording recording, int[] free) {
    LeastSquares basis = new LeastSquares(kernels);
    if (recording.count() <= Math.max(1, free.length)
        || !Arrays.stream(free)
            .allMatch(
                a -> basis.add(uncorrelated(i, recording, recording.aggregate(factors[a]))))) {
      throw InputException.of(
          "%s has %d values in periods where the factors are known, which do not determine its"
              + " %d loadings; leave it out with %s, or use fewer factors",
          problem.data().panel().names().get(i), recording.count(), free.length, Setting.DROP);
    }
    return basis;
  }

  /** Over neighbouring periods; zero for a series that has none. */
  private static double autocorrelation(Recording recording, double[] errors) {
    double products = 0;
    double squares = 0;
    for (int j = 1; j < errors.length && recording.direct(); j++) {
      if (recording.follows(j)) {
        products += errors[j] * errors[j - 1];
        squares += (errors[j] * errors[j] + errors[j - 1] * errors[j - 1]) / 2;
      }
    }
    return squares > 0
        ? Math.max(-ErrorFit.MOST_AR, Math.min(ErrorFit.MOST_AR, products / squares))
        : 0;
  }

  /** The fit with this result; its own warnings go before those about the extraction. */
  Fit fit(Procedure procedure, Normalisation result, double logLikelihood, List<String> own) {
    return new Fit(
        procedure.origin(
            extraction.backend().name(),
            Messages.copyOf(own, warnings(procedure.stopping(), result.parameters()))),
        data(),
        problem.shape(),
        result.parameters(),
        result.factors(),
        new Convergence(logLikelihood, extraction.iterations(), extraction.converged(), List.of()),
        Extras.none());
  }

  private List<String> warnings(Stopping stopping, FactorParameters parameters) {
    Messages warnings = new Messages();
    if (!extraction.converged()) {
      warnings.add(stopping.warning());
    }
    int blind = problem.data().periods() - informed.cardinality();
    if (blind > 0) {
      warnings.add(
          ("the regressions leave out %d of the %d periods, first %s, for lack of %s; the factors"
                  + " there are smoothed")
              .formatted(
                  blind,
                  problem.data().periods(),
                  problem.data().panel().start().plus(informed.nextClearBit(0)),
                  problem.observed().isEmpty() ? "data" : "an observed factor or of other data"));
    }
    BitSet thin = extraction.thin();
    if (!thin.isEmpty()) {
      warnings.add(
          ("%d periods, first %s, have fewer series than latent factors, so the principal"
                  + " components there depend on where the iterations stop")
              .formatted(
                  thin.cardinality(), problem.data().panel().start().plus(thin.nextSetBit(0))));
    }
    warnings.addAll(EmWarnings.of(problem, parameters));
    return warnings;
  }
}
