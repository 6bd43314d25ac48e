package comove.structural.internal;

import comove.panel.InputException;
import java.util.Arrays;
import java.util.List;

/** An estimate by horizon, with its bands. Accessors return copies. */
public final class Curve {
  /** The quantile of the draws at a horizon, for one of {@link DrawOptions#probabilities}. */
  @FunctionalInterface
  interface Quantile {
    double at(int horizon, int probability);
  }

  private static final double[][] NO_BANDS = {};

  private final double[] values;
  private final List<Double> levels;

  /** By level, the lower and then the upper limits; none without bands. */
  private final double[][] limits;

  /** The same for the simultaneous bands. */
  private final double[][] envelopes;

  /** Empty if no correction was made. */
  private final double[] corrected;

  /** A curve without bands. It takes over the array. */
  Curve(double[] values, List<Double> levels) {
    this(values, levels, NO_BANDS, NO_BANDS, new double[0]);
  }

  Curve(double[] values, List<Double> levels, Quantile quantile) {
    this(values, levels, limits(values.length, levels, quantile), NO_BANDS, new double[0]);
  }

  private Curve(
      double[] values,
      List<Double> levels,
      double[][] limits,
      double[][] envelopes,
      double[] corrected) {
    this.values = values;
    this.levels = levels;
    this.limits = limits;
    this.envelopes = envelopes;
    this.corrected = corrected;
  }

  private static double[][] limits(int length, List<Double> levels, Quantile quantile) {
    double[][] limits = new double[2 * levels.size()][];
    Arrays.setAll(limits, limit -> column(length, quantile, limit));
    return limits;
  }

  /** This curve with simultaneous bands, whose limits are numbered as the pointwise ones are. */
  Curve withEnvelopes(Quantile limit) {
    return new Curve(values, levels, limits, limits(values.length, levels, limit), corrected);
  }

  /** This curve with a corrected estimate. It takes over the array. */
  Curve withCorrected(double[] estimate) {
    return new Curve(values, levels, limits, envelopes, estimate);
  }

  /** The curve whose values are the medians, with or without its bands. */
  static Curve ofMedians(int length, List<Double> levels, Quantile quantile, boolean bands) {
    double[] medians = column(length, quantile, 2 * levels.size());
    return bands ? new Curve(medians, levels, quantile) : new Curve(medians, levels);
  }

  private static double[] column(int length, Quantile quantile, int probability) {
    double[] column = new double[length];
    Arrays.setAll(column, h -> quantile.at(h, probability));
    return column;
  }

  public double[] values() {
    return values.clone();
  }

  public double[] corrected() {
    return corrected.length == 0 ? missing() : corrected.clone();
  }

  public double[] lower(double level) {
    return limit(limits, level, 0);
  }

  public double[] upper(double level) {
    return limit(limits, level, 1);
  }

  public double[] simultaneousLower(double level) {
    return limit(envelopes, level, 0);
  }

  public double[] simultaneousUpper(double level) {
    return limit(envelopes, level, 1);
  }

  private double[] limit(double[][] bands, double level, int side) {
    if (!levels.contains(level)) {
      throw new InputException("there is no band of level " + level + ", only " + levels);
    }
    return bands.length == 0 ? missing() : bands[2 * levels.indexOf(level) + side].clone();
  }

  private double[] missing() {
    double[] missing = new double[values.length];
    Arrays.fill(missing, Double.NaN);
    return missing;
  }
}
