package comove.panel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * Reads a line of plain numbers from its bytes, eight digits at a time. It gives what {@link
 * Numbers} would, or gives up: on groups of thousands, flags, quotes or blanks after a number.
 */
final class PlainLine {
  /** The bytes beyond a line's end that must exist, whatever they hold. */
  static final int SLACK = 2 * Long.BYTES;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long HIGH_BITS = EACH_BYTE << 7;
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  /** The digits that a long always holds. */
  private static final int MOST_DIGITS = 18;

  private static final long[] TENS = new long[MOST_DIGITS + 1];

  /** ⌊2ˢ / 10ᵏ⌋ for the s that gives it 63 bits, and that s. */
  private static final long[] TENTHS = new long[TENS.length];

  private static final int[] SHIFTS = new int[TENS.length];

  static {
    for (int k = 0; k < TENS.length; k++) {
      BigInteger power = BigInteger.TEN.pow(k);
      TENS[k] = power.longValueExact();
      SHIFTS[k] = Long.SIZE - 2 + power.subtract(BigInteger.ONE).bitLength();
      TENTHS[k] = BigInteger.ONE.shiftLeft(SHIFTS[k]).divide(power).longValueExact();
    }
  }

  private final byte[] text;
  private final char delimiter;

  /** The decimal mark; no byte has this value while the mark is unknown. */
  private final int mark;

  private final byte[][] markers;

  PlainLine(byte[] text, char delimiter, Numbers numbers) {
    this.text = text;
    this.delimiter = delimiter;
    mark =
        numbers.mark() == Numbers.UNKNOWN || numbers.mark() == delimiter
            ? Integer.MAX_VALUE
            : numbers.mark();
    markers = numbers.words().stream().map(word -> word.getBytes(UTF_8)).toArray(byte[][]::new);
  }

  /** The first line feed in a range of bytes, or the range's end. */
  static int feed(byte[] text, int from, int to) {
    for (int at = from; at < to; at += Long.BYTES) {
      long word = (long) WORDS.get(text, at) ^ ('\n' * EACH_BYTE);
      long zeros = (word - EACH_BYTE) & ~word & HIGH_BITS;
      if (zeros != 0) {
        return Math.min(to, at + Long.numberOfTrailingZeros(zeros) / Byte.SIZE);
      }
    }
    return to;
  }

  /**
   * Overwrites {@code out} from a cell on with the cells between two places in the text, of which
   * the second ends the line. Returns whether they are all plain, and fill it exactly.
   */
  boolean read(int start, int to, double[] out, int first) {
    int at = start;
    for (int cell = first; cell < out.length; cell++) {
      if (at > to) {
        return false;
      }
      // Columns of a fixed width are padded on the left. A blank last cell is left to the caller.
      int from = at;
      while (text[at] == ' ') {
        at++;
      }
      if (at == to && at > from) {
        return false;
      }
      int end = number(at, out, cell);
      if (end < 0 || (text[end] != delimiter && end != to)) {
        end = unusual(at, to, out, cell);
        if (end < 0) {
          return false;
        }
      }
      at = end + 1;
    }
    return at == to + 1;
  }

  /** Stores the short decimal that starts here, or NaN, and returns its end; −1 if it is none. */
  private int number(int from, double[] out, int cell) {
    if (text[from] == delimiter) {
      out[cell] = Double.NaN;
      return from;
    }
    int negative = (((text[from] ^ '-') & 0xFF) - 1) >>> 31;
    int at = from + negative;
    long digits = 0;
    for (int digit; (digit = text[at] - '0') >= 0 && digit <= 9; at++) {
      digits = 10 * digits + digit;
    }
    int whole = at - from - negative;
    int decimals = 0;
    if (text[at] == mark) {
      at++;
      int count;
      do {
        long word = (long) WORDS.get(text, at + decimals) ^ ('0' * EACH_BYTE);
        long others = (word | (word + 0x76 * EACH_BYTE)) & HIGH_BITS;
        count = Long.numberOfTrailingZeros(others) >> 3;
        // In two steps, since a shift by all 64 bits would be none.
        int half = 4 * (Long.BYTES - count);
        digits = digits * TENS[count] + eightDigits(word << half << half);
        decimals += count;
      } while (count == Long.BYTES);
      at += decimals;
    }
    if (whole == 0) {
      return -1;
    }
    double size = whole + decimals > MOST_DIGITS ? Double.NaN : quotient(digits, decimals);
    if (Double.isNaN(size)) {
      if (mark != '.') {
        return -1;
      }
      size = JavaDoubleParser.parseDouble(text, from + negative, at - from - negative);
    }
    out[cell] = Double.longBitsToDouble(Double.doubleToRawLongBits(size) | (long) negative << 63);
    return size < Double.POSITIVE_INFINITY ? at : -1;
  }

  /** The number whose digits are a word's bytes, from the lowest: pairs, then fours, then all. */
  private static long eightDigits(long word) {
    long pairs = (10 * word + (word >>> 8)) & 0x00FF00FF00FF00FFL;
    long fours = (100 * pairs + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
    return (10_000 * fours + (fours >>> 32)) & 0xFFFFFFFFL;
  }

  /** The double nearest to {@code digits / 10ᵏ}, or NaN if it is too close to call. */
  private static double quotient(long digits, int k) {
    if (digits == 0) {
      return 0;
    }
    // The exact product lies in [low, low + 2), and rounds as both ends do if they agree.
    int lift = Long.numberOfLeadingZeros(digits) - 1;
    long low = Math.multiplyHigh(digits << lift, TENTHS[k]);
    double rounded = (double) low;
    long exponent = Double.MAX_EXPONENT + Long.SIZE - SHIFTS[k] - (long) lift;
    return rounded == (double) (low + 2)
        ? rounded * Double.longBitsToDouble(exponent << 52)
        : Double.NaN;
  }

  /** Stores a missing value or a number with an exponent, and returns its end; otherwise −1. */
  private int unusual(int from, int to, double[] out, int cell) {
    int end = from;
    while (end < to && text[end] != delimiter) {
      end++;
    }
    boolean missing = end == from;
    for (int k = 0; k < markers.length && !missing; k++) {
      missing = Arrays.equals(text, from, end, markers[k], 0, markers[k].length);
    }
    if (missing) {
      out[cell] = Double.NaN;
      return end;
    }
    String number = new String(text, from, end - from, UTF_8);
    if (mark != '.' && number.indexOf('.') >= 0) {
      return -1;
    }
    number = mark == ',' ? number.replace(',', '.') : number;
    if (!NUMBER.matcher(number).matches()) {
      return -1;
    }
    out[cell] = JavaDoubleParser.parseDouble(number);
    return Double.isFinite(out[cell]) ? end : -1;
  }
}
