package comove.panel.internal;

import java.util.Arrays;

/** Arrays of values in which some are missing. */
public final class Samples {
  private static final long INFINITY = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY);

  private Samples() {}

  /** 0 for NaN and 1 for a value, without a branch that scattered holes would mislead. */
  public static int countOf(double value) {
    return (int) (((Double.doubleToRawLongBits(value) & Long.MAX_VALUE) - INFINITY - 1) >>> 63);
  }

  /** The place of the first infinite value among so many, or −1. */
  public static int firstInfinite(double[] values, int count) {
    for (int t = 0; t < count; t++) {
      // Unlike a test of equality, this needs no second branch for NaN.
      if (Math.abs(values[t]) > Double.MAX_VALUE) {
        return t;
      }
    }
    return -1;
  }

  /** A fresh array of the finite values, in order. */
  public static double[] known(double[] values) {
    double[] known = values.clone();
    return Arrays.copyOf(known, compact(known));
  }

  /** Moves the finite values to the front, in order, and counts them. */
  public static int compact(double[] values) {
    int count = 0;
    for (double value : values) {
      // Zero times an infinite value is NaN.
      values[count] = value;
      count += countOf(0 * value);
    }
    return count;
  }
}
