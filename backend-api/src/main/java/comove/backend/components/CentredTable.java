package comove.backend.components;

import comove.backend.internal.Rows;
import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/** A working copy of a table: its series centred and scaled, with a guess in each hole. */
final class CentredTable {
  /** [series][period]. */
  final double[][] series;

  final double[] means;
  final double[] scales;

  /** The standard deviations of the observed values, after scaling. */
  private final double[] deviations;

  /** The periods that each series lacks. */
  private final int[][] holes;

  CentredTable(double[][] data, boolean standardise) {
    int n = Rows.width("data", data);
    if (n == 0) {
      throw new IllegalArgumentException("principal components need a series and a period");
    }
    for (int t = 0; t < data.length; t++) {
      if (Arrays.stream(data[t]).allMatch(Double::isNaN)) {
        throw new IllegalArgumentException("period " + (t + 1) + " has no value; leave it out");
      }
    }
    series = Rows.transposed(data);
    means = new double[n];
    scales = new double[n];
    deviations = new double[n];
    holes = new int[n][];
    for (int i = 0; i < n; i++) {
      centre(i, standardise);
    }
  }

  private void centre(int i, boolean standardise) {
    double[] x = series[i];
    holes[i] = IntStream.range(0, x.length).filter(t -> Double.isNaN(x[t])).toArray();
    DoubleSummaryStatistics seen =
        Arrays.stream(x).filter(v -> !Double.isNaN(v)).summaryStatistics();
    boolean constant = seen.getMin() == seen.getMax();
    double mean = constant ? seen.getMin() : seen.getAverage();
    Arrays.setAll(x, t -> Double.isNaN(x[t]) ? 0 : x[t] - mean);
    double deviation = Math.sqrt(Arrays.stream(x).map(v -> v * v).sum() / (double) seen.getCount());
    String name = "series " + (i + 1);
    if (seen.getCount() == 0) {
      throw new IllegalArgumentException(name + " has no value; leave it out");
    }
    if (!Double.isFinite(deviation)) {
      throw new IllegalArgumentException(
          name + " has a value that is infinite, or too large to square");
    }
    if (standardise && deviation == 0) {
      throw new IllegalArgumentException(name + " is constant, so it cannot be standardised");
    }
    double scale = standardise ? deviation : 1;
    Arrays.setAll(x, t -> x[t] / scale);
    means[i] = mean;
    scales[i] = scale;
    deviations[i] = deviation / scale;
  }

  boolean complete() {
    return Arrays.stream(holes).allMatch(periods -> periods.length == 0);
  }

  /**
   * Puts the fit into the holes and centres again.
   *
   * @return the largest move, in standard deviations of its series
   */
  double fill(LeadingComponents components) {
    double largest = 0;
    for (int i = 0; i < series.length; i++) {
      // The holes of a constant series already hold its value.
      if (holes[i].length == 0 || deviations[i] == 0) {
        continue;
      }
      double[] x = series[i];
      for (int t : holes[i]) {
        double fit = common(components, i, t);
        largest = Math.max(largest, Math.abs(fit - x[t]) / deviations[i]);
        x[t] = fit;
      }
      double shift = Arrays.stream(x).sum() / x.length;
      Arrays.setAll(x, t -> x[t] - shift);
      means[i] += scales[i] * shift;
    }
    return largest;
  }

  /** The components' fit of series i in period t. */
  static double common(LeadingComponents components, int i, int t) {
    double[] loadings = components.loadings()[i];
    double sum = 0;
    for (int k = 0; k < loadings.length; k++) {
      sum += loadings[k] * components.scores()[k][t];
    }
    return sum;
  }
}
