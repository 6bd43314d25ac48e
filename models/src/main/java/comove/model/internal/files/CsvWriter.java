package comove.model.internal.files;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.BufferedWriter;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * Writes tidy CSV in UTF-8. A double has the shortest digits that give it back, and NaN is an empty
 * cell. Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
public final class CsvWriter implements Flushable {
  private final Writer out;

  public CsvWriter(OutputStream out) {
    this.out = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), 1 << 16);
  }

  public void row(Object... cells) throws IOException {
    row(Arrays.asList(cells));
  }

  public void row(List<?> cells) throws IOException {
    for (int i = 0; i < cells.size(); i++) {
      if (i > 0) {
        out.write(',');
      }
      out.write(cell(cells.get(i)));
    }
    out.write('\n');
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
    out.flush();
  }
}
