package comove.panel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads very wide UTF-8 text in batches of lines. Threads parse the lines, the rows are then passed
 * on in their order, and threads store the batch's numbers, a cache line or two of each column.
 */
final class BulkText {
  private static final int MOST_LINES = 16;
  private static final int READ = 1 << 18;

  /** A batch ends early rather than outgrow an array. */
  private static final int MOST_BYTES = 1 << 28;

  /** Makes a row of any line; null unless the line is exactly one row. */
  interface Parser {
    @Nullable Row parse(String text, long line);
  }

  private final InputStream in;
  private final char delimiter;
  private final Bulk bulk;
  private final Parser parser;
  private final Consumer<Row> consumer;

  /** Line k of the batch starts at {@code starts[k]}, and its feed is just before the next. */
  private final int[] starts = new int[MOST_LINES + 1];

  private final double[][] numbers = new double[MOST_LINES][];
  private byte[] text = new byte[READ + PlainLine.SLACK];
  private int filled;
  private long line = 1;

  BulkText(InputStream in, char delimiter, Bulk bulk, Parser parser, Consumer<Row> consumer) {
    this.in = in;
    this.delimiter = delimiter;
    this.bulk = bulk;
    this.parser = parser;
    this.consumer = consumer;
  }

  /** Passes on the rows, and returns 0, or else the first line that needs the usual reader. */
  long read() throws IOException {
    // The first lines show the decimal mark, so batches start small.
    for (int most = 1, count; (count = fill(most)) > 0; most = Math.min(MOST_LINES, most + 1)) {
      PlainLine plain = new PlainLine(text, delimiter, bulk.values.numbers());
      @Nullable Row[] leads = new Row[count];
      bulk.threads.forEach(count, k -> leads[k] = parse(plain, k));
      int[] slots = new int[count];
      Arrays.fill(slots, -1);
      for (int k = 0; k < count; k++) {
        Row lead = leads[k];
        if (lead != null && bulk.accepts(lead)) {
          slots[k] = bulk.add(lead, text[end(k) - 1] == delimiter);
        } else {
          Row row = parser.parse(new String(text, starts[k], end(k) - starts[k], UTF_8), line + k);
          if (row == null) {
            store(slots);
            return line + k;
          }
          consumer.accept(row);
        }
      }
      store(slots);
      line += count;
      filled -= starts[count];
      System.arraycopy(text, starts[count], text, 0, filled);
    }
    return filled == 0 ? 0 : line;
  }

  /** Reads up to so many whole lines, and counts them. */
  private int fill(int most) throws IOException {
    int count = 0;
    for (int at = 0; count < most; ) {
      at = PlainLine.feed(text, at, filled);
      if (at < filled) {
        starts[++count] = ++at;
      } else if (filled > MOST_BYTES) {
        break;
      } else {
        if (text.length < filled + READ + PlainLine.SLACK) {
          text = Arrays.copyOf(text, text.length + text.length / 2 + READ);
        }
        int read = in.read(text, filled, READ);
        if (read >= 0) {
          filled += read;
        } else if (filled > starts[count]) {
          text[filled++] = '\n';
        } else {
          break;
        }
      }
    }
    return count;
  }

  /** Where a line's own text ends. */
  private int end(int k) {
    int feed = starts[k + 1] - 1;
    return feed > starts[k] && text[feed - 1] == '\r' ? feed - 1 : feed;
  }

  /** Reads a line's numbers and returns its lead; null unless the line is plain. */
  private @Nullable Row parse(PlainLine plain, int k) {
    Row lead = Row.of(line + k);
    int end = end(k);
    int at = starts[k];
    while (lead.size() < bulk.lead) {
      int from = at;
      while (at < end && text[at] != delimiter) {
        at++;
      }
      int quotes = at - from >= 2 && text[from] == '"' && text[at - 1] == '"' ? 1 : 0;
      String cell = new String(text, from + quotes, at - from - 2 * quotes, UTF_8);
      if (at++ == end || cell.indexOf('"') >= 0 || cell.indexOf('\r') >= 0) {
        return null;
      }
      lead.add(cell);
    }
    if (numbers[k] == null) {
      numbers[k] = new double[bulk.width()];
    }
    if (!plain.read(at, end, numbers[k], bulk.lead)) {
      return null;
    }
    bulk.values.numbers().screen(numbers[k]);
    return lead;
  }

  private void store(int[] slots) {
    int last = Arrays.stream(slots).max().orElse(-1);
    bulk.threads.forEachSeries(
        bulk.width(),
        cell -> {
          Column column = cell < bulk.lead ? null : bulk.column(cell);
          if (column != null && last >= 0) {
            double[] values = column.roomFor(last);
            for (int k = 0; k < slots.length; k++) {
              if (slots[k] >= 0) {
                values[slots[k]] = numbers[k][cell];
              }
            }
          }
        });
  }
}
