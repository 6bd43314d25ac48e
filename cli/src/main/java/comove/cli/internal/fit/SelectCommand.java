package comove.cli.internal.fit;

import comove.backend.Compute;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Subcommand;
import comove.cli.internal.console.Table;
import comove.cli.internal.options.ComputeOptions;
import comove.cli.internal.options.DataOptions;
import comove.model.Specification;
import comove.panel.Panel;
import comove.select.Criterion;
import comove.select.OrderReport;
import comove.select.OrderSearch;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Compare numbers of factors, lags and dynamic factors.",
    footer = {
      "",
      "The lags are judged at the chosen number of factors, and the dynamic factors at",
      "both chosen numbers; --factors and --lags set them instead.",
      "",
      "Examples:",
      "  comove select fred-md.csv --outliers fred-md",
      "  comove select panel.csv --observed FYFF --factors 3 --max-lags 13 --out order.csv"
    })
public final class SelectCommand implements Subcommand {
  private static final List<String> HEADER =
      List.of("kind", "criterion", "count", "value", "chosen");

  @Option(names = "--out", paramLabel = "CSV", description = "The file to write the table to.")
  private @Nullable Path out;

  @Option(
      names = "--observed",
      paramLabel = "NAME",
      split = ",",
      description = "Series that are factors themselves.")
  private String[] observed = {};

  @Mixin private OrderOptions order = new OrderOptions();
  @Mixin private DataOptions data = new DataOptions();
  @Mixin private ComputeOptions computing = new ComputeOptions();

  @Override
  public int run(Console console) throws IOException {
    Compute compute = computing.compute(console);
    OrderSearch search =
        order.search(
            order.apply(Specification.builder().observed(observed)).build(),
            !order.factorsGiven() || order.factorsAutomatic(),
            !order.lagsGiven() || order.lagsAutomatic());
    Panel panel = data.read(console);
    OrderReport report = search.report(panel, compute);
    boolean forPerson = out == null && console.outIsTerminal();
    if (!forPerson) {
      new Table(HEADER, () -> rows(report).stream()).deliver(console, out);
    }
    DataOptions.describe(console, panel);
    console.warnings(report.warnings());
    if (forPerson || out != null) {
      print(console.text(), report);
    }
    return 0;
  }

  private static List<List<?>> rows(OrderReport report) {
    List<List<?>> rows = new ArrayList<>();
    double[] explained = report.explained();
    for (int count = 1; count < explained.length; count++) {
      rows.add(List.of("scree", "share", count, explained[count] - explained[count - 1], ""));
      rows.add(List.of("scree", "cumulative", count, explained[count], ""));
    }
    addRows(rows, "factors", report.factors());
    addRows(rows, "lags", report.lags());
    addRows(rows, "dynamic", report.dynamicFactors());
    return rows;
  }

  private static void addRows(List<List<?>> rows, String kind, List<Criterion> criteria) {
    for (Criterion one : criteria) {
      one.values()
          .forEach(
              (count, value) ->
                  rows.add(List.of(kind, one.name(), count, value, count == one.choice())));
    }
  }

  private static void print(PrintWriter text, OrderReport report) {
    print(text, "factors", report.factors(), report.explained());
    print(text, "lags", report.lags(), new double[0]);
    print(text, "dynamic", report.dynamicFactors(), new double[0]);
    Specification chosen = report.specification();
    text.println(
        "* is each criterion's choice; together: --factors "
            + chosen.factors()
            + " --lags "
            + chosen.lags());
  }

  /** One row for each number and one column for each criterion, after any shares. */
  private static void print(
      PrintWriter text, String kind, List<Criterion> criteria, double[] explained) {
    if (criteria.isEmpty()) {
      return;
    }
    List<String> header = new ArrayList<>(List.of(kind));
    if (explained.length > 0) {
      header.addAll(List.of("share", "cumulative"));
    }
    criteria.forEach(one -> header.add(" " + one.name()));
    List<List<?>> rows = new ArrayList<>();
    for (int count : criteria.get(0).values().keySet()) {
      List<Object> row = new ArrayList<>(List.of(count));
      if (explained.length > 0) {
        row.add(count == 0 ? "" : fixed(explained[count] - explained[count - 1]).strip());
        row.add(fixed(explained[count]).strip());
      }
      for (Criterion one : criteria) {
        row.add(
            fixed(one.values().getOrDefault(count, Double.NaN))
                + (count == one.choice() ? "*" : ""));
      }
      rows.add(row);
    }
    new Table(header, rows::stream).print(text, rows.size());
    text.println();
  }

  private static String fixed(double value) {
    return String.format(Locale.ROOT, "% .4f", value);
  }
}
