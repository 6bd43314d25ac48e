package comove.structural.internal;

import comove.backend.internal.Kernels;
import comove.model.internal.CommonComponent;
import comove.model.internal.Design;
import comove.model.internal.Fit;
import comove.model.internal.algebra.ErrorFilter;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.QuasiDifferences;
import comove.model.internal.algebra.Subspace;
import comove.model.internal.restriction.Restriction;
import comove.panel.Series;
import comove.panel.internal.Names;
import comove.statespace.internal.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The sampling error of one series' loadings, given the factors, under any serial correlation and
 * heteroskedasticity of its errors. The estimate is a weighted sum of the observations, by least
 * squares after the quasi-differences that the fit takes; an {@link ErrorFilter} of the actual
 * residuals gives that sum's covariance.
 */
final class LoadingErrors {
  /** A regression with fewer degrees of freedom says nothing of its own error. */
  private static final int FEWEST = 3;

  private final Kernels kernels;

  /** The variance of the errors over that of the residuals. */
  private final double inflation;

  private final double[] residuals;

  /** By loading and observation. */
  private final double[][] regressors;

  /** The regressors of the series' mean, which was estimated too. */
  private final LeastSquares means;

  /**
   * Reads a series' regression.
   *
   * @param columns what each loading multiplies, by period
   */
  LoadingErrors(Fit fit, double[][] columns, int series, PanelErrors errors, Kernels kernels) {
    this.kernels = kernels;
    inflation = errors.inflation(series);
    double[] all = Residuals.of(fit, series);
    double ar = errors.components() ? 0 : fit.parameters().ar()[series];
    QuasiDifferences differences = new QuasiDifferences(all, ar);
    residuals = differences.of(all);
    regressors = Arrays.stream(columns).map(differences::of).toArray(double[][]::new);
    means = new LeastSquares(kernels);
    for (double[] column : meanColumns(fit, series)) {
      means.add(differences.of(column));
    }
  }

  /** What each of so many loadings multiplies in a series that is measured in this way. */
  static double[][] columns(double[][] path, int loadings, Measurement measurement) {
    double[][] columns = new double[loadings][];
    for (int a = 0; a < loadings; a++) {
      double[] unit = new double[loadings];
      unit[a] = 1;
      columns[a] = CommonComponent.of(path, unit, measurement);
    }
    return columns;
  }

  private static List<double[]> meanColumns(Fit fit, int i) {
    Series series = fit.panel().series(i);
    if (series.seasonal() || !series.regressors().isEmpty()) {
      return new Design(fit.panel(), i).columns();
    }
    double[] ones = new double[fit.panel().length()];
    Arrays.fill(ones, 1);
    return List.of(ones);
  }

  /**
   * The loadings of a series that are not estimated: those that are exactly zero or restricted to a
   * number, an anchor's current ones, and all of an observed factor's.
   */
  static int[] held(Fit fit, int series) {
    double[] loadings = fit.loadings(series);
    boolean anchor =
        new Names(fit.specification().anchors()).find(fit.panel().names().get(series)) >= 0;
    int first =
        fit.data().measurement(series).factor() >= 0
            ? loadings.length
            : anchor ? fit.shape().factors() : 0;
    List<Integer> fixed =
        equations(fit, series).stream()
            .filter(equation -> equation.weights().size() == 1)
            .flatMap(equation -> equation.weights().keySet().stream())
            .toList();
    return IntStream.range(0, loadings.length)
        .filter(a -> a < first || loadings[a] == 0 || fixed.contains(series * loadings.length + a))
        .toArray();
  }

  /** The user's equations in loadings, with a wildcard for the series standing for this one. */
  private static List<Subspace.Equation> equations(Fit fit, int series) {
    Restriction.Target target =
        new Restriction.Target(
            List.of(series),
            fit.panel()::indexOf,
            fit.factorNames(),
            fit.shape().loadingLags() + 1);
    return fit.specification().restrictions().stream()
        .map(Restriction::parse)
        .filter(Restriction::onLoadings)
        .flatMap(restriction -> restriction.expand(target).stream())
        .toList();
  }

  /**
   * The covariance of these loadings when they alone are estimated, unless the observations are too
   * few or too alike to tell them apart.
   */
  Optional<SimpleMatrix> covariance(int[] free) {
    int n = residuals.length;
    LeastSquares basis = means.copy();
    if (n < means.size() + free.length + FEWEST
        || !Arrays.stream(free).allMatch(a -> basis.add(regressors[a]))) {
      return Optional.empty();
    }
    List<double[]> units = new ArrayList<>();
    IntStream.range(0, basis.size()).forEach(j -> units.add(basis.unit(j)));
    double[] rest = basis.residual(residuals);
    ErrorFilter filter = ErrorFilter.of(kernels, rest, units);
    // With X = Q R net of the means, the error is R⁻¹ Q'e.
    int f = free.length;
    double[][] terms = new double[f][];
    SimpleMatrix scores = new SimpleMatrix(f, f);
    SimpleMatrix triangle = new SimpleMatrix(f, f);
    for (int a = 0; a < f; a++) {
      double[] unit = units.get(means.size() + a);
      terms[a] = filter.terms(unit);
      for (int b = 0; b <= a; b++) {
        scores.set(a, b, kernels.dot(n, terms[a], 0, terms[b], 0));
        scores.set(b, a, scores.get(a, b));
        triangle.set(b, a, kernels.dot(n, units.get(means.size() + b), 0, regressors[free[a]], 0));
      }
    }
    double variance = ErrorFilter.covariance(kernels, rest, 0);
    double left = n - basis.size() - filter.order();
    // The covariance rests on estimates of both the persistence and the variances, and so has about
    // half as many degrees of freedom, ν, as independent observations. A t has variance ν / (ν −
    // 2).
    double freedom = Math.max(4, left / 2 / Math.max(1, scores.trace() / (f * variance)));
    double scale = variance > 0 ? inflation * n / left * freedom / (freedom - 2) : 0;
    SimpleMatrix inverse = triangle.invert();
    return Optional.of(inverse.mult(scores).mult(inverse.transpose()).scale(scale));
  }

  /** The standard error of the logarithm of the errors' variance. */
  double varianceError() {
    int n = residuals.length;
    double variance = ErrorFilter.covariance(kernels, residuals, 0);
    if (n <= FEWEST || !(variance > 0)) {
      return 0;
    }
    double[] excess = Arrays.stream(residuals).map(e -> e * e / variance - 1).toArray();
    double[] weights = new double[n];
    Arrays.fill(weights, 1 / Math.sqrt(n));
    double[] terms = ErrorFilter.of(kernels, excess, List.of(weights)).terms(weights);
    return Math.sqrt(Vectors.dot(terms, terms) / n);
  }
}
