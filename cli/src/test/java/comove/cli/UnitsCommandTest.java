package comove.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnitsCommandTest {
  private static final String BANDS = "lower_68,upper_68,lower_90,upper_90";

  @TempDir static Path folder;
  private static Path data;
  private static Path older;
  private static Path run;

  @BeforeAll
  static void fit() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("date,rate,output,prices,gap"));
    double factor = 0;
    double[] levels = {5, 100, 50};
    for (int t = 0; t < 96; t++) {
      factor = 0.7 * factor + random.nextGaussian();
      levels[0] += 0.03 * (factor + random.nextGaussian());
      levels[1] *= Math.exp(0.01 * (factor + random.nextGaussian()));
      levels[2] *= Math.exp(0.002 * (1 + factor + random.nextGaussian()));
      lines.add(
          "%d-%d,%s,%s,%s,%s"
              .formatted(
                  2012 + t / 12,
                  t % 12 + 1,
                  levels[0],
                  levels[1],
                  levels[2],
                  factor + random.nextGaussian()));
    }
    data = Files.write(folder.resolve("data.csv"), lines);
    older = Files.write(folder.resolve("older.csv"), lines.subList(0, lines.size() - 1));
    Path sheet =
        Files.writeString(
            folder.resolve("sheet.csv"),
            "series,transform,units,label\nrate,2,,\noutput,5,,Real output\nprices,6,year-on-year,\n");
    run = folder.resolve("run");
    Cli.ok("fit %s --sheet %s --factors 1 --max-iter 10 --out %s", data, sheet, run);
  }

  private static double number(Map<String, String> row, String column) {
    return Double.parseDouble(row.get(column));
  }

  private static String terminal(String... args) {
    var out = new ByteArrayOutputStream();
    Console console =
        Console.of(
            InputStream.nullInputStream(), out, OutputStream.nullOutputStream(), true, false);
    assertThat(Comove.run(console, args)).isZero();
    return out.toString(UTF_8);
  }

  @Test
  void unitsAddBandsAndLeaveTheDefaultAlone() {
    Cli logs = Cli.ok("forecast %s --series output --horizon 1", run);
    Cli growth = Cli.ok("forecast %s --series output --horizon 1 --units annualised", run);
    assertThat(logs.out()).startsWith("date,series,value,std_error,observed\n");
    assertThat(growth.out()).startsWith("date,series,value,std_error,observed," + BANDS + "\n");
    Map<String, String> log = logs.rows().get(0);
    double upper = number(log, "value") + 1.6448536269514722 * number(log, "std_error");
    assertThat(number(growth.rows().get(0), "upper_90"))
        .isCloseTo(100 * Math.expm1(12 * upper), within(1e-9));
  }

  @Test
  void theRunKeepsTheSheetsUnitsAndLabelsForATerminal() {
    assertThat(Cli.ok("forecast %s --data %s --horizon 1 --units quoted", run, data).rows())
        .extracting(row -> row.get("units"))
        .containsExactly("level", "percent", "year-on-year", "level");
    assertThat(terminal("forecast", run.toString(), "--horizon", "1"))
        .contains("% on the month before: Real output", "% on a year before");
    assertThat(terminal("whatif", run.toString(), "--add", "rate=0.25", "--horizon", "2"))
        .contains("% on the month before: Real output")
        .doesNotContain("idiosyncratic");
  }

  @Test
  void aColumnThatDescribesTheDataIsNoRequest() throws IOException {
    Path sheet =
        Files.writeString(
            folder.resolve("described.csv"), "series,units\nrate,Percent\noutput,Billions\n");
    Path other = folder.resolve("described");
    assertThat(
            Cli.ok("fit %s --sheet %s --factors 1 --max-iter 2 --out %s", data, sheet, other).err())
        .contains("Billions", "the whole column is ignored");
    assertThat(Cli.ok("forecast %s --series rate --units quoted", other).rows())
        .allMatch(row -> "level".equals(row.get("units")));
  }

  @Test
  void newsAddsUpToTheChangeInTheForecastAndTheReportHasItInQuotedUnits() throws IOException {
    String forecast =
        "forecast %s --data %s --series prices --from 2020 --horizon 2 --units annual";
    double change =
        number(Cli.ok(forecast, run, data).rows().get(0), "value")
            - number(Cli.ok(forecast, run, older).rows().get(0), "value");
    String news = "news %s --old %s --new %s --target prices --period ";
    assertThat(
            Cli.ok(news + "2020 --units annual", run, older, data).rows().stream()
                .mapToDouble(row -> number(row, "impact"))
                .sum())
        .isCloseTo(change, within(1e-9));
    Cli.ok(news + "2020-01", run, older, data);
    assertThat(Cli.ok("report %s --units annual", run).err())
        .contains("news", "--units annual", "changes sign", ": gap");
    assertThat(Files.readString(run.resolve("report.html")))
        .containsPattern("\"2020-01\",\\s*\"units\" ?: ?\"year-on-year\"");
  }

  @Test
  void scenariosContributionsAndBacktestsTakeTheUnits() {
    assertThat(Cli.ok("whatif %s --add rate=0.25 --series output --units percent", run).out())
        .startsWith("date,series,part,baseline,scenario,response," + BANDS + ",units\n");
    double level =
        number(Cli.ok("forecast %s --series output --units level", run).rows().get(0), "value");
    assertThat(
            Cli.ok("contributions %s --target output --period 2020-01 --units level", run)
                .rows()
                .stream()
                .mapToDouble(row -> number(row, "contribution"))
                .sum())
        .isCloseTo(level, within(1e-9));
    String backtest =
        "backtest %s --run %s --target output --horizons 1 --periods 2019Q4 --refit-every 9";
    double logs = number(Cli.ok(backtest, data, run).rows().get(0), "rmsfe");
    assertThat(
            number(Cli.ok(backtest + " --units percent", data, run).rows().get(0), "rmsfe") / logs)
        .isCloseTo(100, within(5.0));
  }

  @Test
  void responsesOfLogsCanBeInPerCent() {
    String irf = "irf %s --shock f1 --series output,rate --horizon 0 --draws 20";
    List<Map<String, String>> plain = Cli.ok(irf, run).rows();
    List<Map<String, String>> percent = Cli.ok(irf + " --percent", run).rows();
    assertThat(number(percent.get(0), "upper_90"))
        .isCloseTo(100 * number(plain.get(0), "upper_90"), within(1e-9));
    assertThat(percent.get(1)).isEqualTo(plain.get(1));
  }

  @Test
  void impossibleUnitsAreRefusedByName() {
    assertThat(Cli.refused("forecast %s --series gap --units percent", run))
        .contains("gap", "--units percent");
    assertThat(Cli.refused("forecast %s --units furlongs", run))
        .contains("furlongs", "year-on-year");
  }
}
