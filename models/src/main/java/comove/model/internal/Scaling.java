package comove.model.internal;

import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Gap;
import comove.panel.internal.Samples;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * What standardises each series: {@code (value − mean − terms) / scale}. It starts from least
 * squares over the series' observed values, and an estimator then moves the means that it
 * estimates.
 *
 * @param estimated the series whose mean and terms are estimated with the model
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Scaling(double[] mean, double[] scale, Terms[] terms, BitSet estimated) {
  /** The values that a series with terms needs beyond its coefficients. */
  private static final int SPARE = 2;

  /** Variation below this share of a series' size is the rounding of its transformation. */
  private static final double ROUNDING = 1e-12;

  /** Sample means that do not change over time. */
  public Scaling(double[] mean, double[] scale) {
    this(
        mean,
        scale,
        Collections.nCopies(mean.length, Terms.NONE).toArray(Terms[]::new),
        new BitSet());
  }

  /**
   * Measures a panel.
   *
   * @param fewest the number of observations that each series needs
   * @throws InputException for a series that is empty, constant or too short
   */
  public static Scaling of(Panel panel, int fewest) {
    return of(panel, Map.of(), fewest);
  }

  /** The same, with these levels after gaps, by series, among the observations. */
  public static Scaling of(Panel panel, Map<Integer, List<Gap>> gaps, int fewest) {
    Scaling scaling = new Scaling(new double[panel.size()], new double[panel.size()]);
    for (int i = 0; i < panel.size(); i++) {
      scaling.measure(panel, i, gaps.getOrDefault(i, List.of()), Math.max(2, fewest));
    }
    return scaling;
  }

  private void measure(Panel panel, int i, List<Gap> gaps, int fewest) {
    double[] values = panel.values(i);
    int count = 0;
    double sum = 0;
    for (double value : values) {
      values[count] = value;
      count += Samples.countOf(value);
    }
    for (int t = 0; t < count; t++) {
      sum += values[t];
    }
    // A sum of changes holds the mean once for each of them.
    mean[i] =
        gaps.isEmpty()
            ? sum / count
            : (sum + gaps.stream().mapToDouble(Gap::value).sum())
                / (count + gaps.stream().mapToDouble(Gap::count).sum());
    for (Gap gap : gaps) {
      values[count++] = gap.asOneChange(mean[i]);
    }
    if (count == 0) {
      throw refusal(panel, i, "is empty");
    }
    if (count < fewest) {
      throw refusal(
          panel, i, "has only " + count + " of the " + fewest + " values that the model needs");
    }
    scale[i] = deviation(values, count, mean[i]);
    if (!Double.isFinite(scale[i])) {
      throw refusal(panel, i, "has values too large to square");
    }
    if (constant(mean[i], scale[i])) {
      throw refusal(panel, i, "is constant");
    }
    if (Terms.wanted(panel.series(i))) {
      measureTerms(panel, i, new Design(panel, i, gaps), fewest);
    }
  }

  private void measureTerms(Panel panel, int i, Design design, int fewest) {
    int count = design.seen().length;
    int needed = design.size() + fewest + SPARE;
    if (count < needed) {
      throw refusal(
          panel,
          i,
          "has only %d of the %d values that its seasons, regressors and loadings need"
              .formatted(count, needed));
    }
    double[] coefficients = design.coefficients();
    double rest = Math.sqrt(design.squares() / (count - design.size()));
    if (constant(Math.abs(mean[i]) + scale[i], rest)) {
      throw refusal(panel, i, "is constant but for its seasons and regressors");
    }
    mean[i] = coefficients[0];
    scale[i] = rest;
    terms[i] = design.plus(Terms.NONE, 1, coefficients);
    estimated.set(i);
  }

  /** A copy for {@link #shift} to change. */
  public Scaling copy() {
    return new Scaling(mean.clone(), scale, terms.clone(), (BitSet) estimated.clone());
  }

  /** Moves a series' mean and terms by a standardised coefficient for each column of its design. */
  public void shift(int i, Design design, double[] coefficients) {
    mean[i] += scale[i] * coefficients[0];
    if (!terms[i].none()) {
      terms[i] = design.plus(terms[i], scale[i], coefficients);
    }
  }

  /** Whether some series has seasons or regressors. */
  public boolean varies() {
    return !Arrays.stream(terms).allMatch(Terms::none);
  }

  /**
   * What seasons and regressors add to series i in a base period, which may lie outside the panel.
   */
  public double effect(Panel panel, int i, int t) {
    return terms[i].at(panel, i, t);
  }

  /** Whether some values, none of them missing, differ by no more than rounding. */
  public static boolean constant(double[] values) {
    double mean = mean(values);
    return constant(mean, deviation(values, values.length, mean));
  }

  private static double mean(double[] values) {
    // About the first value, so that the mean of a constant series is exact
    double sum = 0;
    for (double value : values) {
      sum += value - values[0];
    }
    return values.length == 0 ? 0 : values[0] + sum / values.length;
  }

  private static boolean constant(double mean, double deviation) {
    return !(deviation > ROUNDING * Math.abs(mean));
  }

  /** The sample standard deviation of some values, none of them missing. */
  public static double deviation(double[] values) {
    return deviation(values, values.length, mean(values));
  }

  private static double deviation(double[] values, int count, double mean) {
    double squares = 0;
    for (int t = 0; t < count; t++) {
      squares += (values[t] - mean) * (values[t] - mean);
    }
    return Math.sqrt(squares / (count - 1));
  }

  private static InputException refusal(Panel panel, int i, String fault) {
    return InputException.of(
        "%s (%s) %s from %s to %s; leave it out with %s, or change the sample",
        panel.names().get(i),
        panel.series(i).transformation().label(),
        fault,
        panel.start(),
        panel.end(),
        Setting.DROP);
  }

  /** The standardised values of series i, in a fresh array. */
  public double[] standardise(Panel panel, int i) {
    double[] values = panel.values(i);
    for (int t = 0; !terms[i].none() && t < values.length; t++) {
      values[t] -= Double.isNaN(values[t]) ? 0 : effect(panel, i, t);
    }
    double centre = mean[i];
    double size = scale[i];
    for (int t = 0; t < values.length; t++) {
      values[t] = (values[t] - centre) / size;
    }
    return values;
  }
}
