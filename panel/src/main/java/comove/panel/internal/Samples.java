package comove.panel.internal;

import java.util.Arrays;

/** Arrays of values in which some are missing. */
public final class Samples {
  private Samples() {}

  /** A fresh array of the finite values, in order. */
  public static double[] known(double[] values) {
    double[] known = new double[values.length];
    int count = 0;
    for (double value : values) {
      if (Double.isFinite(value)) {
        known[count++] = value;
      }
    }
    return Arrays.copyOf(known, count);
  }
}
