package comove.panel.internal;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.junit.jupiter.api.Test;

/** Columns whose runs Apache Parquet's own encoder wrote. */
class ParquetDoublesTest {
  private final SplittableRandom random = new SplittableRandom(3);
  private final ByteArrayOutputStream chunk = new ByteArrayOutputStream();

  private static byte[] runs(int width, int[] numbers) throws IOException {
    try (var encoder =
        new RunLengthBitPackingHybridEncoder(width, 64, 1 << 16, new HeapByteBufferAllocator())) {
      for (int number : numbers) {
        encoder.writeInt(number);
      }
      var out = new ByteArrayOutputStream();
      encoder.toBytes().writeAllTo(out);
      return out.toByteArray();
    }
  }

  private static ByteBuffer room() {
    return ByteBuffer.allocate(1 << 17).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static PageHeader header(PageType type, ByteBuffer body) {
    return new PageHeader(type, body.position(), body.position());
  }

  private void add(PageHeader header, ByteBuffer body) throws IOException {
    Util.writePageHeader(header, chunk);
    chunk.write(body.array(), body.arrayOffset(), body.position());
  }

  private void addDictionary(double[] values) throws IOException {
    ByteBuffer body = room();
    Arrays.stream(values).forEach(body::putDouble);
    var own = new DictionaryPageHeader(values.length, Encoding.PLAIN);
    add(header(PageType.DICTIONARY_PAGE, body).setDictionary_page_header(own), body);
  }

  /** A page of places in the dictionary, or −1 for missing; plain if the width is negative. */
  private void addPage(int[] places, double[] dictionary, int width, boolean optional, boolean v2)
      throws IOException {
    ByteBuffer body = room();
    byte[] levels =
        optional ? runs(1, Arrays.stream(places).map(p -> p < 0 ? 0 : 1).toArray()) : new byte[0];
    if (optional && !v2) {
      body.putInt(levels.length);
    }
    body.put(levels);
    int[] present = Arrays.stream(places).filter(place -> place >= 0).toArray();
    if (width < 0) {
      Arrays.stream(present).forEach(place -> body.putDouble(dictionary[place]));
    } else {
      body.put((byte) width).put(runs(width, present));
    }
    Encoding encoding = width < 0 ? Encoding.PLAIN : Encoding.RLE_DICTIONARY;
    int n = places.length;
    add(
        v2
            ? header(PageType.DATA_PAGE_V2, body)
                .setData_page_header_v2(
                    new DataPageHeaderV2(n, n - present.length, n, encoding, levels.length, 0))
            : header(PageType.DATA_PAGE, body)
                .setData_page_header(new DataPageHeader(n, encoding, Encoding.RLE, Encoding.RLE)),
        body);
  }

  private double[] decode(int records, boolean optional) throws IOException {
    ColumnMetaData column =
        new ColumnMetaData().setCodec(CompressionCodec.UNCOMPRESSED).setNum_values(records);
    return ParquetDoubles.decode(
        new ParquetPages("file", column, chunk.toByteArray()), records, optional);
  }

  @Test
  void everyKindOfPageGivesItsValues() throws IOException {
    for (int round = 0; round < 200; round++) {
      chunk.reset();
      int width = round % 13;
      boolean optional = round % 3 > 0;
      double[] dictionary = random.doubles(1L << width).toArray();
      addDictionary(dictionary);
      int[] places = new int[random.nextInt(1, 3000)];
      // Long runs and scattered values, of which some are missing
      double stickiness = round % 5 / 4.0;
      for (int i = 0; i < places.length; i++) {
        int fresh = optional && random.nextInt(4) == 0 ? -1 : random.nextInt(dictionary.length);
        places[i] = i > 0 && random.nextDouble() < stickiness ? places[i - 1] : fresh;
      }
      for (int from = 0, to; from < places.length; from = to) {
        to = random.nextInt(from + 1, places.length + 1);
        int own = random.nextInt(3) == 0 ? -1 : width;
        addPage(Arrays.copyOfRange(places, from, to), dictionary, own, optional, round % 2 == 0);
      }
      assertArrayEquals(
          Arrays.stream(places).mapToDouble(p -> p < 0 ? Double.NaN : dictionary[p]).toArray(),
          decode(places.length, optional));
    }
  }

  @Test
  void aPlaceBeyondTheDictionaryIsNoMissingValue() throws IOException {
    double[] dictionary = {1, 2, 3};
    addDictionary(dictionary);
    addPage(new int[] {0, 3, 1}, dictionary, 2, true, false);
    assertThatThrownBy(() -> decode(3, true)).isInstanceOf(IndexOutOfBoundsException.class);
  }
}
