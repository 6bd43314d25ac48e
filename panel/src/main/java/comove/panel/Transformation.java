package comove.panel;

import comove.panel.internal.Text;
import java.util.Arrays;
import java.util.List;

/**
 * What is done to the levels x of a series before it is modelled. The first seven are McCracken and
 * Ng's codes 1 to 7. Differences are taken at the series' own frequency.
 */
public enum Transformation {
  /** Code 1, {@code lin}: x[t]. */
  LEVEL("level", 0, "1", "lin", "none", "levels"),
  /** Code 2, {@code chg}: x[t] − x[t−1]. */
  DIFFERENCE("diff", 1, "2", "chg", "difference"),
  /** Code 3: the second difference of x. */
  SECOND_DIFFERENCE("diff2", 2, "3", "seconddifference"),
  /** Code 4: log x[t]. */
  LOG("log", 0, "4", "ln"),
  /** Code 5: log x[t] − log x[t−1]. */
  LOG_DIFFERENCE("log-diff", 1, "5", "dlog", "logdifference"),
  /** Code 6: the second difference of log x. */
  SECOND_LOG_DIFFERENCE("log-diff2", 2, "6", "secondlogdifference"),
  /** Code 7: x[t]/x[t−1] − x[t−1]/x[t−2]. */
  GROWTH_DIFFERENCE("growth-diff", 2, "7", "growthdifference"),
  /** {@code pch}: 100 (x[t]/x[t−1] − 1). */
  PERCENT_CHANGE("pch", 1, "percentchange"),
  /** {@code pca}: 100 ((x[t]/x[t−1])^n − 1), with n periods in a year. */
  ANNUALISED_PERCENT_CHANGE("pca", 1, "annualisedpercentchange"),
  /** 100 (log x[t] − log x[t−1]). */
  PERCENT_LOG_DIFFERENCE("log-diff-100", 1, "cch", "percentlogdifference"),
  /** {@code pc1}: 100 (x[t]/x[t−n] − 1), with n periods in a year, or 52 weeks. */
  YEAR_ON_YEAR("year-on-year", 1, "yoy", "pc1", "yearoveryear"),
  /** 100 (log x[t] − log x[t−n]). */
  YEAR_ON_YEAR_LOG("year-on-year-log", 1, "yoylog", "logyoy"),
  /** {@code ch1}: x[t] − x[t−n]. */
  YEAR_ON_YEAR_DIFFERENCE("year-on-year-diff", 1, "yoydiff", "ch1");

  private final String label;
  private final String key;
  private final int differences;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable
  private final List<String> aliases;

  Transformation(String label, int differences, String... aliases) {
    this.label = label;
    this.differences = differences;
    this.aliases = List.of(aliases);
    this.key = Text.key(label);
  }

  /** The name in files and messages, such as {@code log-diff}. */
  public String label() {
    return label;
  }

  /**
   * How often a response is cumulated to reach levels or log levels: 0, 1 or 2. It is also the
   * number of earlier levels that a transformed value depends on, which lie {@link #lag} apart.
   */
  public int differences() {
    return differences;
  }

  /** Whether a level is compared with that a year before. */
  public boolean isYearOnYear() {
    return this == YEAR_ON_YEAR || this == YEAR_ON_YEAR_LOG || this == YEAR_ON_YEAR_DIFFERENCE;
  }

  /** The periods between the levels that are compared: one, or a year of them. */
  public int lag(Frequency frequency) {
    return isYearOnYear() ? frequency.perYear() : 1;
  }

  /** How many periods a transformed value reaches back. */
  public int reach(Frequency frequency) {
    return differences * lag(frequency);
  }

  /** Reads a code from 1 to 7, a label, {@code lin} or {@code chg}, in any case. */
  public static Transformation parse(String text) {
    String code = Text.strip(text);
    boolean numeric = !code.isEmpty() && !Character.isLetter(code.charAt(0));
    String key = numeric ? Text.wholeNumber(code) : Text.key(code);
    for (Transformation candidate : values()) {
      if (candidate.aliases.contains(key) || candidate.key.equals(key)) {
        return candidate;
      }
    }
    List<String> labels = Arrays.stream(values()).map(Transformation::label).toList();
    throw new InputException(
        Text.quote(text) + " is not a transformation; use 1 to 7 or " + String.join(", ", labels));
  }

  /**
   * Transforms consecutive levels.
   *
   * @return an array of the same length, with NaN where a level that is needed is missing or the
   *     result is undefined
   */
  public double[] apply(double[] levels, Frequency frequency) {
    double[] result = new double[levels.length];
    for (int t = 0; t < levels.length; t++) {
      double value = t < reach(frequency) ? Double.NaN : at(levels, t, frequency);
      result[t] = Double.isFinite(value) ? value : Double.NaN;
    }
    return result;
  }

  /**
   * Takes transformed values back to levels; the inverse of {@link #apply}, to rounding.
   *
   * @param earlier the levels before the first transformed value, oldest first; the last {@link
   *     #reach} of them are used
   * @return a level for each transformed value
   */
  public double[] invert(double[] earlier, double[] transformed, Frequency frequency) {
    int reach = reach(frequency);
    if (earlier.length < reach) {
      throw new IllegalArgumentException(label + " needs " + reach + " earlier levels");
    }
    double[] levels = new double[reach + transformed.length];
    System.arraycopy(earlier, earlier.length - reach, levels, 0, reach);
    for (int t = reach; t < levels.length; t++) {
      double last = differences > 0 ? levels[t - lag(frequency)] : Double.NaN;
      double before = differences > 1 ? levels[t - 2] : Double.NaN;
      double y = transformed[t - reach];
      levels[t] =
          switch (this) {
            case LEVEL -> y;
            case DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE -> last + y;
            case SECOND_DIFFERENCE -> last + ((last - before) + y);
            case LOG -> Math.exp(y);
            case LOG_DIFFERENCE -> last * Math.exp(y);
            case SECOND_LOG_DIFFERENCE -> last * (last / before) * Math.exp(y);
            case GROWTH_DIFFERENCE -> last * (last / before + y);
            case PERCENT_CHANGE, YEAR_ON_YEAR -> last * (1 + y / 100);
            case ANNUALISED_PERCENT_CHANGE ->
                last * Math.pow(1 + y / 100, 1.0 / frequency.perYear());
            case PERCENT_LOG_DIFFERENCE, YEAR_ON_YEAR_LOG -> last * Math.exp(y / 100);
          };
    }
    return Arrays.copyOfRange(levels, reach, levels.length);
  }

  /** The transformed value at {@code t >= reach}; not finite where it is undefined. */
  double at(double[] x, int t, Frequency frequency) {
    int lag = lag(frequency);
    return switch (this) {
      case LEVEL -> x[t];
      case DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE -> x[t] - x[t - lag];
      case SECOND_DIFFERENCE -> (x[t] - x[t - 1]) - (x[t - 1] - x[t - 2]);
      case LOG -> Math.log(x[t]);
      case LOG_DIFFERENCE -> logGrowth(x, t, 1);
      case SECOND_LOG_DIFFERENCE -> logGrowth(x, t, 1) - logGrowth(x, t - 1, 1);
      case GROWTH_DIFFERENCE -> x[t] / x[t - 1] - x[t - 1] / x[t - 2];
      case PERCENT_CHANGE, YEAR_ON_YEAR -> 100 * (x[t] / x[t - lag] - 1);
      case ANNUALISED_PERCENT_CHANGE -> {
        // An even power would hide a change of sign.
        double ratio = x[t] / x[t - 1];
        yield ratio < 0 ? Double.NaN : 100 * (Math.pow(ratio, frequency.perYear()) - 1);
      }
      case PERCENT_LOG_DIFFERENCE, YEAR_ON_YEAR_LOG -> 100 * logGrowth(x, t, lag);
    };
  }

  boolean takesLogs() {
    return this == LOG
        || this == LOG_DIFFERENCE
        || this == SECOND_LOG_DIFFERENCE
        || this == PERCENT_LOG_DIFFERENCE
        || this == YEAR_ON_YEAR_LOG;
  }

  private static double logGrowth(double[] x, int t, int lag) {
    return x[t - lag] > 0 ? Math.log(x[t] / x[t - lag]) : Double.NaN;
  }
}
