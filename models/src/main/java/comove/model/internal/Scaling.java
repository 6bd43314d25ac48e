package comove.model.internal;

import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Gap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The mean and the sample standard deviation of each series, over its observed values. */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Scaling(double[] mean, double[] scale) {
  /** Variation below this share of a series' size is the rounding of its transformation. */
  private static final double ROUNDING = 1e-12;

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
      if (!Double.isNaN(value)) {
        values[count++] = value;
        sum += value;
      }
    }
    // A sum of changes holds the mean once for each of them.
    sum += gaps.stream().mapToDouble(Gap::value).sum();
    mean[i] = sum / (count + gaps.stream().mapToDouble(Gap::count).sum());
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
  }

  /** Whether some values, none of them missing, differ by no more than rounding. */
  public static boolean constant(double[] values) {
    double mean = Arrays.stream(values).average().orElse(0);
    return constant(mean, deviation(values, values.length, mean));
  }

  private static boolean constant(double mean, double deviation) {
    return !(deviation > ROUNDING * Math.abs(mean));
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

  /** Overwrites values of series i with their standardised form, and returns them. */
  public double[] standardise(int i, double[] values) {
    for (int t = 0; t < values.length; t++) {
      values[t] = (values[t] - mean[i]) / scale[i];
    }
    return values;
  }
}
