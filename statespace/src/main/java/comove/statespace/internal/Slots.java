package comove.statespace.internal;

import java.util.Arrays;

/**
 * The pairs of variables that the posterior can couple, each with a numbered slot. One array over
 * the slots holds the precision of the variables, and another their second moments.
 *
 * <p>Factor a of path period t is variable {@code t k + a}. The factors' slots come first, in k × k
 * blocks: for each period, itself in full and then each earlier period that it reaches.
 */
final class Slots {
  /**
   * Successive slots: those of one period, or all the extra ones. Slot {@code start + e} pairs
   * variable {@code origin + left[e]} with {@code origin + right[e]}. All periods share one pair of
   * tables, which so stays in the cache.
   *
   * @param mirrored how many slots, from the start, have their mirror image among them too
   */
  @SuppressWarnings("ArrayRecordComponent") // shared tables; never compared
  record Run(int start, int length, int mirrored, int origin, int[] left, int[] right) {
    int left(int e) {
      return origin + left[e];
    }

    int right(int e) {
      return origin + right[e];
    }

    /** ½ for a slot on the diagonal or whose mirror image is a slot too; otherwise 1. */
    double share(int e) {
      return e < mirrored || left[e] == right[e] ? 0.5 : 1;
    }
  }

  final int factors;
  final int periods;

  /** One for each period, and then the extra slots. */
  final Run[] runs;

  /** Slots for factors that reach back so many periods, and {@code extra} more for the caller. */
  Slots(int factors, int[] reach, int extra) {
    this.factors = factors;
    this.periods = reach.length;
    int area = factors * factors;
    int[] left = new int[Math.multiplyExact(Arrays.stream(reach).max().orElse(0) + 1, area)];
    int[] right = new int[left.length];
    for (int e = 0; e < left.length; e++) {
      left[e] = e % area / factors;
      right[e] = e % factors - e / area * factors;
    }
    runs = new Run[periods + 1];
    int start = 0;
    for (int t = 0; t < periods; t++) {
      runs[t] = new Run(start, (reach[t] + 1) * area, area, t * factors, left, right);
      start = Math.addExact(start, runs[t].length);
    }
    runs[periods] = new Run(start, extra, 0, 0, new int[extra], new int[extra]);
  }

  int count() {
    return Math.addExact(firstExtra(), runs[periods].length);
  }

  /** The first slot after the factors' blocks. */
  int firstExtra() {
    return runs[periods].start;
  }

  /** Gives an extra slot its two variables. */
  void pair(int slot, int left, int right) {
    runs[periods].left[slot - firstExtra()] = left;
    runs[periods].right[slot - firstExtra()] = right;
  }

  /** The block whose entry {@code a k + b} pairs factor a at t with factor b at t − lag. */
  int block(int t, int lag) {
    return runs[t].start + lag * factors * factors;
  }

  /** The slot of two factors; of one period's two, that on or under the diagonal. */
  int of(int variable, int other) {
    int later = Math.max(variable, other);
    int earlier = Math.min(variable, other);
    int t = later / factors;
    return block(t, t - earlier / factors) + later % factors * factors + earlier % factors;
  }

  /** Overwrites each slot of one run with the product of its two variables. */
  void products(int r, double[] variables, double[] out) {
    Run run = runs[r];
    if (r == periods) {
      for (int e = 0; e < run.length; e++) {
        out[run.start + e] = variables[run.left[e]] * variables[run.right[e]];
      }
      return;
    }
    // Without the tables, this is twice as fast.
    int k = factors;
    for (int slot = run.start, right = run.origin; slot < run.start + run.length; right -= k) {
      for (int a = 0; a < k; a++, slot += k) {
        double left = variables[run.origin + a];
        for (int b = 0; b < k; b++) {
          out[slot + b] = left * variables[right + b];
        }
      }
    }
  }
}
