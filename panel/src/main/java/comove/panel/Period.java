package comove.panel;

import comove.panel.internal.Text;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A week, a month, a quarter, a half-year or a year, written {@code 2019-12-28}, {@code 2019-12},
 * {@code 2019Q4}, {@code 2019H2} or {@code 2019}.
 *
 * <p>A period and those before and after it make a <em>calendar</em>. Weeks may end on any day, and
 * longer periods in any month. A fiscal period, which ends in another month than the usual ones, is
 * written as its last month. A week counts as part of whatever period holds most of its days, so
 * months have four or five weeks.
 */
public final class Period implements Comparable<Period>, Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern FORM =
      Pattern.compile(
          "(?<year>\\d{4,5})(?:[-mM](?<month>0?[1-9]|1[0-2])(?:-(?<day>\\d\\d))?"
              + "|-?[qQ](?<quarter>[1-4])|-?[hH](?<half>[12]))?");

  private static final int WEEK = 7;

  /** The days from the middle of a week to its last. */
  private static final int HALF_WEEK = 3;

  /**
   * Day 2 of 1970, from 0, was a Saturday: the day on which weeks end unless they say otherwise.
   */
  private static final int SATURDAY = 2;

  private final Frequency frequency;

  /** Periods since the start of year 0, or weeks since that of 1970. */
  private final int index;

  /**
   * The months, or for a week the days, by which this ends before the usual period of its index.
   */
  private final int shift;

  private Period(Frequency frequency, int index, int shift) {
    this.frequency = frequency;
    this.index = index;
    this.shift = shift;
  }

  /** The period with this number, from 1, in its year. Weeks end on Saturday. */
  public static Period of(Frequency frequency, int year, int number) {
    if (number >= 1 && year >= -999_999 && year <= 999_999) {
      if (frequency == Frequency.WEEKLY) {
        Period week = of(Frequency.ANNUAL, year, 1).first(frequency).plus(Math.min(number, 54) - 1);
        if (week.year() == year) {
          return week;
        }
      } else if (number <= frequency.perYear()) {
        return new Period(frequency, year * frequency.perYear() + number - 1, 0);
      }
    }
    throw new InputException(
        "there is no " + frequency.label() + " period " + number + " in the year " + year);
  }

  /** The week that ends on this day, or the longer period that ends with this day's month. */
  public static Period ending(Frequency frequency, LocalDate day) {
    boolean weekly = frequency == Frequency.WEEKLY;
    int length = weekly ? WEEK : frequency.months();
    long beyond = weekly ? day.toEpochDay() - SATURDAY : month(day) - (length - 1);
    int shift = Math.floorMod(-beyond, length);
    return new Period(frequency, Math.toIntExact((beyond + shift) / length), shift);
  }

  /**
   * Reads {@code 2019-12}, {@code 2019Q4}, {@code 2019H2} or {@code 2019}, or a day such as {@code
   * 2019-12-28} as the week that ends on it.
   */
  public static Period parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new InputException(
          Text.quote(text) + " is not a period; write it as 2019-12, 2019Q4 or 2019");
    }
    int year = Integer.parseInt(form.group("year"));
    if (form.group("quarter") != null) {
      return of(Frequency.QUARTERLY, year, Integer.parseInt(form.group("quarter")));
    }
    if (form.group("half") != null) {
      return of(Frequency.HALF_YEARLY, year, Integer.parseInt(form.group("half")));
    }
    if (form.group("month") == null) {
      return of(Frequency.ANNUAL, year, 1);
    }
    int month = Integer.parseInt(form.group("month"));
    if (form.group("day") == null) {
      return of(Frequency.MONTHLY, year, month);
    }
    try {
      return ending(
          Frequency.WEEKLY, LocalDate.of(year, month, Integer.parseInt(form.group("day"))));
    } catch (DateTimeException e) {
      throw new InputException(Text.quote(text) + " is not a period: its month has no such day", e);
    }
  }

  /** The length of the period. */
  public Frequency frequency() {
    return frequency;
  }

  /** The calendar year in which the period ends, or that holds most of a week. */
  public int year() {
    return (int) Math.floorDiv(lastMonth(), 12);
  }

  /** The number of this period in its year, from 1. */
  public int number() {
    return weekly()
        ? (LocalDate.ofEpochDay(middleDay()).getDayOfYear() - 1) / WEEK + 1
        : Math.floorMod(index, frequency.perYear()) + 1;
  }

  /** The day on which the period starts. */
  public LocalDate firstDay() {
    return weekly() ? LocalDate.ofEpochDay(middleDay() - HALF_WEEK) : opening(firstMonth());
  }

  /** The day on which the period ends. */
  public LocalDate lastDay() {
    return plus(1).firstDay().minusDays(1);
  }

  /** Whether this is a quarter, a half-year or a year that ends in another month than is usual. */
  public boolean isFiscal() {
    return !weekly() && shift != 0;
  }

  /** Whether the other period is a whole number of these away. */
  public boolean sharesCalendar(Period other) {
    return frequency == other.frequency && shift == other.shift;
  }

  /** The period that many later, or earlier if the count is negative. */
  public Period plus(int periods) {
    return new Period(frequency, Math.addExact(index, periods), shift);
  }

  /** The count {@code n} for which {@code plus(n)} is the other period, of the same calendar. */
  public int until(Period other) {
    if (!sharesCalendar(other)) {
      throw new IllegalArgumentException(
          (this + " and " + other + " differ in ")
              + (other.frequency != frequency ? "frequency" : "calendar"));
    }
    return other.index - index;
  }

  /**
   * The first period of that frequency that overlaps this one, on the usual calendar; this period
   * itself if it has the frequency.
   */
  public Period first(Frequency target) {
    return target == frequency ? this : first(new Period(target, 0, 0));
  }

  /** The last period of that frequency that overlaps this one, as in {@link #first(Frequency)}. */
  public Period last(Frequency target) {
    return target == frequency ? this : last(new Period(target, 0, 0));
  }

  /**
   * The first period that overlaps this one, on the calendar of another, such as a series' start.
   */
  public Period first(Period calendar) {
    if (!calendar.weekly()) {
      return calendar.holding(firstMonth());
    }
    return calendar.weekOf(weekly() ? middleDay() : firstDay().toEpochDay() + HALF_WEEK);
  }

  /** The last period that overlaps this one, on the calendar of another. */
  public Period last(Period calendar) {
    if (!calendar.weekly()) {
      return calendar.holding(lastMonth());
    }
    return calendar.weekOf(weekly() ? middleDay() : lastDay().toEpochDay() - HALF_WEEK);
  }

  /** The latest period on that calendar that is over when this one is. */
  Period lastComplete(Period calendar) {
    return plus(1).first(calendar).plus(-1);
  }

  /** Whether each period of this calendar is made of whole periods of another. */
  boolean consistsOf(Period unit) {
    return unit.weekly()
        || (frequency.months() >= unit.frequency.months()
            && (shift - unit.shift) % unit.frequency.months() == 0);
  }

  /** The calendar in words, such as {@code annual, ending in March}. */
  public String calendar() {
    if (weekly()) {
      DayOfWeek day = lastDay().getDayOfWeek();
      return "weekly, ending on " + Text.capitalised(day.name());
    }
    if (!isFiscal()) {
      return frequency.label();
    }
    LocalDate first = of(Frequency.MONTHLY, 2000, 1).last(this).lastDay();
    return (frequency.label() + ", ending in " + Text.capitalised(first.getMonth().name()))
        + (frequency == Frequency.ANNUAL ? "" : " and so on");
  }

  private boolean weekly() {
    return frequency == Frequency.WEEKLY;
  }

  private Period holding(long month) {
    return new Period(frequency, (int) Math.floorDiv(month + shift, frequency.months()), shift);
  }

  private Period weekOf(long day) {
    return new Period(
        frequency, (int) Math.floorDiv(day - SATURDAY + shift + WEEK - 1, WEEK), shift);
  }

  private long middleDay() {
    return (long) index * WEEK + SATURDAY - shift - HALF_WEEK;
  }

  private long firstMonth() {
    return weekly()
        ? month(LocalDate.ofEpochDay(middleDay()))
        : (long) index * frequency.months() - shift;
  }

  private long lastMonth() {
    return firstMonth() + Math.max(0, frequency.months() - 1);
  }

  private static long month(LocalDate day) {
    return 12L * day.getYear() + day.getMonthValue() - 1;
  }

  private static LocalDate opening(long month) {
    return LocalDate.of((int) Math.floorDiv(month, 12), Math.floorMod(month, 12) + 1, 1);
  }

  /** Orders periods by their last day, and the shorter first among those that end together. */
  @Override
  public int compareTo(Period other) {
    int order =
        weekly() || other.weekly()
            ? lastDay().compareTo(other.lastDay())
            : Long.compare(lastMonth(), other.lastMonth());
    return order != 0 ? order : Integer.compare(frequency.months(), other.frequency.months());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Period that && sharesCalendar(that) && index == that.index;
  }

  @Override
  public int hashCode() {
    return 13 * index + frequency.months() + 31 * shift;
  }

  @Override
  public String toString() {
    if (isFiscal()) {
      return last(Frequency.MONTHLY).toString();
    }
    String year = Integer.toString(year());
    if (year() >= 0 && year.length() < 4) {
      year = "0".repeat(4 - year.length()) + year;
    }
    return switch (frequency) {
      case WEEKLY -> lastDay().toString();
      case MONTHLY -> year + (number() < 10 ? "-0" : "-") + number();
      case QUARTERLY -> year + "Q" + number();
      case HALF_YEARLY -> year + "H" + number();
      case ANNUAL -> year;
    };
  }
}
