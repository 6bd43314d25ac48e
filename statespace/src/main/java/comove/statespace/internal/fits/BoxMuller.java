package comove.statespace.internal.fits;

/**
 * Box and Muller's pair of normal deviates from two words, faster than through the JDK's functions
 * and within 1e-14 of them. Top bits choose a point whose logarithm, or cosine and sine, is in a
 * table, and a short Taylor series goes on from there.
 */
final class BoxMuller {
  private static final int BITS = 8;
  private static final int POINTS = 1 << BITS;
  private static final int MANTISSA = 52;
  private static final double LOG_2 = StrictMath.log(2);

  /** At the middle of each sector of the circle. */
  private static final double[] COSINES = new double[POINTS];

  private static final double[] SINES = new double[POINTS];

  /** At the upper end of each step from ½ to 1, so that a logarithm near 0 keeps its digits. */
  private static final double[] LOGARITHMS = new double[POINTS];

  private static final double[] RECIPROCALS = new double[POINTS];

  static {
    // Only the first quadrant's angles are small enough to be exact to the last digit.
    int quarter = POINTS / 4;
    for (int at = 0; at < POINTS; at++) {
      double angle = 2 * Math.PI * (at + 0.5) / POINTS;
      COSINES[at] = at < quarter ? StrictMath.cos(angle) : -SINES[at - quarter];
      SINES[at] = at < quarter ? StrictMath.sin(angle) : COSINES[at - quarter];
      LOGARITHMS[at] = StrictMath.log(upperEnd(at));
      RECIPROCALS[at] = 1 / upperEnd(at);
    }
  }

  private BoxMuller() {}

  private static double upperEnd(int step) {
    return (POINTS + step + 1) * (0.5 / POINTS);
  }

  /**
   * Writes {@code sqrt(−2 ln u)} times the cosine and then, if there is room, the sine of {@code 2π
   * v}, where u and v are {@code (word + 0.5) / 2³²} for the two unsigned words.
   */
  static void pair(int first, int second, double[] out, int at) {
    double radius = Math.sqrt(-2 * log((Integer.toUnsignedLong(first) + 0.5) * 0x1p-32));
    int rest = Integer.SIZE - BITS;
    int sector = second >>> rest;
    double x = (second - (sector << rest) - (1 << (rest - 1)) + 0.5) * (2 * Math.PI * 0x1p-32);
    double square = x * x;
    double cosine = 1 - square * (1 / 2.0 - square * (1 / 24.0 - square * (1 / 720.0)));
    double sine = x - x * square * (1 / 6.0 - square * (1 / 120.0));
    out[at] = radius * (COSINES[sector] * cosine - SINES[sector] * sine);
    if (at + 1 < out.length) {
      out[at + 1] = radius * (SINES[sector] * cosine + COSINES[sector] * sine);
    }
  }

  /** For u between 0 and 1, written as a power of two times a fraction from ½ to 1. */
  private static double log(double u) {
    long bits = Double.doubleToRawLongBits(u);
    long power = (bits >>> MANTISSA) - (Double.MAX_EXPONENT - 1);
    double fraction = Double.longBitsToDouble(bits - (power << MANTISSA));
    int step = (int) (bits >>> (MANTISSA - BITS)) & (POINTS - 1);
    // ln(1 − x) = −(x + x²/2 + …), for x below 1/256
    double x = (upperEnd(step) - fraction) * RECIPROCALS[step];
    double square = x * x;
    double tail =
        (1 / 2.0 + x * (1 / 3.0)) + square * (1 / 4.0 + x * (1 / 5.0) + square * (1 / 6.0));
    return (double) power * LOG_2 + LOGARITHMS[step] - (x + square * tail);
  }
}
