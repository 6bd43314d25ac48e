package comove.panel;

import comove.panel.internal.Text;
import java.util.Locale;

/** How often a series is recorded. */
public enum Frequency {
  /** Periods such as {@code 2019-12}. */
  MONTHLY(1),
  /** Periods such as {@code 2019Q4}. */
  QUARTERLY(3),
  /** Periods such as {@code 2019}. */
  ANNUAL(12),
  /** Periods such as {@code 2019-12-28}, which is the last day of its week. */
  WEEKLY(0),
  /** Periods such as {@code 2019H2}. */
  HALF_YEARLY(6);

  private static final double WEEKS_IN_A_YEAR = 365.2425 / 7;

  private final int months;

  Frequency(int months) {
    this.months = months;
  }

  /** The length of a period in whole months, which is 0 for a week. */
  public int months() {
    return months;
  }

  /** The number of periods in a year; 52 for weeks, though some years have 53. */
  public int perYear() {
    return this == WEEKLY ? 52 : 12 / months;
  }

  /** The average length of a period in those of another frequency: 4.35 weeks for a month. */
  public double lengthIn(Frequency unit) {
    return unit.averagePerYear() / averagePerYear();
  }

  private double averagePerYear() {
    return this == WEEKLY ? WEEKS_IN_A_YEAR : perYear();
  }

  /** The name in files and messages, such as {@code monthly}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Reads a label or its first letter, in any case. */
  public static Frequency parse(String text) {
    return switch (Text.key(text)) {
      case "w", "week", "weekly" -> WEEKLY;
      case "m", "month", "monthly" -> MONTHLY;
      case "q", "quarter", "quarterly" -> QUARTERLY;
      case "h", "s", "halfyear", "halfyearly", "semiannual", "semiannually" -> HALF_YEARLY;
      case "a", "y", "year", "yearly", "annual", "annually" -> ANNUAL;
      default ->
          throw new InputException(
              Text.quote(text)
                  + " is not a frequency; use weekly, monthly, quarterly, half-yearly or annual");
    };
  }
}
