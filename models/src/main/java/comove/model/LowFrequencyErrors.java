package comove.model;

import comove.model.internal.Labels;
import java.util.Locale;

/** Where the error of a series that aggregates several base periods enters. */
public enum LowFrequencyErrors {
  /** Exact, unless the estimator finds too many such series; it then says so in a warning. */
  AUTO,
  /** In each base period, before aggregation. The cost grows with the cube of their number. */
  EXACT,
  /** Once for each observation, as in Marcellino and Sivec (2016). The cost is linear. */
  COMPOUND;

  /** The name in commands and files. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /**
   * The reverse of {@link #label}.
   *
   * @throws comove.panel.InputException for any other text
   */
  public static LowFrequencyErrors parse(String text) {
    return Labels.parse(
        values(),
        LowFrequencyErrors::label,
        text,
        "there are no low-frequency errors \"" + text + "\"");
  }
}
