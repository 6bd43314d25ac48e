package comove.backtest;

import comove.model.internal.quote.Quoted;
import comove.panel.Period;
import comove.panel.Units;

/** One out-of-sample forecast beside its outcome. */
public final class Prediction {
  private final String model;
  private final Period origin;
  private final Plan.Case target;
  private final Quoted forecast;
  private final double actual;

  Prediction(String model, Period origin, Plan.Case target, Quoted forecast, double actual) {
    this.model = model;
    this.origin = origin;
    this.target = target;
    this.forecast = forecast;
    this.actual = actual;
  }

  /** One of {@link Backtest#models()}. */
  public String model() {
    return model;
  }

  /** The name of the series. */
  public String series() {
    return target.series();
  }

  /** The base period in which the forecast was made. */
  public Period origin() {
    return origin;
  }

  /** The period that is forecast, at the series' own frequency; in {@link Units#ANNUAL} a year. */
  public Period period() {
    return target.period();
  }

  /** The base periods from the origin to the end of the period; negative for a backcast. */
  public int horizon() {
    return target.horizon();
  }

  /** The units of the forecast and the outcome; never {@link Units#QUOTED}. */
  public Units units() {
    return target.target().units();
  }

  Units asked() {
    return target.target().asked();
  }

  /** The forecast, as {@link comove.nowcast.Estimate#value} has it. */
  public double value() {
    return forecast.value();
  }

  /** The model's own standard error; NaN for the combination and the benchmarks. */
  public double standardError() {
    return forecast.deviation();
  }

  /** The lower end of the model's band of 0.68 or 0.9; NaN where the standard error is. */
  public double lower(double level) {
    return forecast.lower(level);
  }

  /** The upper end of a band, as {@link #lower}. */
  public double upper(double level) {
    return forecast.upper(level);
  }

  /** The outcome, untouched by the outlier rule; NaN if it is unpublished or excluded. */
  public double actual() {
    return actual;
  }

  @Override
  public String toString() {
    return model + " in " + origin + " for " + series() + " " + period() + ": " + value();
  }
}
