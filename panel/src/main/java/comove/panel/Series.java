package comove.panel;

import comove.panel.internal.Formula;
import comove.panel.internal.Names;
import comove.panel.internal.RawValues;
import comove.panel.internal.Samples;
import comove.panel.internal.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * One immutable series: untransformed values at its own frequency, and how a model should treat
 * them. NaN is a missing value.
 */
public final class Series {
  static {
    RawValues.grant(
        new RawValues.Access() {
          @Override
          public Builder adopt(String name, Period start, double[] values, int length) {
            return new Builder(name, start).take(start, values, length);
          }

          @Override
          public double[] array(Series series) {
            return series.levels;
          }

          @Override
          public int length(Series series) {
            return series.length;
          }
        });
  }

  private final String name;
  private final Period start;

  /** Shared between a series and its truncations; only the first {@code length} belong to this. */
  private final double[] levels;

  private final int length;
  private final Transformation transformation;
  private final @Nullable Aggregation aggregation;
  private final boolean slow;
  private final boolean bridge;
  private final double revisionShare;
  private final @Nullable String formula;
  private final @Nullable String group;
  private final List<String> blocks;
  private final boolean seasonal;
  private final List<Regressor> regressors;
  private final @Nullable Integer delay;
  private final @Nullable String label;
  private final Units units;

  private Series(Builder builder) {
    name = builder.name;
    start = builder.start;
    levels = builder.levels;
    length = builder.length;
    transformation = builder.transformation;
    aggregation = builder.aggregation;
    slow = builder.slow;
    bridge = builder.bridge;
    revisionShare = builder.revisionShare;
    formula = builder.formula;
    group = builder.group;
    blocks = builder.blocks;
    seasonal = builder.seasonal;
    regressors = builder.regressors;
    delay = builder.delay;
    label = builder.label;
    units = builder.units;
  }

  /** A series that is used as it is, at the frequency of {@code start}. */
  public static Series of(String name, Period start, double... values) {
    return builder(name, start, values).build();
  }

  /** Starts a series at the frequency of {@code start}. The values are copied. */
  public static Builder builder(String name, Period start, double... values) {
    return new Builder(name, start).values(start, values);
  }

  /**
   * Starts a series that a formula makes from the untransformed values of others, such as {@code
   * EXPORTS / PRICES} or {@code diff(log(STOCKS))}. A formula has numbers, names, {@code + - * /},
   * brackets, {@code log(x)}, {@code diff(x)} and {@code lag(x)}; the last two take a number of
   * periods too. A name with a space or a sign in it goes in quotes.
   *
   * @param among holds the series that it names, which share a calendar
   * @throws InputException if one is absent, or a value is undefined
   */
  public static Builder derived(String name, String formula, List<Series> among) {
    Formula parsed = new Formula(formula);
    Names names = new Names(among.stream().map(Series::name).toList());
    String place = "the data, as the formula of " + name + " expects";
    return parsed.apply(
        name,
        parsed.inputs().stream().map(input -> among.get(names.require(input, place))).toList(),
        period -> {
          throw new InputException(
              "the formula of " + name + " divides by zero or has no log in " + period);
        });
  }

  /** A builder that starts from this series. */
  public Builder toBuilder() {
    Builder builder = new Builder(name, start);
    builder.levels = levels;
    builder.length = length;
    builder.transformation = transformation;
    builder.aggregation = aggregation;
    builder.slow = slow;
    builder.bridge = bridge;
    builder.revisionShare = revisionShare;
    builder.formula = formula;
    builder.group = group;
    builder.blocks = blocks;
    builder.seasonal = seasonal;
    builder.regressors = regressors;
    builder.delay = delay;
    builder.label = label;
    builder.units = units;
    return builder;
  }

  /** The name, unique in a panel. */
  public String name() {
    return name;
  }

  /** The series' own frequency. */
  public Frequency frequency() {
    return start.frequency();
  }

  /** The period of the first of {@link #values()}, which also gives the series' calendar. */
  public Period start() {
    return start;
  }

  /** The latest period that has an untransformed value, if any has. */
  public Optional<Period> lastObserved() {
    for (int t = length - 1; t >= 0; t--) {
      if (!Double.isNaN(levels[t])) {
        return Optional.of(start.plus(t));
      }
    }
    return Optional.empty();
  }

  /** A copy of the untransformed values, one for each period from {@link #start()}. */
  public double[] values() {
    return Arrays.copyOf(levels, length);
  }

  /** The untransformed value in a period of the series' calendar; NaN if there is none. */
  public double value(Period period) {
    int t = start.until(period);
    return t >= 0 && t < length ? levels[t] : Double.NaN;
  }

  /** What is done to the values before they are modelled. */
  public Transformation transformation() {
    return transformation;
  }

  /**
   * As set; otherwise year-on-year for such a transformation, Mariano–Murasawa for other
   * differences, and the average for the rest.
   */
  public Aggregation aggregation() {
    if (aggregation != null) {
      return aggregation;
    }
    if (transformation.isYearOnYear()) {
      return Aggregation.YEAR_ON_YEAR;
    }
    return transformation.differences() > 0 ? Aggregation.MARIANO_MURASAWA : Aggregation.AVERAGE;
  }

  /** Whether the series does not respond to the observed factors within the period. */
  public boolean slow() {
    return slow;
  }

  /** Whether the series is an indicator of the bridge equations that name none of their own. */
  public boolean bridge() {
    return bridge;
  }

  /**
   * The share of the error variance of this series' bridge equation that comes only with revisions.
   * Bands leave it out, and so are for the first release.
   */
  public double revisionShare() {
    return revisionShare;
  }

  /** The formula that {@linkplain #derived derives} the series from others, in each vintage. */
  public Optional<String> formula() {
    return Optional.ofNullable(formula);
  }

  /** The heading under which results list the series. */
  public Optional<String> group() {
    return Optional.ofNullable(group);
  }

  /** The blocks of factors that the series loads on; empty if none was named. */
  public List<String> blocks() {
    return blocks;
  }

  /** Whether the transformed series has a mean for each of its periods in the year. */
  public boolean seasonal() {
    return seasonal;
  }

  /**
   * What shifts the mean of the transformed series, each by a coefficient that a model estimates.
   */
  public List<Regressor> regressors() {
    return regressors;
  }

  /** The base periods that pass between the end of a period and the publication of its value. */
  public OptionalInt delay() {
    return delay == null ? OptionalInt.empty() : OptionalInt.of(delay);
  }

  /** What a reader is shown beside the name. */
  public Optional<String> label() {
    return Optional.ofNullable(label);
  }

  /**
   * The units in which people quote the series, and which {@link Units#QUOTED} stands for: as set,
   * or else per cent if the transformation measures growth, and the level if not.
   */
  public Units units() {
    return units == Units.QUOTED ? Units.usual(transformation) : units;
  }

  /**
   * This series, and the data of its regressors, without the periods that end after {@code last},
   * which has any frequency.
   */
  public Series truncate(Period last) {
    Builder builder = toBuilder();
    builder.regressors = regressors.stream().map(one -> one.truncate(last)).toList();
    builder.length = Math.max(0, Math.min(length, start.until(last.lastComplete(start)) + 1));
    return builder.build();
  }

  /**
   * Takes a path of transformed values back to levels, continuing from this series' own levels.
   *
   * @param from the period of the first transformed value, at the series' frequency
   * @throws InputException if a level just before {@code from} is needed and missing
   */
  public double[] toLevels(Period from, double... transformed) {
    double[] earlier = new double[transformation.reach(frequency())];
    for (int k = 0; k < earlier.length; k++) {
      Period period = from.plus(k - earlier.length);
      earlier[k] = value(period);
      if (Double.isNaN(earlier[k]) && (k < transformed.length || !transformation.isYearOnYear())) {
        throw new InputException(
            name + " has no value in " + period + ", which its levels from " + from + " need");
      }
    }
    return transformation.invert(earlier, transformed, frequency());
  }

  int length() {
    return length;
  }

  /** Whether the levels that the transformed value at offset {@code t} needs are all there. */
  boolean has(int t) {
    int first = t - transformation.reach(frequency());
    if (first < 0 || t >= length) {
      return false;
    }
    for (int s = first; s <= t; s += transformation.lag(frequency())) {
      if (Double.isNaN(levels[s])) {
        return false;
      }
    }
    return true;
  }

  /** Whether the level at offset {@code t} tells of a change, be it one across a gap. */
  boolean informs(int t) {
    if (Double.isNaN(levels[t])) {
      return false;
    }
    int wanted = transformation.differences() + 1;
    for (int s = t; s >= 0 && wanted > 0; s -= transformation.lag(frequency())) {
      wanted -= Double.isNaN(levels[s]) ? 0 : 1;
    }
    return wanted == 0;
  }

  /** The transformed value at offset {@code t}, NaN if missing; an undefined one is refused. */
  double transformed(int t) {
    Frequency frequency = frequency();
    if (t < transformation.reach(frequency) || t >= length) {
      return Double.NaN;
    }
    double value = transformation.at(levels, t, frequency);
    if (Double.isFinite(value)) {
      return value;
    }
    if (has(t)) {
      throw undefined(t);
    }
    return Double.NaN;
  }

  private InputException undefined(int t) {
    String cause = name + " has no finite " + transformation.label() + " in " + start.plus(t);
    int lag = transformation.lag(frequency());
    for (int s = t; s >= t - transformation.reach(frequency()); s -= lag) {
      String fact = name + " is " + Text.number(levels[s]) + " in " + start.plus(s);
      if (transformation.takesLogs() && levels[s] <= 0) {
        cause = fact + ", and its transformation " + transformation.label() + " takes the log";
      } else if (levels[s] == 0 && s < t) {
        cause = fact + ", and its transformation " + transformation.label() + " divides by that";
      }
    }
    return InputException.of(
        "%s; choose another with %s, or avoid it with %s, %s or %s",
        cause, Setting.TRANSFORM, Setting.START, Setting.END, Setting.EXCLUDE);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Series that
        && name.equals(that.name)
        && start.equals(that.start)
        && Arrays.equals(levels, 0, length, that.levels, 0, that.length)
        && transformation == that.transformation
        && aggregation() == that.aggregation()
        && slow == that.slow
        && bridge == that.bridge
        && revisionShare == that.revisionShare
        && Objects.equals(formula, that.formula)
        && Objects.equals(group, that.group)
        && blocks.equals(that.blocks)
        && Objects.equals(label, that.label)
        && units() == that.units()
        && seasonal == that.seasonal
        && regressors.equals(that.regressors)
        && Objects.equals(delay, that.delay);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, start, length);
  }

  @Override
  public String toString() {
    return name + " (" + transformation.label() + ", " + length + " periods from " + start + ")";
  }

  /** Collects the parts of a series; each method sets what the accessor of its name returns. */
  public static final class Builder {
    private String name;
    private Period start;
    private double[] levels = {};
    private int length;
    private Transformation transformation = Transformation.LEVEL;
    private @Nullable Aggregation aggregation;
    private boolean slow;
    private boolean bridge;
    private double revisionShare;
    private @Nullable String formula;
    private @Nullable String group;
    private List<String> blocks = List.of();
    private boolean seasonal;
    private List<Regressor> regressors = List.of();
    private @Nullable Integer delay;
    private @Nullable String label;
    private Units units = Units.QUOTED;

    private Builder(String name, Period start) {
      this.name = name;
      this.start = start;
    }

    /** Renames the series. */
    public Builder name(String name) {
      this.name = name;
      return this;
    }

    /** Replaces the untransformed values with a copy of these. Infinite ones are refused. */
    public Builder values(Period start, double... values) {
      return take(start, values.clone(), values.length);
    }

    private Builder take(Period start, double[] values, int count) {
      int infinite = Samples.firstInfinite(values, count);
      if (infinite >= 0) {
        throw new InputException(name + " is infinite in " + start.plus(infinite));
      }
      this.start = start;
      levels = values;
      length = count;
      return this;
    }

    /** What is done to the values; {@link Transformation#LEVEL} by default. */
    public Builder transformation(Transformation transformation) {
      this.transformation = transformation;
      return this;
    }

    /** How a low-frequency value is made; the default follows from the transformation. */
    public Builder aggregation(Aggregation aggregation) {
      this.aggregation = aggregation;
      return this;
    }

    /** Whether the series is slow to respond to the observed factors; false by default. */
    public Builder slow(boolean slow) {
      this.slow = slow;
      return this;
    }

    /** Whether the series is an indicator of bridge equations; false by default. */
    public Builder bridge(boolean indicator) {
      bridge = indicator;
      return this;
    }

    /** The share of a bridge's error variance that revisions add, below 1; 0 by default. */
    public Builder revisionShare(double share) {
      if (!(share >= 0 && share < 1)) {
        throw new InputException(
            "the share of revisions must be at least 0 and below 1, not " + share);
      }
      revisionShare = share;
      return this;
    }

    /** How later vintages derive the series; none by default. The values stay as they are. */
    public Builder formula(String text) {
      formula = new Formula(text).text();
      return this;
    }

    /** The heading under which results list the series; none by default. */
    public Builder group(String group) {
      this.group = group;
      return this;
    }

    /** The blocks of factors that the series loads on; none by default. */
    public Builder blocks(List<String> blocks) {
      this.blocks = List.copyOf(blocks);
      return this;
    }

    /** Whether the series has seasonal means; false by default. */
    public Builder seasonal(boolean seasonal) {
      this.seasonal = seasonal;
      return this;
    }

    /** The regressors of the series' mean; none by default. */
    public Builder regressors(Regressor... regressors) {
      this.regressors = List.of(regressors);
      return this;
    }

    /**
     * The base periods until a value is published, negative if that is before its period ends;
     * unknown by default.
     */
    public Builder delay(int periods) {
      delay = periods;
      return this;
    }

    /** What a reader is shown beside the name; nothing by default. */
    public Builder label(String label) {
      this.label = label;
      return this;
    }

    /** The units in which people quote the series; by default they follow the transformation. */
    public Builder units(Units units) {
      this.units = units;
      return this;
    }

    /** The series. */
    public Series build() {
      if (name.isBlank()) {
        throw new InputException("a series needs a name");
      }
      if (seasonal && start.frequency().perYear() == 1) {
        throw InputException.of(
            "%s is annual, so it has no seasons; leave it out of %s", name, Setting.SEASONAL);
      }
      if (regressors.size() > 1
          && regressors.stream().map(Regressor::name).distinct().count() < regressors.size()) {
        throw new InputException(name + " has a regressor twice among " + regressors);
      }
      return new Series(this);
    }
  }
}
