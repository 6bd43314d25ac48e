package comove.statespace.internal;

import java.util.Arrays;

/** Collects the distinct sparse links of a group, and then numbers them in time order. */
final class SparseLinks {
  /** For each period, the gaps of the links that end in it. */
  private final int[][] gaps;

  private final int[] firstLink;
  private int size;

  SparseLinks(int periods) {
    gaps = new int[periods][];
    Arrays.fill(gaps, new int[0]);
    firstLink = new int[periods];
  }

  void add(int period, int gap) {
    int place = place(period, gap);
    if (place == gaps[period].length) {
      gaps[period] = Arrays.copyOf(gaps[period], place + 1);
      gaps[period][place] = gap;
      size++;
    }
  }

  int size() {
    return size;
  }

  /** Numbers the links from {@code first} on, and writes the period and gap of each. */
  void number(int first, int[] linkPeriod, int[] linkGap) {
    for (int t = 0, link = first; t < gaps.length; t++) {
      firstLink[t] = link;
      for (int gap : gaps[t]) {
        linkPeriod[link] = t;
        linkGap[link++] = gap;
      }
    }
  }

  /** The number of a link that was added, once they are numbered. */
  int link(int period, int gap) {
    return firstLink[period] + place(period, gap);
  }

  private int place(int period, int gap) {
    int place = 0;
    while (place < gaps[period].length && gaps[period][place] != gap) {
      place++;
    }
    return place;
  }
}
