package comove.model.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.ErrorFilter;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.QuasiDifferences;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * A series' regression on a fit's estimated factors and on the columns of its mean, after the
 * quasi-differences of its fitted errors, in standardised units. The error of its coefficients is
 * {@code (X'X)⁻¹ X'e}.
 *
 * <p>An {@link ErrorFilter} of the residuals splits {@code X'e} into uncorrelated terms.
 *
 * @param regressors X, by observation and regressor: the loadings' and then the mean's
 * @param terms those terms, likewise
 * @param variance that of e
 */
public record SeriesRegression(SimpleMatrix regressors, SimpleMatrix terms, double variance) {
  /** With fewer degrees of freedom, residuals say nothing of the errors. */
  private static final int FEWEST = 3;

  private static final Kernels KERNELS = new PlainKernels();

  /**
   * That of a series with an error of its own; absent if it has too few values.
   *
   * @param free the loadings that are estimated
   * @param means the columns of its mean that are, by base period
   */
  public static Optional<SeriesRegression> of(
      Fit fit, int series, int[] free, List<double[]> means) {
    double[] values = fit.data().values(series);
    double ar = Method.of(fit).takesComponents() ? 0 : fit.parameters().ar()[series];
    QuasiDifferences differences = new QuasiDifferences(values, ar);
    List<double[]> columns = new ArrayList<>();
    for (int a = 0; a < fit.shape().regressors(); a++) {
      double[] unit = new double[fit.shape().regressors()];
      unit[a] = 1;
      columns.add(differences.of(common(fit, series, unit)));
    }
    means.forEach(column -> columns.add(differences.of(column)));
    LeastSquares basis = new LeastSquares(KERNELS);
    IntStream.concat(Arrays.stream(free), IntStream.range(fit.shape().regressors(), columns.size()))
        .forEach(a -> basis.add(columns.get(a)));
    int left = differences.count() - basis.size();
    if (basis.size() < free.length + means.size() || left < FEWEST) {
      return Optional.empty();
    }
    double[] common = common(fit, series, fit.loadings(series));
    Arrays.setAll(values, t -> values[t] - common[t]);
    double[] residuals = basis.residual(differences.of(values));
    double variance = ErrorFilter.covariance(KERNELS, residuals, 0) * differences.count() / left;
    SimpleMatrix regressors = new SimpleMatrix(columns.toArray(double[][]::new)).transpose();
    return variance > 0
        ? Optional.of(new SeriesRegression(regressors, terms(columns, residuals, basis), variance))
        : Optional.empty();
  }

  private static double[] common(Fit fit, int series, double[] loadings) {
    return CommonComponent.of(fit.estimated().path(), loadings, fit.data().measurement(series));
  }

  private static SimpleMatrix terms(
      List<double[]> columns, double[] residuals, LeastSquares basis) {
    int n = residuals.length;
    ErrorFilter filter =
        ErrorFilter.of(
            KERNELS, residuals, IntStream.range(0, basis.size()).mapToObj(basis::unit).toList());
    return new SimpleMatrix(columns.stream().map(filter::terms).toArray(double[][]::new))
        .transpose()
        .scale(Math.sqrt((double) n / Math.max(1, n - basis.size() - filter.order())));
  }
}
