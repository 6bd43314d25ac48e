package comove.cli.internal.console;

import comove.model.internal.files.CsvWriter;
import comove.model.internal.files.NamedOutput;
import comove.model.internal.files.PendingFile;
import comove.panel.internal.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A result in rows: tidy CSV for a file or a pipe, and aligned columns for a person. */
public final class Table {
  public static final String IN_FULL = "--out FILE or a pipe gives them all, in full";

  private static final int MOST_ROWS_SHOWN = 60;
  private static final int ROWS_PREVIEWED = 10;
  private static final int BATCH_CELLS = 1 << 17;
  private static final int BLOCKS = 8;
  private static final int CELL_BYTES = 16;

  private final List<String> header;
  private final Supplier<Stream<List<?>>> rows;

  /** The rows are made anew for each use, so a large table is never in memory. */
  public Table(List<String> header, Supplier<Stream<List<?>>> rows) {
    this.header = header;
    this.rows = rows;
  }

  /** These columns, followed by those of a table with as many rows. */
  public Table beside(Table other) {
    return new Table(
        Stream.concat(header.stream(), other.header.stream()).toList(),
        () -> {
          Iterator<List<?>> further = other.rows.get().iterator();
          return rows.get()
              .map(row -> Stream.concat(row.stream(), further.next().stream()).toList());
        });
  }

  public List<String> header() {
    return header;
  }

  public Stream<List<?>> rows() {
    return rows.get();
  }

  /** As {@link #deliver}, but a terminal is also shown the first rows of a file. */
  public void emit(Console console, @Nullable Path file) throws IOException {
    deliver(console, file);
    // A device, such as /dev/stdout, may be the terminal itself.
    if (file != null && console.outIsTerminal() && Files.isRegularFile(file)) {
      long hidden = align(console.text(), ROWS_PREVIEWED);
      String rest = hidden > 0 ? "... and " + hidden + " more rows, " : "";
      console.text().println(rest + "written to " + file);
    }
  }

  /** Writes CSV to the file, or if there is none, prints the table on standard output. */
  public void deliver(Console console, @Nullable Path file) throws IOException {
    Optional<Host> host = file == null ? console.host() : console.holder(file);
    if (host.isPresent()) {
      host.get().tables.put(file == null ? "" : file.toString(), this);
    } else if (file != null) {
      write(file, new Threads(console.threads()));
    } else if (console.outIsTerminal()) {
      print(console.text(), MOST_ROWS_SHOWN);
    } else {
      try {
        writeCsv(console.out(), new Threads(console.threads()));
      } catch (NamedOutput.ClosedPipe e) {
        // The reader has seen enough, and the command may have more to save.
      }
    }
  }

  public void write(Path file) throws IOException {
    write(file, Threads.ONE);
  }

  private void write(Path file, Threads threads) throws IOException {
    try {
      PendingFile.replace(file, out -> writeCsv(out, threads));
    } catch (NamedOutput.ClosedPipe e) {
      // As on standard output.
    }
  }

  /** Finding a number's digits is most of the work, so threads share the blocks of a batch. */
  private void writeCsv(OutputStream out, Threads threads) throws IOException {
    out.write(csv(List.of(header)));
    for (Iterator<List<?>> each = rows.get().iterator(); each.hasNext(); ) {
      List<List<?>> batch = new ArrayList<>();
      for (int cells = 0; cells < BATCH_CELLS && each.hasNext(); cells += header.size()) {
        batch.add(each.next());
      }
      int blocks = batch.size() * header.size() < BATCH_CELLS ? 1 : BLOCKS;
      byte[][] texts = new byte[blocks][];
      threads.forEach(
          blocks,
          b ->
              texts[b] =
                  csv(batch.subList(b * batch.size() / blocks, (b + 1) * batch.size() / blocks)));
      for (byte[] text : texts) {
        out.write(text);
      }
    }
    out.flush();
  }

  private static byte[] csv(List<List<?>> block) {
    var bytes = new ByteArrayOutputStream(CELL_BYTES * block.stream().mapToInt(List::size).sum());
    try {
      CsvWriter csv = new CsvWriter(bytes);
      for (List<?> row : block) {
        csv.row(row);
      }
      csv.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Prints at most so many rows, with numbers rounded and right-aligned. */
  public void print(PrintWriter out, int most) {
    print(out, most, IN_FULL);
  }

  /** The same, with a clause on where the other rows are. */
  public void print(PrintWriter out, int most, String rest) {
    long hidden = align(out, most);
    if (hidden > 0) {
      out.println("... and " + hidden + " more rows; " + rest);
    }
  }

  /** Prints the first rows, and returns the number of the rest. */
  private long align(PrintWriter out, int most) {
    List<List<?>> shown = new ArrayList<>(List.of(header));
    rows.get().limit(most).forEach(shown::add);
    int[] widths = new int[header.size()];
    boolean[] numeric = new boolean[header.size()];
    for (List<?> row : shown) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], text(row.get(column)).length());
        numeric[column] |= row.get(column) instanceof Number;
      }
    }
    for (List<?> row : shown) {
      String[] cells = new String[widths.length];
      Arrays.setAll(
          cells,
          column -> {
            String text = text(row.get(column));
            String padding = " ".repeat(widths[column] - text.length());
            return numeric[column] ? padding + text : text + padding;
          });
      out.println(String.join("  ", cells).stripTrailing());
    }
    return shown.size() > most ? rows.get().count() - most : 0;
  }

  private static String text(Object cell) {
    if (cell instanceof Double number) {
      return number.isNaN() ? "" : rounded(number);
    }
    return cell.toString();
  }

  /** Four significant digits, but a level in the thousands keeps its whole part. */
  public static String rounded(double number) {
    boolean whole = Math.abs(number) >= 1e3 && Math.abs(number) < 1e12;
    return number == 0 ? "0" : String.format(Locale.ROOT, whole ? "%.0f" : "%.4g", number);
  }
}
