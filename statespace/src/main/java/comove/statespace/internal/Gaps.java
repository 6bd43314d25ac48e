package comove.statespace.internal;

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
}
