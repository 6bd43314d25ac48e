package comove.cli.internal.options;

import comove.cli.internal.console.Console;
import comove.model.internal.quote.Quotation;
import comove.panel.Panel;
import comove.panel.Series;
import comove.panel.Units;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The units of a result. Without the option, CSV is transformed and a person gets quoted units. */
public final class UnitsOption {
  @Option(
      names = "--units",
      paramLabel = "U",
      description =
          "transformed (the default for CSV), level, percent, annualised, year-on-year, annual, or"
              + " quoted (the default for a terminal and the report): each series' usual ones.")
  private @Nullable Units chosen;

  public boolean given() {
    return chosen != null;
  }

  /** Those of the report, and of whatever else is for a person. */
  public Units forReader() {
    return chosen == null ? Units.QUOTED : chosen;
  }

  /** Those of a table that goes to this file, or without one to standard output. */
  public Units forTable(Console console, @Nullable Path file) {
    return given() || (file == null && console.outIsTerminal()) ? forReader() : Units.TRANSFORMED;
  }

  /** Those of a summary on standard output. */
  public Units forSummary(Console console) {
    return forTable(console, null);
  }

  /** What a number is, such as {@code % annualised: Real GDP}. */
  public static String describe(Panel panel, String name, Units units) {
    Series series = panel.series(panel.indexOf(name));
    return Quotation.caption(series, units) + series.label().map(label -> ": " + label).orElse("");
  }
}
