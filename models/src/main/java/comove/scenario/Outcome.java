package comove.scenario;

import comove.model.internal.quote.Quoted;
import comove.panel.Period;
import comove.panel.Units;

/** One part of one series or factor in one period, without the impulses and with them. */
public final class Outcome {
  private final String name;
  private final Part part;
  private final Period period;
  private final double baseline;
  private final Units units;
  private final Quoted scenario;

  Outcome(String name, Part part, Period period, double baseline, double scenario) {
    this(
        name,
        part,
        period,
        part == Part.LEVEL ? Units.LEVEL : Units.TRANSFORMED,
        baseline,
        Quoted.normal(scenario, Double.NaN));
  }

  Outcome(String name, Period period, Units units, double baseline, Quoted scenario) {
    this(name, Part.QUOTED, period, units, baseline, scenario);
  }

  private Outcome(
      String name, Part part, Period period, Units units, double baseline, Quoted scenario) {
    this.units = units;
    this.name = name;
    this.part = part;
    this.period = period;
    this.baseline = baseline;
    this.scenario = scenario;
  }

  /** The name of the series or factor. */
  public String name() {
    return name;
  }

  /** What is measured. */
  public Part part() {
    return part;
  }

  /** The period, at the series' own frequency; in {@link Units#ANNUAL} a year. */
  public Period period() {
    return period;
  }

  /** The units of the values; never {@link Units#QUOTED}, but what that stands for. */
  public Units units() {
    return units;
  }

  /** The value without the impulses. */
  public double baseline() {
    return baseline;
  }

  /** The value with them. */
  public double scenario() {
    return scenario.value();
  }

  /**
   * The lower end of the scenario's band of 0.68 or 0.9. It is NaN but for {@link Part#QUOTED}, and
   * in a meta model.
   */
  public double lower(double level) {
    return scenario.lower(level);
  }

  /** The upper end of a band, as {@link #lower}. */
  public double upper(double level) {
    return scenario.upper(level);
  }

  /** The delta-response: the scenario less the baseline. */
  public double response() {
    return scenario() - baseline;
  }

  @Override
  public String toString() {
    return name + " " + part.label() + " " + period + ": " + baseline + " to " + scenario();
  }
}
