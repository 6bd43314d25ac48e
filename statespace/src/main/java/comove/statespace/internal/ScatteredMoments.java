package comove.statespace.internal;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/**
 * The regressors' moments of {@linkplain SeriesGroup#scattered scattered} members, by their holes:
 * the sum over a member's dense links is that over all up to its last value, less those that its
 * sparse links replace.
 */
final class ScatteredMoments {
  private final SeriesGroup group;
  private final Kernels kernels;
  private final double[] links;
  private final int stride;

  /**
   * For a period, the sum over the dense links up to it; for a sparse link, minus the sum over
   * those that it replaces.
   */
  private final double[] dense;

  /**
   * @param links the moments by stretch and by sparse link
   */
  ScatteredMoments(SeriesGroup group, Kernels kernels, double[] links) {
    this.group = group;
    this.kernels = kernels;
    this.links = links;
    stride = group.linkStride();
    dense = new double[links.length];
    for (int t = 0; t < group.periods(); t++) {
      System.arraycopy(dense, Math.max(0, t - 1) * stride, dense, t * stride, stride);
      add(t, 1, t, t);
    }
    for (int link = group.periods(); link < group.links(); link++) {
      add(link, -1, group.firstReplaced(link), group.linkPeriod(link));
    }
  }

  private void add(int row, double sign, int first, int last) {
    for (int s = group.stretches().from(first); s < group.stretches().from(last + 1); s++) {
      kernels.axpy(stride, sign, links, s * stride, dense, row * stride);
    }
  }

  /** A workspace for one thread. */
  final class Sums {
    private final int[] rows = new int[group.mostSparse()];
    private final double[] ones = new double[rows.length];

    Sums() {
      Arrays.fill(ones, 1);
    }

    /** Overwrites a row of {@code out} for each of a member's classes. */
    void of(int member, double[] out) {
      LinkPattern pattern = group.pattern(member);
      int count = pattern.sparseLinks().length;
      for (int s = 0; s < count; s++) {
        rows[s] = pattern.sparseLinks()[s] * stride;
      }
      System.arraycopy(dense, group.last(member) * stride, out, 0, stride);
      kernels.gather(stride, 0, count, ones, rows, dense, 0, out, 0);
      Arrays.fill(out, stride, pattern.gaps().length * stride, 0);
      for (int c = 1, from = 0; c < pattern.gaps().length; from += pattern.counts()[c++]) {
        kernels.gather(
            stride, from, from + pattern.counts()[c], ones, rows, links, 0, out, c * stride);
      }
    }
  }
}
