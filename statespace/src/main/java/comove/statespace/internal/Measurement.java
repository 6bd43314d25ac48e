package comove.statespace.internal;

import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How one series is seen: each observation is a weighted sum of its latent values over a window
 * that ends in the observation's period. Weights start at the newest period.
 */
public final class Measurement {
  /** Where a series' mean and error enter. */
  public enum Kind {
    /** In the latent values, before the weights. */
    EXACT,
    /** After the weights, as one error for each observation; this adds no unknowns. */
    COMPOUND,
    /** As {@link #EXACT}, with errors that are correlated across such series and not over time. */
    CORRELATED,
    /** The latent values are a factor plus the mean, without an error. */
    FACTOR
  }

  private final Kind kind;
  private final double[] weights;
  private final int factor;
  private final @Nullable IntFunction<double @Nullable []> windows;
  private final @Nullable IntFunction<double @Nullable []> gaps;

  private Measurement(Kind kind, double[] weights, int factor) {
    this(kind, weights.clone(), factor, null, null);
  }

  private Measurement(
      Kind kind,
      double[] weights,
      int factor,
      @Nullable IntFunction<double @Nullable []> windows,
      @Nullable IntFunction<double @Nullable []> gaps) {
    this.kind = kind;
    this.weights = weights;
    this.factor = factor;
    this.windows = windows;
    this.gaps = gaps;
  }

  public static Measurement exact(double... weights) {
    return new Measurement(Kind.EXACT, weights, -1);
  }

  public static Measurement compound(double... weights) {
    return new Measurement(Kind.COMPOUND, weights, -1);
  }

  public static Measurement correlated(double... weights) {
    return new Measurement(Kind.CORRELATED, weights, -1);
  }

  public static Measurement ofFactor(int factor, double... weights) {
    return new Measurement(Kind.FACTOR, weights, factor);
  }

  /**
   * The same, with windows of their own in some periods.
   *
   * @param own the weights of a period of the sample, or null for the usual ones. It is also asked
   *     about periods before and after the data.
   */
  public Measurement withWindows(IntFunction<double @Nullable []> own) {
    return new Measurement(kind, weights, factor, own, gaps);
  }

  /**
   * The same, with observations in some periods that are not what the series ordinarily records
   * there, as a level after a gap gives the sum of several of its values.
   *
   * @param own the weights of such an observation, or null in any other period
   */
  public Measurement withGaps(IntFunction<double @Nullable []> own) {
    return new Measurement(kind, weights, factor, windows, own);
  }

  /** The same windows, with errors that are {@link Kind#CORRELATED}. */
  public Measurement asCorrelated() {
    return new Measurement(Kind.CORRELATED, weights, -1, windows, gaps);
  }

  /** The same for a panel with so many more periods in front. */
  public Measurement delayed(int periods) {
    return fixed()
        ? this
        : new Measurement(kind, weights, factor, delayed(windows, periods), delayed(gaps, periods));
  }

  private static @Nullable IntFunction<double @Nullable []> delayed(
      @Nullable IntFunction<double @Nullable []> own, int periods) {
    return own == null ? null : period -> own.apply(period - periods);
  }

  public Kind kind() {
    return kind;
  }

  /** The usual weights. Do not modify. */
  public double[] weights() {
    return weights;
  }

  /** The weights of an observation in this period of the sample. Do not modify. */
  public double[] weights(int period) {
    double[] own = gaps == null ? null : gaps.apply(period);
    return own == null ? ordinary(period) : own;
  }

  /** The weights of the series' own value in this period, gap or no gap. Do not modify. */
  public double[] ordinary(int period) {
    double[] own = windows == null ? null : windows.apply(period);
    return own == null ? weights : own;
  }

  /** Whether every period has the usual weights. */
  public boolean fixed() {
    return windows == null && gaps == null;
  }

  /** The factor that this series is, or −1. */
  public int factor() {
    return factor;
  }

  /** How far the windows of a sample of so many periods reach before its start. */
  public int lead(int periods) {
    int lead = weights.length - 1;
    for (int period = 0; period < periods && !fixed(); period++) {
      lead = Math.max(lead, weights(period).length - 1 - period);
    }
    return lead;
  }
}
