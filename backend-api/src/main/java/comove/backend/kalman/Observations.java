package comove.backend.kalman;

import java.util.Arrays;

/** The values that were observed, less their intercepts, packed end to end. */
final class Observations {
  final int periods;
  final double[] values;

  /** The most values in one period. */
  final int widest;

  private final int[] starts;
  private final int[][] runs;

  Observations(StateSpace model, double[][] data) {
    if (data.length == 0) {
      throw new IllegalArgumentException("the Kalman filter needs at least one period");
    }
    periods = data.length;
    int series = model.series();
    starts = new int[periods + 1];
    runs = new int[periods][];
    double[] packed = new double[Math.multiplyExact(periods, series)];
    int[] edges = new int[series + 1];
    int most = 0;
    for (int t = 0; t < periods; t++) {
      if (data[t].length != series) {
        throw new IllegalArgumentException(
            "period %d has %d values for %d series".formatted(t + 1, data[t].length, series));
      }
      double[] intercept = model.measurement(t).intercept;
      int end = starts[t];
      int edge = 0;
      for (int i = 0; i <= series; i++) {
        boolean seen = i < series && !Double.isNaN(data[t][i]);
        if (seen == (edge % 2 == 0)) {
          edges[edge++] = i;
        }
        if (seen) {
          if (Double.isInfinite(data[t][i])) {
            throw new IllegalArgumentException(
                "series %d is infinite in period %d".formatted(i + 1, t + 1));
          }
          packed[end++] = data[t][i] - intercept[i];
        }
      }
      starts[t + 1] = end;
      runs[t] = Arrays.copyOf(edges, edge);
      most = Math.max(most, count(t));
    }
    widest = most;
    values = Arrays.copyOf(packed, starts[periods]);
  }

  /** Where a period's values start. */
  int start(int period) {
    return starts[period];
  }

  int count(int period) {
    return starts[period + 1] - starts[period];
  }

  /** The runs of adjacent series that are observed: pairs of a first index and an exclusive end. */
  int[] runs(int period) {
    return runs[period];
  }
}
