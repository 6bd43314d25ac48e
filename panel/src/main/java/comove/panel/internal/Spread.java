package comove.panel.internal;

import java.util.Arrays;

/** The median and the interquartile range of a series. */
public record Spread(double median, double range) {
  /** That of the values that are not NaN. */
  public static Spread of(double[] values) {
    double[] sorted = new double[values.length];
    int count = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        sorted[count++] = value;
      }
    }
    if (count == 0) {
      return new Spread(0, 0);
    }
    Arrays.sort(sorted, 0, count);
    return new Spread(
        quantile(sorted, count, 0.5),
        quantile(sorted, count, 0.75) - quantile(sorted, count, 0.25));
  }

  /**
   * Whether a series surely has no value so many interquartile ranges from its median, by a test
   * that needs no sorting: both quartiles lie outside a band that is wide enough.
   */
  public static boolean isTame(double[] values, double ranges) {
    double[] known = values.clone();
    int count = Samples.compact(known);
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    double sum = 0;
    for (int t = 0; t < count; t++) {
      least = known[t] < least ? known[t] : least;
      most = known[t] > most ? known[t] : most;
      sum += known[t];
    }
    double mean = sum / count;
    double half = 0.51 * (most - least) / ranges;
    long below = 0;
    long above = 0;
    for (int t = 0; t < count; t++) {
      // The signs of the differences, without branches
      below += Double.doubleToRawLongBits(known[t] - mean + half) >>> 63;
      above += Double.doubleToRawLongBits(mean - known[t] + half) >>> 63;
    }
    return Double.isFinite(half + mean) && Math.min(below, above) >= count / 4 + 2;
  }

  /** The k-th of n values is the quantile (k − 1/2)/n, as in MATLAB's prctile. */
  private static double quantile(double[] sorted, int count, double probability) {
    double position = Math.max(0, Math.min(count - 1, probability * count - 0.5));
    int below = (int) position;
    int above = Math.min(count - 1, below + 1);
    return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
  }

  /**
   * Interquartile ranges from the median. A range at the level of rounding, as the differences of a
   * straight line have, counts as zero.
   */
  public double distance(double value) {
    return range > 1e-12 * Math.abs(median) ? Math.abs(value - median) / range : 0;
  }
}
