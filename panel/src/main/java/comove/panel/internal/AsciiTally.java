package comove.panel.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Checks that text is ASCII and counts its lines, eight bytes at a time. */
final class AsciiTally {
  /** The most bytes in one call. */
  static final int BLOCK = 1 << 16;

  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long HIGH_BITS = EACH_BYTE << 7;

  private final long[] words = new long[BLOCK / Long.BYTES];
  private long feeds;
  private long returns;

  /**
   * Takes the first bytes of an array, and overwrites the next eight. Returns whether they are all
   * ASCII, and none is zero.
   */
  boolean add(byte[] bytes, int count) {
    Arrays.fill(bytes, count, count + Long.BYTES, (byte) ' ');
    int length = (count + Long.BYTES - 1) / Long.BYTES;
    ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).asLongBuffer().get(words, 0, length);
    long others = 0;
    for (int at = 0; at < length; at++) {
      long word = words[at];
      others |= word | zeros(word);
      feeds += Long.bitCount(zeros(word ^ ('\n' * EACH_BYTE)));
      returns += Long.bitCount(zeros(word ^ ('\r' * EACH_BYTE)));
    }
    return (others & HIGH_BITS) == 0;
  }

  /** The high bit of each byte that is zero, among bytes below 128. */
  private static long zeros(long word) {
    return ~(word + ~HIGH_BITS) & HIGH_BITS;
  }

  /** The number of line ends, whichever byte makes them. */
  long lineEnds() {
    return Math.max(feeds, returns);
  }
}
