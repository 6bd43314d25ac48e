package comove.panel.internal;

import comove.panel.InputException;
import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * The pages of one column in one row group, uncompressed, for Apache Parquet's decoders. This is
 * the one step for which its own file reader needs Hadoop.
 */
final class ParquetPages implements PageReader {
  private final Queue<DataPage> pages = new ArrayDeque<>();
  private final String file;
  private final CompressionCodec codec;
  private final long values;
  private @Nullable DictionaryPage dictionary;

  ParquetPages(String file, ColumnMetaData column, byte[] chunk) throws IOException {
    this.file = file;
    codec = column.codec;
    values = column.num_values;
    InputStream in = new ByteArrayInputStream(chunk);
    for (long seen = 0; seen < values; ) {
      PageHeader header = Util.readPageHeader(in);
      byte[] body = in.readNBytes(header.compressed_page_size);
      if (header.isSetCrc()) {
        CRC32 sum = new CRC32();
        sum.update(body);
        if ((int) sum.getValue() != header.crc) {
          throw new IOException("a page fails its checksum");
        }
      }
      seen += add(header, body);
    }
  }

  /** Returns the number of values on the page. */
  private int add(PageHeader header, byte[] body) throws IOException {
    int size = header.uncompressed_page_size;
    if (header.isSetDictionary_page_header()) {
      var page = header.dictionary_page_header;
      dictionary =
          new DictionaryPage(inflate(body, 0, size), page.num_values, encoding(page.encoding));
    } else if (header.isSetData_page_header()) {
      var page = header.data_page_header;
      pages.add(
          new DataPageV1(
              inflate(body, 0, size),
              page.num_values,
              size,
              null,
              encoding(page.repetition_level_encoding),
              encoding(page.definition_level_encoding),
              encoding(page.encoding)));
      return page.num_values;
    } else if (header.isSetData_page_header_v2()) {
      var page = header.data_page_header_v2;
      int repetitions = page.repetition_levels_byte_length;
      int levels = repetitions + page.definition_levels_byte_length;
      pages.add(
          DataPageV2.uncompressed(
              page.num_rows,
              page.num_nulls,
              page.num_values,
              BytesInput.from(body, 0, repetitions),
              BytesInput.from(body, repetitions, levels - repetitions),
              encoding(page.encoding),
              page.is_compressed
                  ? inflate(body, levels, size - levels)
                  : BytesInput.from(body, levels, size - levels),
              null));
      return page.num_values;
    }
    return 0;
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding encoding) {
    return Encoding.valueOf(encoding.name());
  }

  private BytesInput inflate(byte[] body, int from, int size) throws IOException {
    int length = body.length - from;
    if (codec == CompressionCodec.UNCOMPRESSED || size == 0) {
      return BytesInput.from(body, from, size);
    }
    if (codec == CompressionCodec.GZIP) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body, from, length))) {
        return BytesInput.from(in.readAllBytes(), 0, size);
      }
    }
    Decompressor decompressor =
        switch (codec) {
          case SNAPPY -> new SnappyDecompressor();
          case ZSTD -> new ZstdDecompressor();
          case LZ4_RAW -> new Lz4Decompressor();
          default ->
              throw new InputException(
                  file
                      + " is compressed with "
                      + codec
                      + "; write it with Snappy, Zstandard or gzip");
        };
    // A damaged header must not ask for the whole heap.
    if (size / (1 << 16) > length) {
      throw new IOException("a page's size is impossible");
    }
    byte[] plain = new byte[size];
    int count = decompressor.decompress(body, from, length, plain, 0, size);
    return BytesInput.from(count == size ? plain : Arrays.copyOf(plain, count));
  }

  /** The pages of values that have not been read. */
  List<DataPage> data() {
    return List.copyOf(pages);
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    return dictionary;
  }

  @Override
  public long getTotalValueCount() {
    return values;
  }

  @Override
  public @Nullable DataPage readPage() {
    return pages.poll();
  }
}
