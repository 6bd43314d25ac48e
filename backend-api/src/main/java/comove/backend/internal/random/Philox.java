package comove.backend.internal.random;

/**
 * The random numbers of one replication: Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011).
 *
 * <p>Every number is a function of its address, so any thread, machine or GPU finds the same one:
 *
 * <pre>
 * key     = (low 32 bits of the seed, high 32 bits of the seed)
 * counter = (block, purpose, replication, 0)
 * </pre>
 *
 * <p>Word n of a purpose is output {@code n % 4} of block {@code n / 4}. Counters whose last word
 * is not zero belong to {@link Streams}.
 */
public final class Philox {
  /** The purpose of the words that resample residuals. */
  public static final int RESAMPLING = 0;

  /** The purpose of the normal deviates that start a path. */
  public static final int START = 1;

  /** The first of the purposes that draw a panel's errors, one for each series or cluster. */
  public static final int ERRORS = 1 << 16;

  private static final long MULTIPLIER_0 = 0xD2511F53L;
  private static final long MULTIPLIER_1 = 0xCD9E8D57L;
  private static final int KEY_STEP_0 = 0x9E3779B9;
  private static final int KEY_STEP_1 = 0xBB67AE85;
  private static final int ROUNDS = 10;

  private Philox() {}

  /** Writes words 0 to {@code count - 1}, and up to three more: {@code out} needs room for them. */
  public static void words(long seed, int replication, int purpose, int count, int[] out) {
    for (int at = 0; at < count; at += 4) {
      block(seed, at / 4, purpose, replication, 0, out, at);
    }
  }

  /** An index below {@code size}: the high half of the unsigned product of the two. */
  public static int index(int word, int size) {
    return (int) ((Integer.toUnsignedLong(word) * size) >>> 32);
  }

  /**
   * Standard normal deviate n, {@code sqrt(-2 ln u) cos(2 pi v)}, where u comes from outputs 0 and
   * 1 of block n and v from outputs 2 and 3. Each is {@code (m + 0.5) / 2^52}, for m the top 52
   * bits of its two words, the earlier word being the more significant.
   */
  public static double normal(long seed, int replication, int purpose, int n) {
    int[] words = new int[4];
    block(seed, n, purpose, replication, 0, words, 0);
    double radius = Math.sqrt(-2 * StrictMath.log(uniform(words[0], words[1])));
    return radius * StrictMath.cos(2 * Math.PI * uniform(words[2], words[3]));
  }

  private static double uniform(int high, int low) {
    long bits = ((long) high << 32) | Integer.toUnsignedLong(low);
    return ((double) (bits >>> 12) + 0.5) * 0x1p-52;
  }

  /** Writes the four outputs of the counter (c0, c1, c2, c3). */
  static void block(long key, int c0, int c1, int c2, int c3, int[] out, int at) {
    int key0 = (int) key;
    int key1 = (int) (key >>> 32);
    for (int round = 0; round < ROUNDS; round++) {
      long product0 = MULTIPLIER_0 * Integer.toUnsignedLong(c0);
      long product1 = MULTIPLIER_1 * Integer.toUnsignedLong(c2);
      c0 = (int) (product1 >>> 32) ^ c1 ^ key0;
      c1 = (int) product1;
      c2 = (int) (product0 >>> 32) ^ c3 ^ key1;
      c3 = (int) product0;
      key0 += KEY_STEP_0;
      key1 += KEY_STEP_1;
    }
    out[at] = c0;
    out[at + 1] = c1;
    out[at + 2] = c2;
    out[at + 3] = c3;
  }
}
