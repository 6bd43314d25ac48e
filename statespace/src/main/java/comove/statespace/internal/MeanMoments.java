package comove.statespace.internal;

import static comove.statespace.internal.SeriesMoments.ACROSS;
import static comove.statespace.internal.SeriesMoments.BEFORE;
import static comove.statespace.internal.SeriesMoments.NOW;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Adds known regressors, such as the constant of a mean, to one member's {@link SeriesMoments}.
 * Being known, they need only the posterior means of the rest. A workspace for one thread.
 */
final class MeanMoments {
  private final GroupTerms terms;
  private final SeriesGroup group;
  private final Kernels kernels;
  private final int kinds;
  private final int d;
  private final int periods;
  private final SeriesMoments extended;

  /** For each kind, the coefficient of each period's value in the sum over the dense links. */
  private final double[] coefficients;

  /** The series' expected values, and zero where it has none. */
  private final double[] x;

  MeanMoments(GroupTerms terms, Kernels kernels) {
    this.terms = terms;
    this.kernels = kernels;
    group = terms.group;
    kinds = group.shape().blocks();
    d = group.shape().regressors();
    periods = group.periods();
    extended = new SeriesMoments(kinds, this::refuse);
    coefficients = new double[kinds * periods];
    x = new double[periods];
  }

  private SeriesMoments refuse(List<double[]> unused) {
    throw new IllegalStateException("these moments already have their known regressors");
  }

  /**
   * The moments of {@code (z, known, x)}, valid until the next call.
   *
   * @param expected the series' expected values less its mean, NaN where it has none
   */
  SeriesMoments extend(int member, SeriesMoments plain, double[] expected, List<double[]> known) {
    int n = d + known.size();
    int packed = group.shape().packed();
    int last = n * (n + 1) / 2;
    extended.turnTo(plain.series(), group.pattern(member), n);
    double[] sums = extended.sums();
    Arrays.fill(sums, 0);
    for (int c = 0; c < plain.classes(); c++) {
      for (int kind = 0; kind < kinds; kind++) {
        int from = plain.at(c, kind);
        int to = extended.at(c, kind);
        System.arraycopy(plain.sums(), from, sums, to, packed);
        System.arraycopy(plain.sums(), from + packed, sums, to + last, d);
        sums[to + last + n] = plain.sums()[from + packed + d];
      }
    }
    kernels.filter(periods, 1, 0, 0, expected, 0, x, 0);
    for (int j = 0; j < known.size(); j++) {
      addDense(group.pattern(member).dense(), known, j);
      addSparse(group.pattern(member), known, j);
    }
    return extended;
  }

  /** The packed entry (a, b), a ≥ b, of a class's sum. */
  private int entry(int gapClass, int kind, int a, int b) {
    return extended.at(gapClass, kind) + a * (a + 1) / 2 + b;
  }

  private void addDense(BitSet dense, List<double[]> known, int j) {
    double[] r = known.get(j);
    Arrays.fill(coefficients, 0);
    for (int t = dense.nextSetBit(0), end; t >= 0; t = dense.nextSetBit(end)) {
      end = dense.nextClearBit(t);
      System.arraycopy(r, t, coefficients, NOW * periods + t, end - t);
      if (kinds > 1) {
        System.arraycopy(r, t - 1, coefficients, BEFORE * periods + t - 1, end - t);
        kernels.axpy(end - t, 1, r, t - 1, coefficients, ACROSS * periods + t);
        kernels.axpy(end - t, 1, r, t, coefficients, ACROSS * periods + t - 1);
      }
    }
    int stride = group.regressorStride();
    double[] products = new double[kinds * stride];
    kernels.multiplyAdd(
        kinds,
        stride,
        periods,
        1,
        coefficients,
        0,
        periods,
        1,
        terms.regressors,
        0,
        stride,
        products,
        0,
        stride);
    double[] sums = extended.sums();
    for (int kind = 0; kind < kinds; kind++) {
      System.arraycopy(products, kind * stride, sums, entry(0, kind, d + j, 0), d);
      for (int l = 0; l <= j; l++) {
        sums[entry(0, kind, d + j, d + l)] =
            kernels.dot(periods, coefficients, kind * periods, known.get(l), 0);
      }
      sums[entry(0, kind, d + known.size(), d + j)] =
          kernels.dot(periods, coefficients, kind * periods, x, 0);
    }
  }

  private void addSparse(LinkPattern pattern, List<double[]> known, int j) {
    double[] r = known.get(j);
    for (int s = 0; s < pattern.sparseLinks().length; s++) {
      int c = pattern.sparseClasses()[s];
      int t = group.linkPeriod(pattern.sparseLinks()[s]);
      int u = t - pattern.gaps()[c];
      addProducts(c, NOW, known, j, r[t], t);
      if (u < t) {
        addProducts(c, ACROSS, known, j, r[t], u);
        addProducts(c, ACROSS, known, j, r[u], t);
        addProducts(c, BEFORE, known, j, r[u], u);
      }
    }
  }

  /** Adds a value of regressor j times everything in period t. */
  private void addProducts(int c, int kind, List<double[]> known, int j, double value, int t) {
    double[] sums = extended.sums();
    int row = entry(c, kind, d + j, 0);
    kernels.axpy(d, value, terms.regressors, t * group.regressorStride(), sums, row);
    for (int l = 0; l <= j; l++) {
      sums[row + d + l] += value * known.get(l)[t];
    }
    sums[entry(c, kind, d + known.size(), d + j)] += value * x[t];
  }
}
