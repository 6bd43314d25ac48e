package comove.model;

import comove.model.internal.Labels;
import java.util.Locale;

/**
 * Which series estimate their mean with their loadings. The others are centred on their own sample.
 * A series that is {@linkplain comove.panel.Series#seasonal() seasonal} or has {@linkplain
 * comove.panel.Series#regressors() regressors} always estimates it.
 */
public enum MeanRule {
  /**
   * Those that do not span the sample: they lack three or more values in a row, which cover more
   * than a year and 2% of the sample, or more than a quarter of the sample. Periods in which every
   * series is missing do not count.
   */
  AUTO,
  /** None, as in release 1 and in most other tools. */
  SAMPLE,
  /** All. */
  ESTIMATED;

  /** The name in commands and files. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /**
   * The reverse of {@link #label}.
   *
   * @throws comove.panel.InputException for any other text
   */
  public static MeanRule parse(String text) {
    return Labels.parse(
        values(), MeanRule::label, text, "there is no rule for means \"" + text + "\"");
  }
}
