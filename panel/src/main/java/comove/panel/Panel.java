package comove.panel;

import comove.panel.internal.Memory;
import comove.panel.internal.Messages;
import comove.panel.internal.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Series of mixed frequencies on one grid of base periods. A panel is immutable and safe to share
 * between threads. It holds each untransformed value once, shares it with the panels derived from
 * it, and computes {@link #values} on demand: transformation first, then the window, the exclusions
 * and the outlier rule.
 */
public final class Panel {
  private final List<Series> series;
  private final Names names;
  private final Period start;
  private final Period end;
  private final Settings settings;

  private record Settings(
      OutlierRule outliers,
      List<Span> exclusions,
      List<String> notes,
      Map<String, String> checksums) {}

  private Panel(List<Series> series, Names names, Period start, Period end, Settings settings) {
    if (start.until(end) < 0) {
      throw new InputException("the sample would start in " + start + ", after its end in " + end);
    }
    if (start.until(end) >= Memory.MOST_PERIODS) {
      throw new InputException(
          "the sample from "
              + start
              + " to "
              + end
              + " exceeds "
              + Memory.MOST_PERIODS
              + " periods");
    }
    this.series = series;
    this.names = names;
    this.start = start;
    this.end = end;
    this.settings = settings;
  }

  /**
   * A panel at the highest frequency among the series, from the first to the last period in which
   * any has a transformed value.
   */
  public static Panel of(List<Series> series) {
    Frequency base = Frequency.ANNUAL;
    for (Series one : series) {
      base = one.frequency().months() < base.months() ? one.frequency() : base;
    }
    return of(series, base);
  }

  /** The same at a given base frequency, which no series may exceed. */
  public static Panel of(List<Series> series, Frequency base) {
    List<Series> members = List.copyOf(series);
    Names names = index(members, base);
    Period start = null;
    Period end = null;
    for (Series one : members) {
      int first = 0;
      int last = one.length() - 1;
      while (first <= last && !one.has(first)) {
        first++;
      }
      while (first <= last && !one.has(last)) {
        last--;
      }
      if (first <= last) {
        start = extreme(start, one.start().plus(first).first(base), -1);
        end = extreme(end, one.start().plus(last).last(base), 1);
      }
    }
    Period fallback = members.get(0).start();
    return new Panel(
        members,
        names,
        start == null ? fallback.first(base) : start,
        end == null ? fallback.last(base) : end,
        new Settings(OutlierRule.NONE, List.of(), List.of(), Map.of()));
  }

  private static Period extreme(@Nullable Period best, Period candidate, int direction) {
    return best == null || candidate.compareTo(best) * direction > 0 ? candidate : best;
  }

  private static Names index(List<Series> members, Frequency base) {
    if (members.isEmpty()) {
      throw new InputException("a panel needs at least one series");
    }
    List<String> names = new ArrayList<>(members.size());
    for (Series one : members) {
      if (one.frequency().months() < base.months()) {
        throw new InputException(
            one.name() + " is " + one.frequency().label() + ", but the panel is " + base.label());
      }
      names.add(one.name());
    }
    return new Names(names);
  }

  /** The base frequency. */
  public Frequency frequency() {
    return start.frequency();
  }

  /** The first base period. */
  public Period start() {
    return start;
  }

  /** The last base period. */
  public Period end() {
    return end;
  }

  /** The number of base periods. */
  public int length() {
    return start.until(end) + 1;
  }

  /** The number of series. */
  public int size() {
    return series.size();
  }

  /** The series in order. They keep their values from outside the window. */
  public List<Series> series() {
    return series;
  }

  /** The series at this position. */
  public Series series(int i) {
    return series.get(i);
  }

  /** The names in order. */
  public List<String> names() {
    return names.list();
  }

  /**
   * The position of the series with this name, or else of the only one that differs from it in
   * letter case alone.
   *
   * @throws InputException with the nearest name, if there is none
   */
  public int indexOf(String name) {
    return names.require(name, "the data");
  }

  /** Whether {@link #indexOf} finds the name. */
  public boolean contains(String name) {
    return names.find(name) >= 0;
  }

  /**
   * A fresh array with the transformed values of a series in each base period, NaN where missing. A
   * low-frequency value is in the last base period of its period.
   *
   * @throws InputException if a value in the window is undefined, such as the log of a negative
   */
  public double[] values(int i) {
    double[] values = windowed(i, settings.exclusions());
    Outliers.remove(values, settings.outliers());
    return values;
  }

  /** Refuses now what {@link #values} would refuse later. */
  void checkDefined(int i) {
    if (series.get(i).transformation() != Transformation.LEVEL) {
      windowed(i, exclusions());
    }
  }

  /** The transformed values of a series on the grid, less those that overlap one of the spans. */
  double[] windowed(int i, List<Span> excluded) {
    Series one = series.get(i);
    Frequency own = one.frequency();
    int ratio = ratio(one);
    int offset = start.until(one.start().last(frequency()));
    int first = Math.max(0, one.start().until(start.first(own)));
    int last = Math.min(one.length() - 1, one.start().until(end.lastComplete(own)));
    boolean[] skip = new boolean[Math.max(0, last - first + 1)];
    for (Span span : excluded) {
      int to = Math.min(last, one.start().until(span.to().last(own)));
      for (int t = Math.max(first, one.start().until(span.from().first(own))); t <= to; t++) {
        skip[t - first] = true;
      }
    }
    double[] values = new double[length()];
    Arrays.fill(values, Double.NaN);
    for (int t = first; t <= last; t++) {
      if (!skip[t - first]) {
        values[offset + t * ratio] = one.transformed(t);
      }
    }
    return values;
  }

  /** The weights of a series on its latent base-period values, newest first. */
  public double[] weights(int i) {
    return series.get(i).aggregation().weights(ratio(series.get(i)));
  }

  private int ratio(Series one) {
    return one.frequency().months() / frequency().months();
  }

  /**
   * This panel from the start of one period to the end of another, each of any frequency. The
   * window may reach beyond the data, where values are missing.
   */
  public Panel window(Period start, Period end) {
    return new Panel(series, names, start.first(frequency()), end.last(frequency()), settings);
  }

  /** These series in this order, on the same grid and with the same settings. */
  public Panel select(List<String> names) {
    return withSeries(names.stream().map(name -> series.get(indexOf(name))).toList());
  }

  /** Other series on the same grid and with the same settings. */
  public Panel withSeries(List<Series> series) {
    List<Series> members = List.copyOf(series);
    return new Panel(members, index(members, frequency()), start, end, settings);
  }

  /**
   * A pseudo-real-time vintage on the same grid: each series loses the periods that end after the
   * one that the function gives for it. Nothing of the result depends on the lost values.
   */
  public Panel truncate(Function<Series, Period> lastPeriod) {
    List<Series> cut = series.stream().map(one -> one.truncate(lastPeriod.apply(one))).toList();
    return new Panel(cut, names, start, end, settings);
  }

  /** What is done with extreme values. */
  public OutlierRule outliers() {
    return settings.outliers();
  }

  /** This panel under another outlier rule. */
  public Panel withOutliers(OutlierRule rule) {
    return with(new Settings(rule, exclusions(), settings.notes(), checksums()));
  }

  /** The spans that are treated as missing. */
  public List<Span> exclusions() {
    return settings.exclusions();
  }

  /** This panel with these exclusions: a transformed value whose period overlaps one is missing. */
  public Panel withExclusions(List<Span> spans) {
    return with(new Settings(outliers(), List.copyOf(spans), settings.notes(), checksums()));
  }

  /**
   * What the user should be told, a line each: what the reader decided or left out, then what the
   * exclusions and the outlier rule remove from this window, which takes a pass over the data.
   */
  public List<String> notes() {
    return Messages.copyOf(settings.notes(), Outliers.notes(this));
  }

  /** This panel with these notes added. */
  public Panel plusNotes(List<String> more) {
    List<String> notes = Messages.copyOf(settings.notes(), more);
    return with(new Settings(outliers(), exclusions(), notes, checksums()));
  }

  /**
   * Reasons to distrust the data, a line each: values more than ten interquartile ranges from their
   * median, unless an outlier rule is set. It takes a pass over the data.
   */
  public List<String> warnings() {
    return Messages.of(Outliers.warning(this).stream().toList());
  }

  /** The SHA-256, in hexadecimal, of each file that was read, by its name as it was given. */
  public Map<String, String> checksums() {
    return settings.checksums();
  }

  /** This panel with another record of its inputs. */
  public Panel withChecksums(Map<String, String> checksums) {
    Map<String, String> copy = Collections.unmodifiableMap(new LinkedHashMap<>(checksums));
    return with(new Settings(outliers(), exclusions(), settings.notes(), copy));
  }

  private Panel with(Settings other) {
    return new Panel(series, names, start, end, other);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Panel that
        && start.equals(that.start)
        && end.equals(that.end)
        && settings.equals(that.settings)
        && series.equals(that.series);
  }

  @Override
  public int hashCode() {
    return 31 * (31 * names().hashCode() + start.hashCode()) + end.hashCode();
  }

  @Override
  public String toString() {
    return size() + " series, " + frequency().label() + " from " + start + " to " + end;
  }
}
