package comove.panel.internal;

import comove.panel.DateCode;
import comove.panel.DateOrder;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Setting;
import comove.panel.internal.Stamps.Kind;
import comove.panel.internal.Stamps.Stamp;
import comove.panel.internal.Timeline.Entry;
import comove.panel.internal.Timeline.Moment;
import comove.panel.internal.Timeline.Undated;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides from a whole column of dates what one cell leaves open: day or month first, the century,
 * month or quarter, year or serial number.
 */
final class DateReading {
  /** Without its century, the latest year is taken to lie in the hundred from this one. */
  private static final int FIRST_LATEST_YEAR = 1950;

  private final Timeline timeline;
  private final Table table;
  private final List<Entry> entries;
  private DoubleFunction<Moment> numbers = DateReading::year;

  /** For a timeline's own entries, whose stamps it may replace. */
  DateReading(Timeline timeline, Table table, List<Entry> entries) {
    this.timeline = timeline;
    this.table = table;
    this.entries = entries;
  }

  /**
   * The moment of each slot.
   *
   * @param labelled whether the header says that this is a column of dates
   */
  Moment[] moments(Request request, boolean labelled, Messages notes) {
    joinSplitYears(notes);
    int numberedMonths = numberedMonths(request.dateCode, notes);
    numbers = readNumbers(request.dateCode, labelled, notes);
    DateOrder dateOrder = chooseOrder(request.dateOrder);
    Stamp[] stamps = ordered(dateOrder);
    int abbreviated = firstAbbreviated(stamps);
    Moment[] moments = moments(stamps, numberedMonths);
    if (abbreviated >= 0) {
      notes.add(
          (table.name() + " has years of two digits; " + timeline.quote(abbreviated))
              + (" was read as in " + moments[abbreviated].month() / 12));
    }
    return moments;
  }

  /** Years such as 2007/08 look like months, but that each ends with the number of the next. */
  private void joinSplitYears(Messages notes) {
    int sure = first(Kind.SPLIT_YEAR);
    boolean all =
        entries.stream()
            .map(Entry::stamp)
            .allMatch(
                stamp ->
                    stamp.kind() == Kind.SPLIT_YEAR
                        || (stamp.kind() == Kind.MONTH && stamp.b() == (stamp.a() + 1) % 100));
    if (sure >= 0 && !all) {
      throw new InputException(
          timeline.place(sure) + ": " + Outline.notADate(entries.get(sure).text()));
    }
    if (all && (sure >= 0 || entries.size() > 2)) {
      entries.replaceAll(
          entry ->
              new Entry(
                  new Stamp(Kind.NUMBER, 0, 0, 0, entry.stamp().a() + 1),
                  entry.text(),
                  entry.line()));
      notes.say(
          "%s has fiscal years such as %s, each read as the year in which it ends; give their last"
              + " month with %s",
          table.name(), timeline.quote(0), Setting.YEAR_END.to("*=March"));
    }
  }

  private int first(Kind kind) {
    for (int slot = 0; slot < entries.size(); slot++) {
      if (entries.get(slot).stamp().kind() == kind) {
        return slot;
      }
    }
    return -1;
  }

  /** The months in a period such as 2020:1 or 202001: quarters if several years count to four. */
  private int numberedMonths(@Nullable DateCode option, List<String> notes) {
    int first = Math.max(first(Kind.NUMBERED), first(Kind.COMPACT));
    if (first < 0) {
      return 1;
    }
    Set<Integer> counts = new HashSet<>();
    Set<Integer> years = new HashSet<>();
    for (Entry entry : entries) {
      if (List.of(Kind.NUMBERED, Kind.COMPACT, Kind.MONTH).contains(entry.stamp().kind())) {
        counts.add(entry.stamp().b());
        years.add(entry.stamp().a());
      }
    }
    int highest = counts.stream().max(Comparator.naturalOrder()).orElseThrow();
    if (highest > 4 || option == DateCode.YEAR_MONTH) {
      return 1;
    }
    if (option == DateCode.YEAR_QUARTER) {
      return 3;
    }
    if (first(Kind.NUMBERED) < 0) {
      boolean quarters = years.size() > 1 && highest == 4 && counts.size() > 2;
      if (quarters) {
        notes.add(
            table.name()
                + ": dates such as "
                + timeline.quote(first)
                + " count to 4, so are quarters");
      }
      return quarters ? 3 : 1;
    }
    if (years.size() == 1 || highest == 2 || highest == 3) {
      throw InputException.of(
          "%s: %s may be a month or a quarter; add %s or %s",
          timeline.place(first),
          timeline.quote(first),
          Setting.DATE_CODE.to(DateCode.YEAR_MONTH),
          Setting.DATE_CODE.to(DateCode.YEAR_QUARTER));
    }
    return highest == 4 ? 3 : 12;
  }

  private static Moment year(double number) {
    return new Moment(12 * (int) number, 0, 12);
  }

  /** Bare numbers may be anything, so their spacing, their header or an option must say what. */
  private DoubleFunction<Moment> readNumbers(
      @Nullable DateCode option, boolean labelled, List<String> notes) {
    double[] column =
        entries.stream()
            .filter(entry -> entry.stamp().kind() == Kind.NUMBER)
            .mapToDouble(entry -> entry.stamp().number())
            .toArray();
    NumericDates dates = new NumericDates(column);
    if (column.length == 0 || (dates.areYears() && (option == null || column[0] < 3000))) {
      return DateReading::year;
    }
    int first = first(Kind.NUMBER);
    List<DateCode> codes =
        option != null && dates.allows(option) ? List.of(option) : dates.likeliest(labelled);
    if (codes.size() != 1 || (codes.get(0) != option && dates.mayCountRows())) {
      throw undecided(first, dates, codes);
    }
    DateCode code = codes.get(0);
    DoubleFunction<Moment> reading = number -> Objects.requireNonNull(dates.read(code, number));
    notes.add(
        (table.name() + " has dates as " + (code == DateCode.EXCEL ? "spreadsheet serial " : ""))
            + ("numbers; "
                + timeline.quote(first)
                + " was read as "
                + reading.apply(column[0]).text()));
    return reading;
  }

  private Undated undecided(int first, NumericDates dates, List<DateCode> codes) {
    Message undated =
        Message.of("if the table has no dates, give its first with %s", Setting.FIRST_DATE);
    if (codes.isEmpty()) {
      return new Undated(
          InputException.of(
              "%s: the numbers from %s on do not look like dates; head the column of dates \"date\","
                  + " or, %s",
              timeline.place(first), timeline.quote(first), undated));
    }
    Message choices = Message.of("");
    for (DateCode code : codes) {
      Moment moment = Objects.requireNonNull(dates.read(code, entries.get(first).stamp().number()));
      String or = code == codes.get(0) ? "" : ", or ";
      choices = Message.of("%s%s%s for %s", choices, or, Setting.DATE_CODE.to(code), moment.text());
    }
    InputException refusal =
        InputException.of(
            "%s: %s can be read in more than one way; add %s%s",
            timeline.place(first),
            timeline.quote(first),
            choices,
            dates.mayCountRows() ? Message.of("; %s", undated) : "");
    if (!dates.mayCountRows()) {
      throw refusal;
    }
    return new Undated(refusal);
  }

  /** The stamp with day, month and year in their places; null if the order is impossible. */
  private static @Nullable Stamp ordered(Stamp stamp, DateOrder order) {
    if (stamp.kind() != Kind.UNORDERED && stamp.kind() != Kind.DOTTED) {
      return stamp;
    }
    Stamp day =
        switch (order) {
          case MDY -> new Stamp(Kind.DAY, stamp.c(), stamp.a(), stamp.b());
          case DMY -> new Stamp(Kind.DAY, stamp.c(), stamp.b(), stamp.a());
          case YMD -> new Stamp(Kind.DAY, stamp.a(), stamp.b(), stamp.c());
        };
    return Stamps.isDay(day.a(), day.b(), day.c()) ? day : null;
  }

  private Stamp[] ordered(DateOrder order) {
    return entries.stream().map(entry -> ordered(entry.stamp(), order)).toArray(Stamp[]::new);
  }

  private int firstImpossible(DateOrder order) {
    for (int slot = 0; slot < entries.size(); slot++) {
      if (ordered(entries.get(slot).stamp(), order) == null) {
        return slot;
      }
    }
    return -1;
  }

  private DateOrder chooseOrder(@Nullable DateOrder option) {
    int first = Math.max(first(Kind.UNORDERED), first(Kind.DOTTED));
    if (first < 0) {
      return DateOrder.YMD;
    }
    List<DateOrder> possible = new ArrayList<>(List.of(DateOrder.values()));
    possible.removeIf(order -> firstImpossible(order) >= 0);
    if (possible.isEmpty()) {
      int monthFirst = firstImpossible(DateOrder.MDY);
      int dayFirst = firstImpossible(DateOrder.DMY);
      int late = Math.max(monthFirst, dayFirst);
      throw new InputException(
          (timeline.place(late)
                  + ": "
                  + timeline.quote(late)
                  + " has day and month in another order than ")
              + (timeline.describe(Math.min(monthFirst, dayFirst))
                  + "; write all dates in one way"));
    }
    if (possible.size() == 1) {
      return possible.get(0);
    }
    if (option != null && possible.contains(option)) {
      return option;
    }
    if (first(Kind.UNORDERED) < 0 && possible.contains(DateOrder.DMY)) {
      // 02.01.1959 is month first only if that alone gives one date a month.
      possible.removeIf(
          o -> o != DateOrder.DMY && regularity(o) <= Math.max(1, regularity(DateOrder.DMY)));
    }
    Map<DateOrder, Integer> scores = new EnumMap<>(DateOrder.class);
    possible.forEach(order -> scores.put(order, regularity(order)));
    int best = scores.values().stream().reduce(0, Math::max);
    possible.removeIf(order -> scores.getOrDefault(order, 0) < best);
    for (DateOrder order : possible.subList(1, possible.size())) {
      if (!sameSeries(days(order), days(possible.get(0)))) {
        throw InputException.of(
            "%s: dates such as %s can be read in two orders; add %s or %s",
            timeline.place(first),
            timeline.quote(first),
            Setting.DATE_ORDER.to(possible.get(0)),
            Setting.DATE_ORDER.to(order));
      }
    }
    return possible.get(0);
  }

  private Moment[] days(DateOrder order) {
    return moments(ordered(order), 1);
  }

  /** 2 if there is one date a month over several years, plus 1 if the dates are sorted. */
  private int regularity(DateOrder order) {
    Moment[] days = days(order);
    BitSet months = new BitSet();
    Set<Integer> distinct = new HashSet<>(2 * days.length);
    boolean severalYears = false;
    boolean rising = true;
    boolean falling = true;
    for (int slot = 0; slot < days.length; slot++) {
      months.set(days[slot].month());
      distinct.add(days[slot].rank());
      severalYears |= days[slot].month() / 12 != days[0].month() / 12;
      rising &= slot == 0 || days[slot].rank() >= days[slot - 1].rank();
      falling &= slot == 0 || days[slot].rank() <= days[slot - 1].rank();
    }
    // A stray date should be reported as one, and not turn months into days.
    boolean monthly = severalYears && 10L * months.cardinality() >= 9L * distinct.size();
    return (monthly ? 2 : 0) + (rising || falling ? 1 : 0);
  }

  /** Whether two readings give the same months, or the same years of annual data. */
  private static boolean sameSeries(Moment[] a, Moment[] b) {
    boolean months = true;
    boolean years = true;
    for (int slot = 0; slot < a.length; slot++) {
      months &= a[slot].month() == b[slot].month();
      years &= a[slot].month() / 12 == b[slot].month() / 12;
      years &=
          (a[slot].month() - a[0].month()) % 12 == 0 && (b[slot].month() - b[0].month()) % 12 == 0;
    }
    return months || years;
  }

  private static int firstAbbreviated(Stamp[] stamps) {
    for (int slot = 0; slot < stamps.length; slot++) {
      if (stamps[slot].a() < 100 && stamps[slot].kind() != Kind.NUMBER) {
        return slot;
      }
    }
    return -1;
  }

  /** The latest year of two digits is the one before the widest gap in the century. */
  private static int latestYear(Stamp[] stamps) {
    int[] years =
        Arrays.stream(stamps)
            .filter(stamp -> stamp.kind() != Kind.NUMBER)
            .mapToInt(Stamp::a)
            .filter(a -> a < 100)
            .sorted()
            .toArray();
    int latest = 0;
    int widest = 0;
    for (int k = 0; k < years.length; k++) {
      int gap = (k + 1 < years.length ? years[k + 1] : years[0] + 100) - years[k];
      if (gap > widest) {
        widest = gap;
        latest = years[k];
      }
    }
    return FIRST_LATEST_YEAR + Math.floorMod(latest - FIRST_LATEST_YEAR, 100);
  }

  private Moment[] moments(Stamp[] stamps, int numberedMonths) {
    int latest = firstAbbreviated(stamps) < 0 ? 0 : latestYear(stamps);
    Moment[] result = new Moment[stamps.length];
    for (int slot = 0; slot < stamps.length; slot++) {
      Stamp stamp = stamps[slot];
      int year = stamp.a() < 100 ? latest - Math.floorMod(latest - stamp.a(), 100) : stamp.a();
      int months =
          switch (stamp.kind()) {
            case MONTH -> 1;
            case QUARTER -> 3;
            case HALF -> 6;
            case NUMBERED, COMPACT -> numberedMonths;
            default -> 0;
          };
      if (stamp.kind() == Kind.NUMBER) {
        result[slot] = numbers.apply(stamp.number());
      } else if (months == 0 && !Stamps.isDay(year, stamp.b(), stamp.c())) {
        throw new InputException(
            timeline.place(slot) + ": " + timeline.quote(slot) + " is no day in " + year);
      } else {
        result[slot] =
            new Moment(12 * year + (stamp.b() - 1) * Math.max(1, months), stamp.c(), months);
      }
    }
    return result;
  }
}
