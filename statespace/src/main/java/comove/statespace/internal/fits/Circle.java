package comove.statespace.internal.fits;

/**
 * The cosine and sine of Box and Muller's angle, several times as fast as the JDK's and within
 * 1e-15 of them. The word's top bits choose a sector, whose middle is in a table, and a short
 * Taylor series turns from there.
 */
final class Circle {
  private static final int BITS = 8;
  private static final int REST = Integer.SIZE - BITS;
  private static final double[] COSINES = new double[1 << BITS];
  private static final double[] SINES = new double[1 << BITS];

  static {
    // Only the first quadrant's angles are small enough to be exact to the last digit.
    int quarter = COSINES.length / 4;
    for (int sector = 0; sector < COSINES.length; sector++) {
      double angle = 2 * Math.PI * (sector + 0.5) / COSINES.length;
      COSINES[sector] = sector < quarter ? StrictMath.cos(angle) : -SINES[sector - quarter];
      SINES[sector] = sector < quarter ? StrictMath.sin(angle) : COSINES[sector - quarter];
    }
  }

  private Circle() {}

  /** Writes the radius times the cosine, and then the sine, of {@code 2π (word + 0.5) / 2³²}. */
  static void point(double radius, int word, double[] out, int at) {
    int sector = word >>> REST;
    double x = (word - (sector << REST) - (1 << REST - 1) + 0.5) * (2 * Math.PI * 0x1p-32);
    double square = x * x;
    double cosine = 1 - square * (1 / 2.0 - square * (1 / 24.0 - square * (1 / 720.0)));
    double sine = x - x * square * (1 / 6.0 - square * (1 / 120.0));
    out[at] = radius * (COSINES[sector] * cosine - SINES[sector] * sine);
    out[at + 1] = radius * (SINES[sector] * cosine + COSINES[sector] * sine);
  }
}
