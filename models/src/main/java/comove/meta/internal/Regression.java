package comove.meta.internal;

import comove.backend.internal.Kernels;
import comove.model.internal.LeastSquares;
import comove.panel.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Least squares without a constant on lags of time series, for any number of targets. */
final class Regression {
  /** A series, read so many periods back. */
  @SuppressWarnings("ArrayRecordComponent") // a view of a shared array; never compared
  record Term(double[] values, int lag) {}

  private final LeastSquares squares;
  private final int from;

  /**
   * A regression over the periods from {@code from} to the end of the series.
   *
   * @throws InputException naming {@code what} if the terms are collinear
   */
  Regression(Kernels kernels, List<Term> terms, int from, String what) {
    this.from = from;
    squares = new LeastSquares(kernels);
    for (Term term : terms) {
      if (!squares.add(window(term.values, term.lag))) {
        throw new InputException(
            "the lags of "
                + what
                + " are collinear; use fewer lags or factors, or --drop a series");
      }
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

  private double[] window(double[] values, int lag) {
    return Arrays.copyOfRange(values, from - lag, values.length - lag);
  }

  double[] coefficients(double[] target) {
    return squares.regress(window(target, 0));
  }

  /** What the terms leave of the target, in the regression's periods alone. */
  double[] residuals(double[] target) {
    return squares.residual(window(target, 0));
  }
}
