package comove.meta.internal;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.panel.InputException;
import comove.panel.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Least squares without a constant on lags of time series, for any number of targets. It takes the
 * normal equations because it runs for each series in each iteration: on {@link
 * comove.model.internal.algebra.LeastSquares} a whole fit takes half as long again.
 */
final class Regression {
  /** A regressor with less than this share of its sum of squares left is collinear. */
  private static final double COLLINEAR = 1e-12;

  /** A series, read so many periods back. */
  @SuppressWarnings("ArrayRecordComponent") // a view of a shared array; never compared
  record Term(double[] values, int lag) {}

  private final Kernels kernels;
  private final List<Term> terms;
  private final int from;
  private final double[] factor;

  /**
   * A regression over the periods from {@code from} to the end of the series.
   *
   * @throws InputException naming {@code what} if the terms are collinear
   */
  Regression(Kernels kernels, List<Term> terms, int from, String what) {
    this.kernels = kernels;
    this.terms = terms;
    this.from = from;
    int size = terms.size();
    double[] gram = new double[size * size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        gram[a * size + b] = product(terms.get(a), terms.get(b));
      }
    }
    factor = gram.clone();
    boolean regular = Cholesky.tryFactor(factor, size);
    for (int at = 0; regular && at < gram.length; at += size + 1) {
      regular = factor[at] * factor[at] > COLLINEAR * gram[at];
    }
    if (!regular) {
      throw InputException.of(
          "the lags of %s are collinear; use fewer lags or factors, or %s a series",
          what, Setting.DROP);
    }
  }

  /** Lags {@code first} to {@code last} of these series: all series at one lag, then the next. */
  static List<Term> lags(int first, int last, double[]... series) {
    List<Term> terms = new ArrayList<>();
    for (int lag = first; lag <= last; lag++) {
      for (double[] values : series) {
        terms.add(new Term(values, lag));
      }
    }
    return terms;
  }

  private double product(Term a, Term b) {
    return kernels.dot(a.values.length - from, a.values, from - a.lag, b.values, from - b.lag);
  }

  double[] coefficients(double[] target) {
    Term left = new Term(target, 0);
    double[] coefficients = new double[terms.size()];
    for (int a = 0; a < coefficients.length; a++) {
      coefficients[a] = product(left, terms.get(a));
    }
    Cholesky.solve(factor, coefficients.length, coefficients, 0);
    return coefficients;
  }

  /** What these coefficients leave of the target, in the regression's periods alone. */
  double[] residuals(double[] target, double[] coefficients) {
    double[] residuals = Arrays.copyOfRange(target, from, target.length);
    for (int a = 0; a < coefficients.length; a++) {
      Term term = terms.get(a);
      kernels.axpy(residuals.length, -coefficients[a], term.values, from - term.lag, residuals, 0);
    }
    return residuals;
  }

  double[] residuals(double[] target) {
    return residuals(target, coefficients(target));
  }
}
