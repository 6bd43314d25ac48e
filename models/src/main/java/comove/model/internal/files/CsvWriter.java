package comove.model.internal.files;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * Writes tidy CSV in UTF-8. A double has the shortest digits that give it back, and NaN is an empty
 * cell. Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
public final class CsvWriter implements Flushable {
  private static final int BUFFER = 1 << 13;

  private final OutputStream out;
  private final byte[] buffer = new byte[BUFFER];
  private int filled;

  public CsvWriter(OutputStream out) {
    this.out = out;
  }

  public void row(Object... cells) throws IOException {
    row(Arrays.asList(cells));
  }

  public void row(List<?> cells) throws IOException {
    for (int i = 0; i < cells.size(); i++) {
      if (i > 0) {
        write(',');
      }
      write(cell(cells.get(i)).getBytes(StandardCharsets.UTF_8));
    }
    write('\n');
  }

  private void write(char ascii) throws IOException {
    makeRoom(1);
    buffer[filled++] = (byte) ascii;
  }

  private void write(byte[] bytes) throws IOException {
    makeRoom(bytes.length);
    if (bytes.length > BUFFER) {
      out.write(bytes);
    } else {
      System.arraycopy(bytes, 0, buffer, filled, bytes.length);
      filled += bytes.length;
    }
  }

  private void makeRoom(int length) throws IOException {
    if (length > BUFFER - filled) {
      out.write(buffer, 0, filled);
      filled = 0;
    }
  }

  private static String cell(Object value) {
    if (value instanceof Double number) {
      // Adding zero turns a negative zero into a plain one.
      return number.isNaN() ? "" : NumberOutput.toString(number + 0.0, true);
    }
    if (!(value instanceof String text)) {
      return value.toString();
    }
    String safe = !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
    for (int i = 0; i < safe.length(); i++) {
      if (",\"\n\r".indexOf(safe.charAt(i)) >= 0) {
        return '"' + safe.replace("\"", "\"\"") + '"';
      }
    }
    return safe;
  }

  @Override
  public void flush() throws IOException {
    makeRoom(BUFFER);
    out.flush();
  }
}
