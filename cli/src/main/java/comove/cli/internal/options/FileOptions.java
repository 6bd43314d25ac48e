package comove.cli.internal.options;

import comove.cli.internal.console.Console;
import comove.panel.DateOrder;
import comove.panel.PanelReader;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that settle what a data file leaves ambiguous. */
public final class FileOptions {
  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "mdy, dmy or ymd, if the dates do not show it.")
  private @Nullable DateOrder dateOrder;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark, if the numbers do not show it.")
  private @Nullable Character decimal;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "The character between cells, or tab.",
      converter = Delimiter.class)
  private @Nullable Character delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of text that is not Unicode.")
  private @Nullable Charset encoding;

  @Option(
      names = "--worksheet",
      paramLabel = "NAME",
      description = "The worksheet to read, by name or from 1.")
  private String[] worksheets = {};

  @Option(
      names = "--missing",
      paramLabel = "TEXT",
      description = "Another way of writing a missing value.")
  private String[] missing = {};

  static final class Delimiter implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (text.equals("tab") || text.equals("\\t")) {
        return '\t';
      }
      if (text.length() != 1) {
        throw new TypeConversionException("\"" + text + "\" is not one character");
      }
      return text.charAt(0);
    }
  }

  /** A reader of these DATA arguments. */
  public PanelReader reader(Console console, List<String> data) {
    PanelReader reader =
        new PanelReader().standardInput(console.in()).worksheet(worksheets).missing(missing);
    data.forEach(reader::add);
    if (dateOrder != null) {
      reader.dateOrder(dateOrder);
    }
    if (decimal != null) {
      reader.decimal(decimal);
    }
    if (delimiter != null) {
      reader.delimiter(delimiter);
    }
    if (encoding != null) {
      reader.encoding(encoding);
    }
    return reader;
  }
}
