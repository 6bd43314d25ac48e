package comove.panel.internal;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** A Parquet file with flat columns, read one row group at a time. */
final class ParquetTable extends TypedTable implements Source.Tables {
  /** The footer's length and PAR1 end the file. */
  private static final int TAIL = 8;

  private final Source source;
  private final SeekableByteChannel channel;
  private final long size;
  private final FileMetaData footer;
  private final List<ParquetField> fields;
  private final Threads threads;

  /** The first row group, which a preview and the reading both need. */
  private ParquetField.Cells @Nullable [] first;

  private ParquetTable(Source source, SeekableByteChannel channel, Threads threads)
      throws IOException {
    super(source);
    this.threads = threads;
    this.source = source;
    this.channel = channel;
    size = channel.size();
    long end = size - TAIL;
    int length = ByteBuffer.wrap(read(end, TAIL)).order(ByteOrder.LITTLE_ENDIAN).getInt();
    footer = Util.readFileMetaData(new ByteArrayInputStream(read(end - length, length)));
    ParquetHints hints = new ParquetHints(footer.key_value_metadata);
    fields = footer.schema.stream().skip(1).map(e -> new ParquetField(name(), e, hints)).toList();
  }

  static Source.Tables open(Source source, Threads threads) throws IOException {
    SeekableByteChannel channel = source.channel();
    try {
      return new ParquetTable(source, channel, threads);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw damaged(source, "Parquet", e);
    }
  }

  @Override
  public List<Table> list() {
    return List.of(this);
  }

  @Override
  public void close() throws IOException {
    first = null;
    channel.close();
  }

  @Override
  List<String> headings() {
    return fields.stream().map(ParquetField::name).toList();
  }

  @Override
  boolean holdsDates(int column) {
    return fields.get(column).holdsDates();
  }

  @Override
  public int expectedRows(int cells) {
    return (int) Math.max(0, Math.min(footer.num_rows + 1, 1 << 16));
  }

  @Override
  void records(int[] order, Consumer<Row> consumer) {
    long line = 1;
    for (RowGroup group : footer.row_groups) {
      passOn(decode(group, order), line, (int) group.num_rows, consumer);
      line += group.num_rows;
    }
  }

  @Override
  public void forEach(Consumer<Row> consumer, Bulk bulk) {
    int[] order = order();
    long line = 1;
    for (RowGroup group : footer.row_groups) {
      ParquetField.Cells[] cells = decode(group, order);
      int records = (int) group.num_rows;
      if (records > 0 && !store(cells, line, records, bulk)) {
        passOn(cells, line, records, consumer);
      }
      line += records;
    }
  }

  private static void passOn(
      ParquetField.Cells[] cells, long line, int records, Consumer<Row> consumer) {
    Row row = new Row();
    for (int record = 0; record < records; record++) {
      Source.checkInterrupt();
      row.begin(line + record);
      for (ParquetField.Cells column : cells) {
        column.addTo(row, record);
      }
      consumer.accept(row);
    }
  }

  /** Hands over a row group by its columns, if all its records are dated and plain. */
  private static boolean store(ParquetField.Cells[] cells, long line, int records, Bulk bulk) {
    List<Row> leads = new ArrayList<>();
    passOn(Arrays.copyOf(cells, bulk.lead), line, records, lead -> leads.add(lead.copy()));
    if (!leads.stream().allMatch(bulk::accepts)
        || Arrays.stream(cells, bulk.lead, cells.length).anyMatch(one -> one.plain() == null)) {
      return false;
    }
    int[] slots = leads.stream().mapToInt(lead -> bulk.add(lead, false)).toArray();
    Numbers known = bulk.values.numbers();
    bulk.threads.forEachSeries(
        cells.length,
        cell -> {
          Column column = cell < bulk.lead ? null : bulk.column(cell);
          if (column != null) {
            double[] numbers = Objects.requireNonNull(cells[cell].plain());
            known.screen(numbers);
            if (slots[0] == 0) {
              column.take(numbers);
            } else {
              for (int record = 0; record < records; record++) {
                column.set(slots[record], numbers[record]);
              }
            }
          }
        });
    return true;
  }

  private ParquetField.Cells[] decode(RowGroup group, int[] order) {
    boolean kept = Objects.equals(group, footer.row_groups.get(0));
    if (kept && first != null) {
      return first;
    }
    ParquetField.Cells[] cells = new ParquetField.Cells[group.num_rows > 0 ? order.length : 0];
    threads.forEachSeries(cells.length, cell -> cells[cell] = decode(group, order[cell]));
    first = kept ? cells : null;
    return cells;
  }

  private ParquetField.Cells decode(RowGroup group, int column) {
    try {
      ColumnMetaData chunk = group.columns.get(column).meta_data;
      if (chunk.num_values != group.num_rows) {
        throw new IOException("a column and its row group differ in length");
      }
      // Some writers give 0 for a dictionary that is not there.
      long start =
          chunk.dictionary_page_offset > 0 ? chunk.dictionary_page_offset : chunk.data_page_offset;
      var pages = new ParquetPages(name(), chunk, read(start, chunk.total_compressed_size));
      return fields.get(column).decode(pages, Math.toIntExact(group.num_rows));
    } catch (IOException | RuntimeException e) {
      throw damaged(source, "Parquet", e);
    }
  }

  private byte[] read(long start, long length) throws IOException {
    if (start < 0 || length > size - start) {
      throw new EOFException();
    }
    ByteBuffer buffer = ByteBuffer.allocate(Math.toIntExact(length));
    while (buffer.hasRemaining()) {
      if (readSome(buffer, start + buffer.position()) < 0) {
        throw new EOFException();
      }
    }
    return buffer.array();
  }

  /** From any thread. Only a file can be read at several places at once. */
  private int readSome(ByteBuffer buffer, long start) throws IOException {
    if (channel instanceof FileChannel file) {
      return file.read(buffer, start);
    }
    synchronized (channel) {
      return channel.position(start).read(buffer);
    }
  }
}
