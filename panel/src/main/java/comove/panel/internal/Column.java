package comove.panel.internal;

import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Period;
import comove.panel.Series;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The numbers of one series as a table has them: one for each slot of its timeline. */
final class Column {
  private static final double[] NONE = {};

  final String name;

  /** Where the series is named, for messages. */
  final String place;

  final Timeline timeline;

  /** Whether the table's rows are all this series' own, so that their spacing is its frequency. */
  final boolean wide;

  /** The file's own transformation code, and where it stands. */
  @Nullable SettingCell code;

  /** The series' title in its file; empty if it has none. */
  String label = "";

  /** What the column holds if that is no series, such as text. */
  @Nullable String aside;

  /** Whether a cell that is no number looks as if it were meant for one. */
  boolean garbled;

  /** The values of all vintages, in place of the column's own, in a real-time table. */
  @Nullable Revisions revisions;

  private double[] values = NONE;
  private int expected;
  private @Nullable Message fault;

  Column(String name, String place, Timeline timeline, boolean wide) {
    this.name = name;
    this.place = place;
    this.timeline = timeline;
    this.wide = wide;
  }

  /** Says how many slots to make room for, once there is a value. */
  void expect(int slots) {
    expected = slots;
  }

  private void reserve(int slots) {
    int old = values.length;
    if (slots > old) {
      values = Arrays.copyOf(values, slots);
      Arrays.fill(values, old, slots, Double.NaN);
    }
  }

  /** Takes these as the values of all slots, without a copy. */
  void take(double[] all) {
    values = all;
  }

  void set(int slot, double value) {
    roomFor(slot)[slot] = value;
  }

  /** The array of all slots, grown to hold this one, for the caller to fill. */
  double[] roomFor(int slot) {
    if (slot >= values.length) {
      reserve(slot < expected ? expected : slot + slot / 4 + 16);
    }
    return values;
  }

  double get(int slot) {
    return slot < values.length ? values[slot] : Double.NaN;
  }

  /** Starts a series on a range of slots. It shares the numbers, which must be complete. */
  Series.Builder series(String named, Period start, int from, int to) {
    boolean shared = from == 0 && to > values.length - values.length / 8;
    return RawValues.adopt(
        named, start, shared ? values : Arrays.copyOfRange(values, from, to), to - from);
  }

  /** Takes over these slots of another column of the same table, and its fault. */
  void absorb(Column other, BitSet slots) {
    slots.stream().forEach(slot -> set(slot, other.get(slot)));
    fault = fault == null ? other.fault : fault;
  }

  boolean isEmpty() {
    return Arrays.stream(values).allMatch(Double::isNaN);
  }

  private Column withoutValues(boolean wide) {
    Column column = new Column(name, place, timeline, wide);
    column.code = code;
    column.label = label;
    column.aside = aside;
    column.fault = fault;
    return column;
  }

  /** The column as it was known on a day, or else last. One without vintages is always itself. */
  Column asOf(@Nullable LocalDate day) {
    if (revisions == null) {
      return this;
    }
    Column column = withoutValues(wide);
    revisions.fill(column, day == null ? LocalDate.MAX : day);
    return column;
  }

  /**
   * A column for each frequency at which this one has values.
   *
   * @param lengths the {@linkplain Timeline#lengths lengths} of its timeline's periods
   */
  List<Column> unstacked(int[] lengths) {
    if (lengths.length == 1) {
      return List.of(this);
    }
    List<Column> parts = new ArrayList<>();
    for (int months : lengths) {
      Column part = withoutValues(false);
      for (int slot : timeline.order()) {
        if (Math.max(1, timeline.moment(slot).months()) == months && !Double.isNaN(get(slot))) {
          part.set(slot, get(slot));
        }
      }
      if (!part.isEmpty()) {
        parts.add(part);
      }
    }
    return parts.isEmpty() ? List.of(withoutValues(false)) : parts;
  }

  /** Frees the numbers, once a series has them. */
  void release() {
    values = NONE;
  }

  boolean isFaulty() {
    return fault != null;
  }

  /** Records the first fault, which matters only if the series is used. */
  void fault(Message message) {
    fault = fault == null ? message : fault;
  }

  void fault(String message) {
    fault(Message.of("%s", message));
  }

  void checkSound() {
    if (fault != null) {
      throw InputException.of("%s", fault);
    }
  }
}
