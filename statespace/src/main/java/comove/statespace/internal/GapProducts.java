package comove.statespace.internal;

import static comove.statespace.internal.SeriesMoments.ACROSS;
import static comove.statespace.internal.SeriesMoments.BEFORE;
import static comove.statespace.internal.SeriesMoments.NOW;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/**
 * Mends the cross-products of a member with many gaps, as {@link FilledCells} does link by link,
 * but with four sums of whole rows for each class. A workspace for one thread.
 */
final class GapProducts {
  private final SeriesGroup group;
  private final Kernels kernels;
  private final int d;
  private final int stride;

  /** The regressors, with a period of zeros on either side. */
  private final double[] z;

  /** For each link from t back to u: x[t] and x[u], and the rows of t − 1 and of u in z. */
  private final double[] now;

  private final double[] before;
  private final int[] nowRows;
  private final int[] beforeRows;

  /** Σ x[t] (z[t−1], z[t]), Σ x[u] (z[u], z[u+1]), and Σ x[t] z[u] + x[u] z[t]. */
  private final double[] sums;

  GapProducts(SeriesGroup group, Kernels kernels) {
    this.group = group;
    this.kernels = kernels;
    d = group.shape().regressors();
    stride = group.regressorStride();
    z = new double[(group.periods() + 2) * stride];
    now = new double[group.mostSparse()];
    before = new double[now.length];
    nowRows = new int[now.length];
    beforeRows = new int[now.length];
    sums = new double[5 * stride];
  }

  void turnTo(double[] regressors) {
    System.arraycopy(regressors, 0, z, stride, group.periods() * stride);
  }

  /** Mends a member's products, which start at {@code dense}, from its row of filled values. */
  void mend(int member, double[] cells, int origin, double[] products, int dense) {
    LinkPattern pattern = group.pattern(member);
    for (int c = 1, to = 0; c < pattern.gaps().length; c++) {
      int gap = pattern.gaps()[c];
      int from = to;
      to += pattern.counts()[c];
      for (int s = from; s < to; s++) {
        int t = group.linkPeriod(pattern.sparseLinks()[s]);
        // The first link has no earlier end, and mends the last value's in its place.
        int u = gap > 0 ? t - gap : group.last(member);
        now[s] = cells[origin + t];
        before[s] = cells[origin + u];
        nowRows[s] = t * stride;
        beforeRows[s] = (u + 1) * stride;
      }
      Arrays.fill(sums, 0);
      kernels.gather(2 * stride, from, to, now, nowRows, z, 0, sums, 0);
      kernels.gather(2 * stride, from, to, before, beforeRows, z, 0, sums, 2 * stride);
      if (gap > 0) {
        kernels.gather(stride, from, to, now, beforeRows, z, 0, sums, 4 * stride);
        kernels.gather(stride, from, to, before, nowRows, z, stride, sums, 4 * stride);
      }
      int own = dense + c * group.shape().blocks() * d;
      for (int a = 0; a < d; a++) {
        products[dense + NOW * d + a] -= sums[stride + a];
        products[dense + ACROSS * d + a] -= sums[a] + sums[3 * stride + a];
        products[dense + BEFORE * d + a] -= sums[2 * stride + a];
        products[own + NOW * d + a] = sums[stride + a];
        products[own + ACROSS * d + a] = sums[4 * stride + a];
        products[own + BEFORE * d + a] = gap > 0 ? sums[2 * stride + a] : 0;
      }
    }
  }
}
