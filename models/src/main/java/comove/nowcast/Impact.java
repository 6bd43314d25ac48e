package comove.nowcast;

import comove.panel.Period;

/**
 * What one new or changed value does to an estimate. Values are in their series' transformed units,
 * and the impact is in those of the estimate.
 */
public final class Impact {
  /** How a value differs between two vintages. */
  public enum Kind {
    /** It is in the new vintage only. */
    RELEASE,
    /** It was in the old vintage, and the new one has changed or withdrawn it. */
    REVISION
  }

  private final Kind kind;
  private final String series;
  private final Period period;
  private final double actual;
  private final double expected;
  private final double weight;
  private final double impact;

  Impact(
      Kind kind,
      String series,
      Period period,
      double actual,
      double expected,
      double weight,
      double impact) {
    this.kind = kind;
    this.series = series;
    this.period = period;
    this.actual = actual;
    this.expected = expected;
    this.weight = weight;
    this.impact = impact;
  }

  /** Whether this is a release or a revision. */
  public Kind kind() {
    return kind;
  }

  /** The name of the series. */
  public String series() {
    return series;
  }

  /** The period of the value, at the series' own frequency. */
  public Period period() {
    return period;
  }

  /** The value in the new vintage; NaN if it was withdrawn. */
  public double actual() {
    return actual;
  }

  /** For a release, its forecast from the old data as revised; for a revision, the old value. */
  public double expected() {
    return expected;
  }

  /** How far the estimate moves for one unit of this value. */
  public double weight() {
    return weight;
  }

  /**
   * {@code weight × (actual − expected)}. For a withdrawn value, the model's estimate of it from
   * the revised old data stands in for the actual.
   */
  public double impact() {
    return impact;
  }

  @Override
  public String toString() {
    return kind + " of " + series + " " + period + ": " + impact;
  }
}
