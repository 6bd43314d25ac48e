package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.model.FactorModel;
import comove.model.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalendarCommandsTest {
  private static final LocalDate FIRST = LocalDate.of(2015, 1, 3);

  @TempDir private Path folder;

  /** Three weekly series, a weekly flow, and a series that is dated by the end of each month. */
  private Path weeks(Path file, int count) throws IOException {
    Random random = new Random(3);
    StringBuilder csv = new StringBuilder("date,series,value");
    double factor = 0;
    for (int t = 0; t < count; t++) {
      LocalDate day = FIRST.plusWeeks(t);
      if (day.getDayOfMonth() <= 7 && t > 0) {
        LocalDate end = day.withDayOfMonth(1).minusDays(1);
        csv.append("\n%s,M,%s".formatted(end, factor + 0.1 * random.nextGaussian()));
      }
      factor = 0.95 * factor + 0.3 * random.nextGaussian();
      for (String name : List.of("A", "B", "C")) {
        csv.append("\n%s,%s,%s".formatted(day, name, factor + 0.3 * random.nextGaussian()));
      }
      csv.append("\n%s,FLOW,%s".formatted(day, 100 + factor + 0.1 * random.nextGaussian()));
    }
    return Files.writeString(file, csv);
  }

  @Test
  void monthsOfFourAndFiveWeeksAddNoNoiseToASum() throws IOException {
    Path run = folder.resolve("run");
    Cli.ok("fit %s --aggregation FLOW=sum --out %s", weeks(folder.resolve("w.csv"), 260), run);
    assertThat(FactorModel.load(run).variance("FLOW")).isLessThan(0.05);
  }

  @Test
  void aWeeklyRunServesEveryCommand() throws IOException {
    Path vintages = Files.createDirectory(folder.resolve("vintages"));
    Path older = weeks(vintages.resolve("2017-11-09.csv"), 149);
    Path newer = weeks(vintages.resolve("2017-11-16.csv"), 150);
    weeks(vintages.resolve("2017-12-14.csv"), 154);
    Path run = folder.resolve("run");
    Cli.ok("fit %s --frequency weekly --start 2015-02-07 --out %s", older, run);
    assertThat(Cli.ok("forecast %s --series A,M --horizon 1", run).rows())
        .extracting(row -> row.get("date"))
        .containsExactly("2017-11-11", "2017-11");
    assertThat(
            Cli.ok("news %s --old %s --new %s --target M --period 2017-11", run, older, newer)
                .rows())
        .hasSize(4)
        .allMatch(row -> row.get("date").equals("2017-11-11"));
    assertThat(Cli.ok("backtest %s --frequency weekly --target M --horizons 2,3", vintages).rows())
        .extracting(row -> row.get("model") + " " + row.get("horizon") + " " + row.get("count"))
        .contains("model 2 1", "model 3 1");
    for (String refit : List.of("loadings", "full")) {
      assertThat(
              Cli.ok("irf %s --shock F1 --series M --horizon 0 --draws 20 --refit %s", run, refit)
                  .rows())
          .singleElement()
          .matches(row -> number(row, "lower_90") < number(row, "upper_90"));
    }
    assertThat(Cli.refused("irf %s --shock F1 --aggregate", run)).contains("--aggregate", "M");
    Path page = folder.resolve("report.html");
    Cli.ok("report %s --out %s", run, page);
    JsonObject panel = Reports.data(page).object("panel");
    assertThat(panel.number("step")).isCloseTo(7 * 12 / 365.2425, within(1e-12));
  }

  private static double number(Map<String, String> row, String column) {
    return Double.parseDouble(row.get(column));
  }

  @Test
  @Tag("slow")
  void theChangesAroundOctober2025AddUpToNovembersLevel() {
    Path run = folder.resolve("run");
    Cli.ok("fit %s --max-iter 5 --out %s", Cli.realData().resolve("fred-md/2026-02.csv"), run);
    List<Map<String, String>> rows =
        Cli.ok("forecast %s --series UNRATE --from 2025-10", run).rows();
    assertThat(number(rows.get(0), "value") + number(rows.get(1), "value"))
        .isCloseTo(4.5 - 4.4, within(1e-9));
  }

  @Test
  @Tag("slow")
  void theWeeklyIndexFollowsThePublishedOne() throws IOException {
    Path data = Cli.realData();
    Path run = folder.resolve("run");
    Cli.ok(
        "fit %s/weekly/icsa.csv %s/weekly/ccsa.csv %s/weekly/fuel.csv"
            + " %s/fred-md/2026-02.csv#INDPRO,PAYEMS,RETAILx %s/fred-qd/2026-02.csv#GDPC1"
            + " --sheet %s/examples/weekly.csv --frequency weekly --start 1990 --factors 2 --out %s",
        data, data, data, data, data, System.getProperty("comove.root"), run);
    Map<String, Double> published = new HashMap<>();
    Cli.rows(Files.readString(data.resolve("weekly/wei.csv")))
        .forEach(row -> published.put(row.get("date"), number(row, "wei")));
    List<Map<String, String>> rows =
        Cli.rows(Files.readString(run.resolve("factors.csv"))).stream()
            .filter(row -> published.containsKey(row.get("date")))
            .toList();
    double[] index = rows.stream().mapToDouble(row -> number(row, "F1")).toArray();
    double[] theirs =
        rows.stream().map(row -> published.get(row.get("date"))).mapToDouble(x -> x).toArray();
    assertThat(rows).hasSize(954);
    assertThat(moment(index, theirs) / Math.sqrt(moment(index, index) * moment(theirs, theirs)))
        .isGreaterThan(0.92);
  }

  /** The sum of the products about the means. */
  private static double moment(double[] x, double[] y) {
    double products = 0;
    for (int t = 0; t < x.length; t++) {
      products += x[t] * y[t];
    }
    return products - Arrays.stream(x).sum() * Arrays.stream(y).sum() / x.length;
  }
}
