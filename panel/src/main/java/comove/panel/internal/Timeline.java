package comove.panel.internal;

import comove.panel.InputException;
import comove.panel.internal.Stamps.Kind;
import comove.panel.internal.Stamps.Stamp;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The dates of a table, each in a numbered slot. A {@link DateReading} says what they mean. */
final class Timeline {
  /** A few dates that lie so many years from all the others are taken for a mistake. */
  private static final int FAR = 50;

  private final Table table;
  private final String column;
  private final List<Entry> entries = new ArrayList<>();
  private Moment[] moments = {};
  private int[] order = {};
  private int step;

  record Entry(Stamp stamp, String text, long line) {}

  /**
   * A day or a whole period.
   *
   * @param month the first month, counted from January of year 0
   * @param day of the month; 0 for a whole period
   * @param months the length of a whole period; 0 for a day
   */
  record Moment(int month, int day, int months) {
    static Moment of(LocalDate day) {
      return new Moment(12 * day.getYear() + day.getMonthValue() - 1, day.getDayOfMonth(), 0);
    }

    int rank() {
      return (month * 32 + day) * 13 + months;
    }

    LocalDate date() {
      return LocalDate.of(month / 12, month % 12 + 1, Math.max(1, day));
    }

    String text() {
      return switch (months) {
        case 0 -> date().toString();
        case 1 -> date().toString().substring(0, 7);
        default -> month / 12 + (months == 3 ? "Q" : "H") + (month % 12 / months + 1);
      };
    }
  }

  /** Says that a column's numbers are perhaps no dates at all. */
  static final class Undated extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final InputException refusal;

    Undated(InputException refusal) {
      super(refusal);
      this.refusal = refusal;
    }
  }

  Timeline(Table table, String column) {
    this.table = table;
    this.column = column;
  }

  /** Adds a date and returns its slot. */
  int add(Stamp stamp, String text, long line) {
    entries.add(new Entry(stamp, text, line));
    return entries.size() - 1;
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  Moment moment(int slot) {
    return moments[slot];
  }

  /** The last day that a slot's date stands for. */
  LocalDate lastDay(int slot) {
    if (moments[slot].months() > 0) {
      return moments[slot].date().plusMonths(moments[slot].months()).minusDays(1);
    }
    return moments[slot].date().plusDays(entries.get(slot).stamp().kind() == Kind.WEEK ? 3 : 0);
  }

  /** The slots from the earliest to the latest. The array is shared. */
  int[] order() {
    return order;
  }

  /** The months from each slot to the next, if they are always as many; otherwise 0. */
  int step() {
    return step;
  }

  /** Where a slot's date stands, for messages. */
  String place(int slot) {
    return table.place(entries.get(slot).line(), column);
  }

  String quote(int slot) {
    return Text.quote(entries.get(slot).text());
  }

  /** A slot's date and line, for messages. */
  String describe(int slot) {
    return quote(slot) + " in line " + entries.get(slot).line();
  }

  /** Refuses a date that comes twice, however it is spelt. */
  void checkDistinct() {
    for (int k = 1; k < order.length; k++) {
      if (moments[order[k]].rank() == moments[order[k - 1]].rank()) {
        throw new InputException(
            (place(order[k]) + ": the date " + quote(order[k]) + " repeats ")
                + (describe(order[k - 1]) + "; keep one row for each date"));
      }
    }
  }

  /** Refuses the first or the last few dates if they lie far from all the others. */
  void checkNear() {
    int count = order.length;
    for (int k = 1; k < count; k++) {
      int gap = moments[order[k]].month() - moments[order[k - 1]].month();
      int rest = moments[order[count - 1]].month() - moments[order[0]].month() - gap;
      int few = Math.min(k, count - k);
      if (gap > 12 * FAR && gap > rest && 4 * few < count) {
        int stray = order[few == k ? k - 1 : k];
        throw new InputException(
            (place(stray) + ": " + quote(stray) + " lies " + gap / 12 + " years from the other")
                + " dates; correct it, or remove the row");
      }
    }
  }

  /** The lengths in months of the periods that the dates name; a day counts as a month. */
  int[] lengths() {
    List<Integer> lengths = new ArrayList<>();
    for (Moment moment : moments) {
      if (!lengths.contains(Math.max(1, moment.months()))) {
        lengths.add(Math.max(1, moment.months()));
      }
    }
    return lengths.stream().mapToInt(months -> months).toArray();
  }

  /**
   * Gives every slot its moment.
   *
   * @param labelled whether the header says that this is a column of dates
   */
  void resolve(Request request, boolean labelled, Messages notes) {
    if (entries.isEmpty()) {
      throw new InputException(table.name() + " has a header but no dated row with values");
    }
    moments = new DateReading(this, table, entries).moments(request, labelled, notes);
    Integer[] slots = new Integer[moments.length];
    Arrays.setAll(slots, slot -> slot);
    Arrays.sort(slots, Comparator.comparingInt(slot -> moments[slot].rank()));
    order = Arrays.stream(slots).mapToInt(slot -> slot).toArray();
    step = moments.length > 1 ? Math.max(0, moments[1].month() - moments[0].month()) : 0;
    for (int slot = 2; slot < moments.length; slot++) {
      step = moments[slot].month() - moments[slot - 1].month() == step ? step : 0;
    }
  }
}
