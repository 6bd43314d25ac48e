package comove.nowcast;

import comove.panel.Period;

/**
 * What one observation adds to an estimate. Values are in their series' transformed units, and the
 * contribution is in those of the estimate.
 */
public final class Contribution {
  private final String series;
  private final Period period;
  private final double value;
  private final double weight;
  private final double contribution;

  Contribution(String series, Period period, double value, double weight, double contribution) {
    this.series = series;
    this.period = period;
    this.value = value;
    this.weight = weight;
    this.contribution = contribution;
  }

  /** The name of the series. */
  public String series() {
    return series;
  }

  /** The period of the observation, at the series' own frequency. */
  public Period period() {
    return period;
  }

  /** The observation. */
  public double value() {
    return value;
  }

  /** How far the estimate moves for one unit of this observation. */
  public double weight() {
    return weight;
  }

  /** The weight times the observation's distance from its series' mean. */
  public double contribution() {
    return contribution;
  }

  @Override
  public String toString() {
    return series + " " + period + ": " + contribution;
  }
}
