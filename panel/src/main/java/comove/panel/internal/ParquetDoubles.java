package comove.panel.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.jspecify.annotations.Nullable;

/**
 * Decodes doubles a page at a time, as most programs write them: plain, or through a dictionary.
 * Apache Parquet's decoders take every other column, but go value by value, several times slower.
 */
final class ParquetDoubles {
  private ParquetDoubles() {}

  /**
   * The values of a column, NaN where missing; null if a page has another encoding.
   *
   * @param optional whether each record says if it has a value
   */
  static double @Nullable [] decode(ParquetPages pages, int records, boolean optional)
      throws IOException {
    List<DataPage> data = pages.data();
    if (!data.stream().allMatch(page -> isUsual(page, optional))) {
      return null;
    }
    DictionaryPage listed = pages.readDictionaryPage();
    double[] dictionary =
        listed == null ? new double[0] : plain(open(listed.getBytes()), listed.getDictionarySize());
    double[] numbers = new double[records];
    int at = 0;
    for (DataPage page : data) {
      if (page.getValueCount() > records - at) {
        throw new IOException("a page has too many values");
      }
      decode(page, optional, dictionary, numbers, at);
      at += page.getValueCount();
    }
    return numbers;
  }

  private static boolean isUsual(DataPage page, boolean optional) {
    return (encoding(page) == Encoding.PLAIN || encoding(page).usesDictionary())
        && !(optional && page instanceof DataPageV1 old && old.getDlEncoding() != Encoding.RLE);
  }

  private static Encoding encoding(DataPage page) {
    return page instanceof DataPageV1 old
        ? old.getValueEncoding()
        : ((DataPageV2) page).getDataEncoding();
  }

  private static void decode(
      DataPage page, boolean optional, double[] dictionary, double[] out, int at)
      throws IOException {
    ByteBuffer levels;
    ByteBuffer body;
    if (page instanceof DataPageV2 recent) {
      levels = open(recent.getDefinitionLevels());
      body = open(recent.getData());
    } else {
      body = open(((DataPageV1) page).getBytes());
      int length = optional ? body.getInt() : 0;
      levels = body.slice(body.position(), length);
      body.position(body.position() + length);
    }
    int[] present = new int[page.getValueCount()];
    if (optional) {
      unpack(levels, 1, present);
    } else {
      Arrays.fill(present, 1);
    }
    int count = 0;
    for (int level : present) {
      count += level;
    }
    double[] values =
        encoding(page) == Encoding.PLAIN ? plain(body, count) : listed(body, dictionary, count);
    // Without a branch, which scattered holes would mislead: a hole takes the NaN at the end.
    for (int i = 0, next = 0; i < present.length; next += present[i++]) {
      out[at + i] = values[count + present[i] * (next - count)];
    }
  }

  private static ByteBuffer open(BytesInput bytes) throws IOException {
    return bytes.toInputStream().slice((int) bytes.size()).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** So many values, and then a NaN. */
  private static double[] plain(ByteBuffer bytes, int count) throws IOException {
    if (count > bytes.remaining() / Double.BYTES) {
      throw new IOException("a page is cut short");
    }
    double[] values = new double[count + 1];
    bytes.asDoubleBuffer().get(values, 0, count);
    values[count] = Double.NaN;
    return values;
  }

  /** The same from their places in a dictionary, which also ends with a NaN. */
  private static double[] listed(ByteBuffer bytes, double[] dictionary, int count) {
    int[] places = new int[count];
    if (count > 0) {
      unpack(bytes, bytes.get(), places);
    }
    double[] values = new double[count + 1];
    for (int i = 0; i < count; i++) {
      values[i] = dictionary[Objects.checkIndex(places[i], dictionary.length - 1)];
    }
    values[count] = Double.NaN;
    return values;
  }

  /** Fills an array from Parquet's runs, each of one repeated number or of bit-packed ones. */
  private static void unpack(ByteBuffer bytes, int width, int[] out) {
    long mask = (1L << Objects.checkIndex(width, Integer.SIZE + 1)) - 1;
    for (int at = 0; at < out.length; ) {
      long header = 0;
      for (int shift = 0, next = -1; next < 0; shift += 7) {
        next = bytes.get();
        header |= (next & 0x7FL) << Objects.checkIndex(shift, Integer.SIZE);
      }
      boolean packed = (header & 1) == 1;
      int end = (int) Math.min(out.length, at + (header >> 1) * (packed ? Byte.SIZE : 1));
      long bits = 0;
      for (int held = 0; at < end; bits >>>= width, held -= width) {
        for (; held < width; held += Byte.SIZE) {
          bits |= (bytes.get() & 0xFFL) << held;
        }
        if (packed) {
          out[at++] = (int) (bits & mask);
        } else {
          Arrays.fill(
              out,
              at,
              end,
              Objects.checkIndex((int) bits, (int) Math.min(mask + 1, Integer.MAX_VALUE)));
          at = end;
        }
      }
    }
  }
}
