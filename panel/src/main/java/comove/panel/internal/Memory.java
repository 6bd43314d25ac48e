package comove.panel.internal;

import comove.panel.InputException;

/** Refuses data that the heap cannot hold, with an estimate where there is one. */
public final class Memory {
  /** The most base periods in a panel. */
  public static final int MOST_PERIODS = 1_000_000;

  /** The objects, names and index entries of one series while it is read. */
  private static final int BYTES_PER_SERIES = 600;

  private static final String REMEDY = "give Java more with -Xmx, or read fewer with FILE#A,B";

  private Memory() {}

  static void require(String file, long series, long periods) {
    long needed = series * (Double.BYTES * periods + BYTES_PER_SERIES);
    if (needed > Runtime.getRuntime().maxMemory()) {
      throw new InputException(
          (file + ": " + series + " series of about " + periods + " periods need ")
              + ((needed >> 20) + " MB, and " + limit() + "; " + REMEDY));
    }
  }

  static InputException exhausted(OutOfMemoryError cause) {
    return new InputException("the series do not fit in memory: " + limit() + "; " + REMEDY, cause);
  }

  private static String limit() {
    return "Java may use " + (Runtime.getRuntime().maxMemory() >> 20) + " MB";
  }
}
