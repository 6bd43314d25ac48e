package comove.statespace.internal;

/** How one series is seen. Weights start at the newest period. */
public final class Measurement {
  /** Where a series' error enters. */
  public enum Kind {
    /** In the latent values, before the weights. */
    EXACT,
    /** After the weights, as one error for each observation; this adds no unknowns. */
    COMPOUND,
    /** Nowhere: the series is a factor. */
    FACTOR
  }

  private final Kind kind;
  private final double[] weights;
  private final int factor;

  private Measurement(Kind kind, double[] weights, int factor) {
    this.kind = kind;
    this.weights = weights.clone();
    this.factor = factor;
  }

  public static Measurement exact(double... weights) {
    return new Measurement(Kind.EXACT, weights, -1);
  }

  public static Measurement compound(double... weights) {
    return new Measurement(Kind.COMPOUND, weights, -1);
  }

  public static Measurement ofFactor(int factor, double... weights) {
    return new Measurement(Kind.FACTOR, weights, factor);
  }

  public Kind kind() {
    return kind;
  }

  /** The weights. Do not modify. */
  public double[] weights() {
    return weights;
  }

  /** The factor that this series is, or −1. */
  public int factor() {
    return factor;
  }

  /** Whether the latent values of the series are variables of their own. */
  boolean latent() {
    return kind == Kind.EXACT && !(weights.length == 1 && weights[0] == 1);
  }
}
