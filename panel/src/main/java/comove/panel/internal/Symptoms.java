package comove.panel.internal;

import comove.panel.Aggregation;
import comove.panel.Frequency;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Setting;
import comove.panel.Transformation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/**
 * Signs that a series is not what a model takes it for. Each test is strict, since a warning that
 * clean data get is soon ignored.
 */
public final class Symptoms {
  private static final int STRETCHES = 8;

  /** The share of its variance that lies between the stretches of a series with a trend. */
  private static final double TRENDING = 0.93;

  /** The share of its variance that the seasons of a seasonal series explain, and their least F. */
  private static final double SEASONAL = 0.2;

  private static final double LEAST_F = 10;

  /** An autocorrelation above which a series is more like a level than like a change. */
  private static final double PERSISTENT = 0.85;

  private Symptoms() {}

  /** Series in levels that rise or fall throughout the sample. */
  public static Optional<Message> trends(Panel panel) {
    List<String> names = new ArrayList<>();
    boolean positive = false;
    for (int i = 0; i < panel.size(); i++) {
      if (panel.series(i).transformation().differences() == 0) {
        double[] values = panel.values(i);
        if (trending(values, Samples.compact(values))) {
          positive |=
              names.isEmpty() && Arrays.stream(panel.series(i).values()).noneMatch(x -> x <= 0);
          names.add(panel.series(i).name());
        }
      }
    }
    if (names.isEmpty()) {
      return Optional.empty();
    }
    Transformation remedy = positive ? Transformation.LOG_DIFFERENCE : Transformation.DIFFERENCE;
    return Optional.of(
        Message.of(
            "a trend is left in %s, but this model takes each series back to its mean; model the"
                + " changes, as with %s",
            Text.list(names), Setting.TRANSFORM.to(names.get(0) + "=" + remedy.label())));
  }

  /** Whether the means of successive stretches all move one way, and are nearly all there is. */
  private static boolean trending(double[] values, int count) {
    if (count < 2 * STRETCHES) {
      return false;
    }
    int rises = 0;
    double before = 0;
    for (int s = 0, from = 0, to; s < STRETCHES; s++, from = to) {
      to = ((s + 1) * count + STRETCHES - 1) / STRETCHES;
      double mean = mean(values, from, to);
      rises += s > 0 && mean > before ? 1 : 0;
      before = mean;
      if (rises > 0 && rises < s) {
        return false;
      }
    }
    int[] stretch = new int[count];
    Arrays.setAll(stretch, t -> t * STRETCHES / count);
    return explained(values, count, stretch, STRETCHES) > TRENDING;
  }

  private static double mean(double[] values, int from, int to) {
    double sum = 0;
    for (int t = from; t < to; t++) {
      sum += values[t];
    }
    return sum / (to - from);
  }

  /** Series with a seasonal pattern and no seasonal means. */
  public static Optional<Message> seasons(Panel panel, Threads threads) {
    // Most series share a calendar, and so their season in each base period.
    Map<Period, int[]> calendars = new ConcurrentHashMap<>();
    IntPredicate test =
        i ->
            !panel.series(i).seasonal()
                && seasonal(
                    panel,
                    i,
                    calendars.computeIfAbsent(panel.period(i, 0), key -> seasonsOf(panel, i)));
    List<String> names =
        Arrays.stream(threads.select(panel.size(), test)).mapToObj(panel.names()::get).toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "there is a seasonal pattern in %s, which the factors would take for the business"
                    + " cycle; use adjusted data, or give each such series seasonal means, as with"
                    + " %s",
                Text.list(names), Setting.SEASONAL.to(names.get(0))));
  }

  /** Whether a series has a seasonal pattern. */
  public static boolean seasonal(Panel panel, int i) {
    return seasonal(panel, i, seasonsOf(panel, i));
  }

  /** The season of a series in each base period, from 0. */
  private static int[] seasonsOf(Panel panel, int i) {
    int[] seasons = new int[panel.length()];
    int most = panel.series(i).frequency().perYear();
    Arrays.setAll(seasons, t -> Math.min(most, panel.period(i, t).number()) - 1);
    return seasons;
  }

  private static boolean seasonal(Panel panel, int i, int[] calendar) {
    Frequency frequency = panel.series(i).frequency();
    int seasons = frequency.perYear();
    double[] values = panel.values(i);
    int[] season = new int[values.length];
    int count = 0;
    for (int t = 0; t < values.length; t++) {
      season[count] = calendar[t];
      values[count] = values[t];
      count += Samples.countOf(values[t]);
    }
    if (seasons < 2 || count < 3 * seasons) {
      return false;
    }
    // Slow movements can hide a pattern that the changes show.
    if (autocorrelation(values, count) > 0.5) {
      for (int t = count - 1; t > 0; t--) {
        values[t] -= values[t - 1];
      }
      values[0] = 0;
    }
    double share = explained(values, count, season, seasons);
    double f = share / (seasons - 1) * (count - seasons) / (1 - share);
    // With few seasons, a large F is less rare.
    return share > SEASONAL
        && f > LEAST_F * Math.max(1, 3.0 / (seasons - 1)) / Math.max(1, seasons / 12);
  }

  /** Low-frequency series that came as growth rates, and have the weights of a level by default. */
  static Optional<Message> growthRates(Panel panel, Predicate<Series> byDefault) {
    List<String> names = new ArrayList<>();
    for (int i = 0; i < panel.size(); i++) {
      Series one = panel.series(i);
      if (one.frequency() != panel.frequency()
          && one.transformation() == Transformation.LEVEL
          && byDefault.test(one)) {
        double[] values = Samples.known(one.values());
        if (Arrays.stream(values).anyMatch(x -> x < 0)
            && Arrays.stream(values).anyMatch(x -> x > 0)
            && autocorrelation(values, values.length) < PERSISTENT) {
          names.add(one.name());
        }
      }
    }
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "the weights of an average are used for %s; a growth rate on the period before needs"
                    + " %s, and one on the year before %s",
                Text.list(names),
                Setting.AGGREGATION.to(names.get(0) + "=" + Aggregation.MARIANO_MURASAWA.label()),
                Setting.AGGREGATION.to(names.get(0) + "=" + Aggregation.YEAR_ON_YEAR.label())));
  }

  /** The share of the variance of the first values that lies between their groups. */
  private static double explained(double[] values, int count, int[] group, int groups) {
    double mean = mean(values, 0, count);
    double[] sums = new double[groups];
    int[] counts = new int[groups];
    double total = 0;
    for (int t = 0; t < count; t++) {
      double centred = values[t] - mean;
      sums[group[t]] += centred;
      counts[group[t]]++;
      total += centred * centred;
    }
    double between = 0;
    for (int g = 0; g < groups; g++) {
      between += sums[g] * sums[g] / Math.max(1, counts[g]);
    }
    // The changes of a straight line differ by rounding alone.
    return total > 1e-20 * count * mean * mean ? Math.min(1, between / total) : 0;
  }

  private static double autocorrelation(double[] values, int count) {
    double mean = mean(values, 0, count);
    double across = 0;
    double squares = 0;
    double before = 0;
    for (int t = 0; t < count; t++) {
      double now = values[t] - mean;
      across += now * before;
      squares += now * now;
      before = now;
    }
    return across / squares;
  }
}
