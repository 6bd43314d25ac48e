package comove.cuda.internal;

/**
 * How much work one launch may have. A device that drives a display has a watchdog, which ends any
 * launch after about two seconds and spoils the context. So work is cut to last half a second on
 * the slowest kind of card. Without a watchdog the limit only keeps an interruption prompt.
 *
 * <p>A caller whose launches can be long states the cost of a block by {@link #seconds}, and asks
 * for the {@link #blocks} or the {@link #steps} of a launch. The cut must not change its results.
 */
final class Pace {
  /** The system property that replaces the limit, in milliseconds. */
  static final String PROPERTY = "comove.cuda.launchMillis";

  private static final int WATCHED_MILLIS = 500;
  private static final int UNWATCHED_MILLIS = 8000;

  /** A quarter of what a consumer card's multiprocessor does in double precision, at 1 GHz. */
  private static final double FLOPS_PER_SECOND = 1e9;

  private static final double SECONDS_PER_BARRIER = 1e-6;

  private final int multiprocessors;
  private final double limit;

  Pace(int multiprocessors, boolean watchdog) {
    this.multiprocessors = multiprocessors;
    String millis = System.getProperty(PROPERTY);
    if (millis != null && !millis.matches("[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException(
          PROPERTY + " must be a positive whole number, not \"" + millis + "\"");
    }
    int usual = watchdog ? WATCHED_MILLIS : UNWATCHED_MILLIS;
    limit = (millis == null ? usual : Integer.parseInt(millis)) / 1e3;
  }

  /** The longest that a block should take, with so many flops in all and barriers in sequence. */
  static double seconds(double flops, double barriers) {
    return flops / FLOPS_PER_SECOND + barriers * SECONDS_PER_BARRIER;
  }

  /** Whether a block of so many seconds may run at all. */
  boolean allows(double seconds) {
    return seconds <= limit;
  }

  /** How many blocks of so many seconds a launch may have: from 1 to {@code most}. */
  int blocks(double seconds, int most) {
    return within(multiprocessors * Math.max(1, Math.floor(limit / seconds)), most);
  }

  /** How many steps of so many seconds each of the blocks may take: from 1 to {@code most}. */
  int steps(double seconds, int blocks, int most) {
    return within(limit / seconds / Math.ceil((double) blocks / multiprocessors), most);
  }

  /** How many parts of so many flops a call to cuBLAS may have: from 1 to {@code most}. */
  int parts(double flops, int most) {
    return within(limit * multiprocessors / seconds(flops, 0), most);
  }

  private static int within(double count, int most) {
    return (int) Math.max(1, Math.min(most, count));
  }
}
