package comove.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;
import comove.model.internal.json.JsonObject;
import comove.panel.Period;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What commands leave in a run, and what its report is given to draw. */
class ReportTest {
  @TempDir Path folder;
  private Path data;
  private Path run;

  @BeforeEach
  void fit() throws IOException {
    data = Reports.panel(folder.resolve("data.csv"), Reports.plainNames(8), 80);
    run = folder.resolve("run");
    Cli.ok("fit %s --observed R --drop M --max-iter 5 --out %s", data, run);
  }

  private JsonObject report() throws IOException {
    Cli.ok("report %s", run);
    return Reports.data(run.resolve("report.html"));
  }

  private List<Path> records() throws IOException {
    try (Stream<Path> files = Files.list(run.resolve("results"))) {
      return files.toList();
    }
  }

  private static String sha256(Path file) throws Exception {
    return HexFormat.of()
        .formatHex(MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file)));
  }

  private static double[] column(List<Map<String, String>> rows, String name) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row.get(name))).toArray();
  }

  @Test
  void aFitRecordsItsOptionsSeedBackendAndEveryInput() throws Exception {
    Path sheet = Files.writeString(folder.resolve("sheet.csv"), "series,group\nX1,First\n");
    Path instrument = Files.copy(data, folder.resolve("instrument.csv"));
    Path options = Files.writeString(folder.resolve("options"), "--draws 40 --chains 2");
    Cli.ok(
        "fit %s --sheet %s --drop M --method gibbs --observed R --instrument %s#M @%s"
            + " --seed 9007199254740993 --backend ejml --out %s",
        data, sheet, instrument, options, run);
    JsonObject origin = report().object("origin");
    assertThat(origin.text("seed")).isEqualTo("9007199254740993");
    assertThat(origin.text("backend")).isEqualTo("ejml");
    assertThat(Cli.ok("--version").out()).contains(origin.text("version"));
    assertThat(origin.texts("arguments")).containsSequence("--draws", "40");
    assertThat(origin.objects("inputs").stream().map(one -> one.text("file") + one.text("sha256")))
        .containsExactlyInAnyOrder(
            data + sha256(data), sheet + sha256(sheet), instrument + sha256(data));
  }

  @Test
  void theFanAndTheResponsesAreThoseOfTheCommands() throws IOException {
    var responses =
        Cli.ok("irf %s --shock R --series X2 --draws 50 --instrument %s#M", run, data).rows();
    var forecast = Cli.ok("forecast %s --series X1", run).rows();
    JsonObject report = report();
    JsonObject record = report.objects("results").get(0);
    assertThat(record.objects("inputs")).hasSize(1);
    JsonObject curve = record.object("result").objects("series").get(0);
    assertThat(Reports.floats(curve.text("values")))
        .containsExactly(column(responses, "response"), within(1e-6));
    assertThat(Reports.floats(curve.texts("lower").get(1)))
        .containsExactly(column(responses, "lower_90"), within(1e-6));
    JsonObject fan = report.objects("series").get(0).object("forecast");
    assertThat(Period.parse("2000-01").plus((int) fan.number("from") - 12 * 2000))
        .hasToString(forecast.get(0).get("date"));
    assertThat(Reports.floats(fan.texts("upper").get(1))[3])
        .isCloseTo(
            column(forecast, "value")[3] + 1.644854 * column(forecast, "std_error")[3],
            within(1e-5));
  }

  @Test
  void theSameQuestionReplacesItsAnswerAndAnotherIsAdded() throws IOException {
    Cli.ok("irf %s --shock R --draws 0", run);
    Cli.ok("irf %s/ --shock R --draws=20 --out %s", run, folder.resolve("irf.csv"));
    assertThat(records()).hasSize(1);
    Cli.ok("irf %s --shock F1 --draws 0", run);
    assertThat(report().objects("results").stream().map(one -> one.object("result").text("shock")))
        .containsExactly("F1", "R");
  }

  @Test
  void whatIsLeftOutIsANote() throws IOException {
    Cli.ok("fevd %s", run);
    Files.writeString(records().get(0), "{");
    assertThat(Cli.ok("report %s", run).err()).startsWith("note: fevd-").contains("damaged");
  }

  @Test
  void aRunThatCannotTakeAResultCostsANoteAndNotTheResult() throws IOException {
    // Permissions do not bind root, and a file in the folder's place stops everyone.
    Files.writeString(run.resolve("results"), "mine");
    Cli fevd = Cli.ok("fevd %s", run);
    assertThat(fevd.rows()).isNotEmpty();
    assertThat(fevd.err()).contains("note: the report will lack this result");
    assertThat(run.resolve("results")).hasContent("mine");
  }

  @Test
  void aBacktestOfARunTestsThatRunsModel() throws IOException {
    String test = "backtest %s --target X1 --horizons 1 --origins 2006-01:2006-03 ";
    String spelledOut = Cli.ok(test + "--observed R --drop M --max-iter 5", data).out();
    assertThat(Cli.ok(test + "--run %s", data, run).out()).isEqualTo(spelledOut);
    Cli.ok(test + "--run %s --method pca --factors 2", data, run);
    assertThat(
            report().objects("results").stream().map(one -> one.object("result").flag("ownModel")))
        .containsExactly(false, true);
    assertThat(Cli.refused(test + "--run %s --start 2001-01", data, run)).contains("--start");
  }

  @Test
  void theSummaryCountsLagsInWords() {
    assertThat(Cli.ok("fit %s --method pca --out %s", data, run).out()).contains("; 1 lag; ");
    assertThat(Cli.ok("fit %s --method static --out %s", data, run).out()).contains("no dynamics");
  }

  @Test
  void aTerminalIsShownTheStartOfAFile() {
    var out = new ByteArrayOutputStream();
    Path file = folder.resolve("forecast.csv");
    Console terminal =
        Console.of(
            InputStream.nullInputStream(), out, OutputStream.nullOutputStream(), true, false);
    assertThat(Comove.run(terminal, "forecast", run.toString(), "--out", file.toString())).isZero();
    assertThat(out.toString(UTF_8).lines())
        .hasSize(12)
        .last()
        .isEqualTo("... and 98 more rows, written to " + file);
  }

  @Test
  void badRequestsAreRefused() {
    assertThat(Cli.refused("report %s", folder)).contains("not a saved run");
    assertThat(Cli.refused("report %s --out %s", run, folder)).contains("is a folder");
    assertThat(Cli.refused("report %s --horizon -1", run)).contains("horizon");
  }
}
