package comove.panel.internal;

import comove.panel.InputException;
import java.util.function.Function;

/** A cell that sets something for a series. It is parsed only if it comes to be used. */
record SettingCell(String text, Table table, long line, String column) {
  /** Parses the text, adding its place to a refusal. */
  <T> T parse(Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (InputException e) {
      throw new InputException(table.place(line, column) + ": " + e.getMessage(), e);
    }
  }
}
