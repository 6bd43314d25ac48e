package comove.nowcast;

import comove.panel.InputException;
import comove.panel.Period;
import java.util.List;

/** The value of one series in one period, given all the data, in its transformed units. */
public final class Estimate {
  /** The coverage of the predictive bands. */
  static final List<Double> LEVELS = List.of(0.68, 0.90);

  /** The standard normal quantiles at (1 + level) / 2. */
  private static final double[] NORMAL = {0.9944578832097535, 1.6448536269514722};

  private final String series;
  private final Period period;
  private final double value;
  private final double standardError;
  private final boolean observed;

  /** At {@link #probabilities}, or empty. */
  private final double[] quantiles;

  Estimate(
      String series,
      Period period,
      double value,
      double standardError,
      boolean observed,
      double... quantiles) {
    this.quantiles = quantiles;
    this.series = series;
    this.period = period;
    this.value = value;
    this.standardError = standardError;
    this.observed = observed;
  }

  /** The median, and then the lower and upper end of each band. */
  static double[] probabilities() {
    return new double[] {0.5, 0.16, 0.84, 0.05, 0.95};
  }

  /** The name of the series. */
  public String series() {
    return series;
  }

  /** The period, at the series' own frequency or, for a latent path, at the base frequency. */
  public Period period() {
    return period;
  }

  /** The conditional mean; the data themselves where they are observed. */
  public double value() {
    return value;
  }

  /**
   * The conditional standard deviation, at the fitted parameters or, for a Bayesian fit, over their
   * posterior; zero where observed.
   */
  public double standardError() {
    return standardError;
  }

  /** Whether the value is in the data. */
  public boolean observed() {
    return observed;
  }

  /** The predictive median of a Bayesian fit; for any other, the {@link #value}. */
  public double median() {
    return quantiles.length == 0 ? value : quantiles[0];
  }

  /**
   * The lower end of a band: posterior predictive for a Bayesian fit, and otherwise normal with the
   * {@link #standardError}.
   *
   * @throws InputException unless the level is one of {@link Forecast#bandLevels}
   */
  public double lower(double level) {
    return end(level, 0);
  }

  /** The upper end of a band, as {@link #lower}. */
  public double upper(double level) {
    return end(level, 1);
  }

  private double end(double level, int side) {
    int band = LEVELS.indexOf(level);
    if (band < 0) {
      throw new InputException("there is no band of " + level + ", only of " + LEVELS);
    }
    return quantiles.length > 0
        ? quantiles[1 + 2 * band + side]
        : value + (2 * side - 1) * NORMAL[band] * standardError;
  }

  @Override
  public String toString() {
    return series + " " + period + ": " + value + (observed ? "" : " ± " + standardError);
  }
}
