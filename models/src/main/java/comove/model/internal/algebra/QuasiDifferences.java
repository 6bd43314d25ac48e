package comove.model.internal.algebra;

import comove.panel.internal.Samples;
import comove.statespace.internal.Gaps;
import java.util.Arrays;

/**
 * Makes the stationary AR(1) errors of a series with holes uncorrelated. Each observed value loses
 * what carries over from the one before, and is scaled back to the errors' variance.
 */
public final class QuasiDifferences {
  private final int[] seen;
  private final double[] decays;
  private final double[] scales;

  /** For the periods in which these values are not NaN. */
  public QuasiDifferences(double[] values, double ar) {
    int[] periods = new int[values.length];
    int count = 0;
    for (int t = 0; t < values.length; t++) {
      periods[count] = t;
      count += Samples.countOf(values[t]);
    }
    seen = Arrays.copyOf(periods, count);
    double usual = 1 / Math.sqrt(1 - ar * ar);
    decays = new double[seen.length];
    scales = new double[seen.length];
    for (int s = 0; s < seen.length; s++) {
      int gap = s == 0 ? 0 : seen[s] - seen[s - 1];
      decays[s] = Gaps.decay(ar, gap);
      scales[s] = gap == 1 ? usual : 1 / Math.sqrt(1 - decays[s] * decays[s]);
    }
  }

  /** The number of observations. */
  public int count() {
    return seen.length;
  }

  /** A value for each observation, from a value for each period. */
  public double[] of(double[] column) {
    double[] differences = new double[seen.length];
    double before = 0;
    for (int s = 0; s < seen.length; s++) {
      double now = column[seen[s]];
      differences[s] = (now - decays[s] * before) * scales[s];
      before = now;
    }
    return differences;
  }
}
