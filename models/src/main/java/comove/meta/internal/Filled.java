package comove.meta.internal;

import comove.model.internal.Predictor.Prediction;
import java.util.BitSet;

/**
 * A standardised series whose missing values before its last one are their conditional means under
 * an AR(1) of unit variance. The fill uses no factor, so it is the same in the fit and ever after.
 */
final class Filled {
  private static final double MOST_CORRELATION = 0.99;

  private final double[] values;
  private final double correlation;
  private final BitSet observed;

  /** Keeps the values, in which NaN is missing. */
  Filled(double[] values, double correlation) {
    this.values = values;
    this.correlation = correlation;
    observed = observed(values);
  }

  static BitSet observed(double[] values) {
    BitSet observed = new BitSet();
    for (int t = 0; t < values.length; t++) {
      observed.set(t, !Double.isNaN(values[t]));
    }
    return observed;
  }

  /** The mean product of neighbouring values; zero if there are none. */
  static double correlation(double[] values) {
    double sum = 0;
    int pairs = 0;
    for (int t = 1; t < values.length; t++) {
      double product = values[t] * values[t - 1];
      if (!Double.isNaN(product)) {
        sum += product;
        pairs++;
      }
    }
    return Math.max(-MOST_CORRELATION, Math.min(MOST_CORRELATION, sum / Math.max(1, pairs)));
  }

  /** The period after the last value. */
  int end() {
    return observed.length();
  }

  /** The value in a period of the data before {@link #end}. */
  double value(int t) {
    return observed.get(t) ? values[t] : bridge(t).mean();
  }

  /** The covariance of two periods s ≤ t before {@link #end}; zero unless they share a gap. */
  double covariance(int s, int t) {
    int after = observed.nextSetBit(Math.max(0, s));
    if (after >= 0 && after <= t) {
      return 0;
    }
    // Var(x[s]) times the slope of x[t] on it, given the next value
    double near = after < 0 ? 0 : Math.pow(correlation, 2 * (after - t));
    double far = after < 0 ? 0 : Math.pow(correlation, 2 * (after - s));
    return bridge(s).variance() * Math.pow(correlation, t - s) * (1 - near) / (1 - far);
  }

  /** The distribution in a period before {@link #end}, given the nearest value on each side. */
  Prediction bridge(int t) {
    if (t >= 0 && observed.get(t)) {
      return new Prediction(values[t], 0);
    }
    int before = t < 0 ? -1 : observed.previousSetBit(t);
    int after = observed.nextSetBit(Math.max(0, t));
    double left = before < 0 ? 0 : Math.pow(correlation, t - before);
    double right = after < 0 ? 0 : Math.pow(correlation, after - t);
    double sum =
        (before < 0 ? 0 : left * (1 - right * right) * values[before])
            + (after < 0 ? 0 : right * (1 - left * left) * values[after]);
    double both = 1 - left * left * right * right;
    return new Prediction(sum / both, (1 - left * left) * (1 - right * right) / both);
  }
}
