package comove.panel.internal;

import comove.panel.InputException;
import comove.panel.Message;
import java.util.Arrays;
import java.util.BitSet;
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

  private double[] values = NONE;
  private @Nullable Message fault;

  Column(String name, String place, Timeline timeline, boolean wide) {
    this.name = name;
    this.place = place;
    this.timeline = timeline;
    this.wide = wide;
  }

  void reserve(int slots) {
    int old = values.length;
    if (slots > old) {
      values = Arrays.copyOf(values, slots);
      Arrays.fill(values, old, slots, Double.NaN);
    }
  }

  void set(int slot, double value) {
    if (slot >= values.length) {
      reserve(slot + slot / 4 + 16);
    }
    values[slot] = value;
  }

  double get(int slot) {
    return slot < values.length ? values[slot] : Double.NaN;
  }

  /** Takes over these slots of another column of the same table, and its fault. */
  void absorb(Column other, BitSet slots) {
    slots.stream().forEach(slot -> set(slot, other.get(slot)));
    fault = fault == null ? other.fault : fault;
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
