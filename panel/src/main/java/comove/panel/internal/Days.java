package comove.panel.internal;

import comove.panel.Aggregation;
import comove.panel.Frequency;
import comove.panel.Period;
import comove.panel.Series;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The values of a daily or weekly column. The date of a week is its last day. */
final class Days {
  private static final int WEEK = 7;

  private final LocalDate[] dates;
  private final double[] values;
  private final @Nullable Period weeks;

  /** Takes at least one value, in time order. */
  Days(LocalDate[] dates, double[] values) {
    this.dates = dates;
    this.values = values;
    weeks = findWeeks();
  }

  /** The calendar of the values if they are weekly; otherwise null. */
  @Nullable Period weeks() {
    return weeks;
  }

  /**
   * Weekly values mostly follow each other by seven days. A holiday may move one by up to three, so
   * their weeks end on the commonest day, and no two values have the same nearest week.
   */
  private @Nullable Period findWeeks() {
    int[] counts = new int[WEEK];
    int usual = 0;
    int regular = 0;
    for (int k = 0; k < dates.length; k++) {
      usual = ++counts[weekday(k)] > counts[weekday(usual)] ? k : usual;
      regular += k > 0 && dates[k - 1].plusDays(WEEK).equals(dates[k]) ? 1 : 0;
    }
    Period calendar = Period.ending(Frequency.WEEKLY, dates[usual]);
    boolean weekly =
        (2 * regular >= dates.length - 1 || counts[weekday(usual)] == dates.length)
            && IntStream.range(1, dates.length)
                .noneMatch(k -> nearest(k, calendar).equals(nearest(k - 1, calendar)));
    return weekly ? calendar : null;
  }

  private int weekday(int k) {
    return dates[k].getDayOfWeek().getValue() - 1;
  }

  private Period nearest(int k, Period calendar) {
    return Period.ending(Frequency.WEEKLY, dates[k]).last(calendar);
  }

  /** The period of a calendar that holds a day. */
  private static Period holding(LocalDate day, Period calendar) {
    return calendar.frequency() == Frequency.WEEKLY
        ? Period.ending(Frequency.WEEKLY, day.plusDays(WEEK / 2)).last(calendar)
        : Period.ending(Frequency.MONTHLY, day).last(calendar);
  }

  /**
   * Starts a series of these weeks. Daily values are summed, or the last is taken, as the
   * aggregation says, and averaged otherwise. A first or last week that has fewer values than the
   * one beside it has no sum.
   */
  Series.Builder inWeeks(String name, Period calendar, @Nullable Aggregation aggregation) {
    Period[] own = new Period[dates.length];
    Arrays.setAll(own, k -> weeks == null ? holding(dates[k], calendar) : nearest(k, calendar));
    int length = own[0].until(own[own.length - 1]) + 1;
    double[] totals = new double[length];
    int[] counts = new int[length];
    for (int k = 0; k < own.length; k++) {
      int t = own[0].until(own[k]);
      totals[t] = values[k] + (aggregation == Aggregation.POINT ? 0 : totals[t]);
      counts[t]++;
    }
    for (int t = 0; t < length; t++) {
      int beside = length == 1 ? 0 : t == 0 ? counts[1] : t == length - 1 ? counts[t - 1] : 0;
      if (counts[t] == 0 || (aggregation == Aggregation.SUM && counts[t] < beside)) {
        totals[t] = Double.NaN;
      } else if (aggregation != Aggregation.SUM && aggregation != Aggregation.POINT) {
        totals[t] /= counts[t];
      }
    }
    return Series.builder(name, own[0], totals);
  }

  /**
   * Starts a series of sums over longer periods, with each week spread evenly over its days. Every
   * sum is scaled to a period of average length, since the 28 days of February would otherwise pass
   * for a slump. A period is missing unless all its days are covered.
   *
   * @param own the calendar of {@link #weeks}
   */
  Series.Builder spread(String name, Period own, Period calendar) {
    Period first = holding(nearest(0, own).firstDay(), calendar);
    ToIntFunction<LocalDate> place = day -> first.until(holding(day, calendar));
    double[] sums = new double[place.applyAsInt(nearest(dates.length - 1, own).lastDay()) + 1];
    int[] covered = new int[sums.length];
    for (int k = 0; k < dates.length; k++) {
      LocalDate opening = nearest(k, own).firstDay();
      for (int day = 0; day < WEEK; day++) {
        int t = place.applyAsInt(opening.plusDays(day));
        sums[t] += values[k];
        covered[t]++;
      }
    }
    for (int t = 0; t < sums.length; t++) {
      Period period = first.plus(t);
      boolean whole = period.firstDay().plusDays(covered[t]).isAfter(period.lastDay());
      sums[t] =
          whole ? sums[t] / covered[t] * period.frequency().lengthIn(Frequency.WEEKLY) : Double.NaN;
    }
    return Series.builder(name, first, sums);
  }
}
