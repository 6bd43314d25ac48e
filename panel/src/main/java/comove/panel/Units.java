package comove.panel;

import comove.panel.internal.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The units in which a result is given, whatever the transformation that the model works on. */
public enum Units {
  /** Those of the transformed series. */
  TRANSFORMED,
  /** Those of the series as it was read. */
  LEVEL,
  /** The growth of the level on the period before, in per cent. */
  PERCENT,
  /** That growth compounded over a year, in per cent. */
  ANNUALISED,
  /** The growth of the level on the same period a year before, in per cent. */
  YEAR_ON_YEAR,
  /** The growth of a calendar year's average level on the one before, in per cent. */
  ANNUAL,
  /** For each series its own {@link Series#units()}. */
  QUOTED;

  /** The name in files and messages, such as {@code year-on-year}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Reads a label, {@code annualized} or {@code yoy}, in any case. */
  public static Units parse(String text) {
    return switch (Text.key(text)) {
      case "transformed" -> TRANSFORMED;
      case "level", "levels" -> LEVEL;
      case "percent" -> PERCENT;
      case "annualised", "annualized" -> ANNUALISED;
      case "yearonyear", "yoy" -> YEAR_ON_YEAR;
      case "annual" -> ANNUAL;
      case "quoted" -> QUOTED;
      default -> {
        List<String> labels = Arrays.stream(values()).map(Units::label).toList();
        throw new InputException(
            Text.quote(text) + " is not one of the units " + String.join(", ", labels));
      }
    };
  }

  /** Per cent where a transformation measures growth, and else the level. */
  static Units usual(Transformation transformation) {
    return switch (transformation) {
      case LEVEL, DIFFERENCE, SECOND_DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE, LOG -> LEVEL;
      case YEAR_ON_YEAR, YEAR_ON_YEAR_LOG -> YEAR_ON_YEAR;
      case ANNUALISED_PERCENT_CHANGE -> ANNUALISED;
      default -> PERCENT;
    };
  }
}
