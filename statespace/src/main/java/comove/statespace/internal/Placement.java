package comove.statespace.internal;

import java.util.Arrays;

/**
 * Where a run of slots lies in the band, counted from its first slot and from some entry. Copies go
 * in the band's order, which the processor can prefetch.
 */
final class Placement {
  /** The slots that have no entry of their own, ascending. */
  final int[] others;

  private final int[] slots;
  private final int[] entries;

  /** Takes the entry of each slot, or −1. */
  Placement(int[] entryOf) {
    long[] keys = new long[entryOf.length];
    int placed = 0;
    for (int slot = 0; slot < keys.length; slot++) {
      keys[slot] = (long) entryOf[slot] << Integer.SIZE | slot;
      placed += entryOf[slot] >= 0 ? 1 : 0;
    }
    Arrays.sort(keys);
    others = new int[keys.length - placed];
    Arrays.setAll(others, at -> (int) keys[at]);
    slots = new int[placed];
    Arrays.setAll(slots, at -> (int) keys[others.length + at]);
    entries = new int[placed];
    Arrays.setAll(entries, at -> entryOf[slots[at]]);
  }

  void store(double[] values, int start, double[] band, int base) {
    for (int at = 0; at < slots.length; at++) {
      band[base + entries[at]] = values[start + slots[at]];
    }
  }

  void addFrom(double[] band, int base, double[] values, int start) {
    for (int at = 0; at < slots.length; at++) {
      values[start + slots[at]] += band[base + entries[at]];
    }
  }
}
