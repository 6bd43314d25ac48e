package comove.statespace.internal;

import org.jspecify.annotations.Nullable;

/**
 * An AR(1) error seen again after a gap: {@code e[t] = decay e[t−g] + noise}. A gap of 0 stands for
 * a value with no predecessor.
 */
public final class Gaps {
  private Gaps() {}

  /** αᵍ, or 0 without a predecessor. */
  public static double decay(double ar, int gap) {
    if (gap <= 1) {
      return gap * ar;
    }
    double result = 1;
    double square = ar;
    for (int rest = gap; rest > 0; rest >>= 1, square *= square) {
      if ((rest & 1) == 1) {
        result *= square;
      }
    }
    return result;
  }

  /** The variance of the noise, in units of σ²: {@code (1 − decay²) / (1 − α²)}. */
  public static double spread(double ar, int gap) {
    if (gap == 1) {
      return 1;
    }
    double decay = decay(ar, gap);
    return (1 - decay) * (1 + decay) / ((1 - ar) * (1 + ar));
  }

  /**
   * The same from period {@code from}, or from nothing if that is negative, to period {@code to}.
   *
   * @param scales the multiple of σ² in each period, or null for ones
   */
  static double spread(double ar, double @Nullable [] scales, int from, int to) {
    if (scales == null) {
      return spread(ar, from < 0 ? 0 : to - from);
    }
    double sum = from < 0 ? scales[0] * spread(ar, 0) : 0;
    for (int t = Math.max(from, 0) + 1; t <= to; t++) {
      sum = ar * ar * sum + scales[t];
    }
    return sum;
  }
}
