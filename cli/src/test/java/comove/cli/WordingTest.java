package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import comove.model.FactorModel;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.report.Report;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command words the library's messages in flags. Each expected line is release 1's output. */
class WordingTest {
  private static final String FIT = "fit %s --out %s --backend ejml --factors 1 ";
  private static final String EXCLUDED = "--exclude 2001-01:2001-02 treats 12 values as missing";
  private static final String STOPPED =
      "the fit stopped at its limit of 1 iterations without converging; raise --max-iter to go on";

  @TempDir static Path folder;
  private static Path data;
  private static Path run;
  private static Cli fit;

  @BeforeAll
  static void fitAPanelWithAnOutlier() throws IOException {
    List<String> lines = new ArrayList<>(List.of("date,a,b,c,d,e,f"));
    for (int t = 0; t < 60; t++) {
      StringBuilder line =
          new StringBuilder((2000 + t / 12) + (t % 12 < 9 ? "-0" : "-") + (t % 12 + 1));
      for (int i = 0; i < 6; i++) {
        int outlier = t == 30 && i == 0 ? 900 : 0;
        line.append(',').append((t * t * (i + 2) + 7 * t * i) % 23 + t * t % 13 * 2 + outlier);
      }
      lines.add(line.toString());
    }
    data = Files.write(folder.resolve("d.csv"), lines);
    run = folder.resolve("run");
    fit = Cli.ok(FIT + "--max-iter 1 --exclude 2001-01:2001-02", data, run);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --drop z | there is no series "z" in the data, as --drop expects; the nearest is "a"
          --drop %d{a} | there is no series "%d{a}" in the data, as --drop expects; the nearest is "a"
          --method pca --loading-lags 1 | --method pca does not take --loading-lags; use --method em
          --method static --lags 2 | --method static has no VAR, so it takes no --lags
          --method alternating --error-shrinkage 0.1 --idiosyncratic iid | --error-shrinkage needs --idiosyncratic full
          """)
  void errors(String options, String expected) {
    assertThat(Cli.refused(FIT + options, data, folder.resolve("refused")).strip())
        .isEqualTo("comove: " + expected);
  }

  @Test
  void aValueFromTheUser() {
    assertThat(Cli.refused("irf %s --shock a --draws 0", run).strip())
        .isEqualTo(
            "comove: a is not a factor of this model; choose from F1, or fit with --observed a");
  }

  @Test
  void notesAndWarnings() {
    assertThat(fit.err().lines())
        .containsExactly(
            "note: " + EXCLUDED,
            "warning: 1 value in 1 series is over 10 interquartile ranges from the median (a in"
                + " 2002-07 at 42); --outliers fred-md or --exclude FROM:TO treats such values as"
                + " missing",
            "warning: " + STOPPED);
  }

  @Test
  void aWrappedWarningIsSavedAndThenWordedByWhoeverMakesTheReport() throws IOException {
    String wrapped = "in 2 of 2 fits, " + STOPPED;
    Cli test =
        Cli.ok(
            "backtest %s --run %s --target b --origins 2004-09:2004-10 --backend ejml", data, run);
    assertThat(test.err().lines()).contains("warning: " + wrapped);

    Cli.ok("report %s --backend ejml", run);
    JsonObject page = Reports.data(run.resolve("report.html"));
    assertThat(page.object("panel").texts("notes")).containsExactly(EXCLUDED);
    assertThat(page.object("model").texts("warnings")).containsExactly(STOPPED);
    assertThat(page.objects("results").get(0).object("result").texts("warnings")).contains(wrapped);

    assertThat(Report.builder(run).compute().html())
        .contains(wrapped.replace("--max-iter", "maxIterations(...)"))
        .doesNotContain("raise --max-iter");
  }

  @Test
  void plainTextInARunStaysAsItIs() throws IOException {
    Path old = folder.resolve("old");
    FactorModel.load(run).save(old);
    Path file = old.resolve("model.json");
    JsonObject json = Json.read(new ByteArrayInputStream(Files.readAllBytes(file)));
    try (OutputStream out = Files.newOutputStream(file)) {
      Json.write(json.without(Set.of("messages")).put("warnings", List.of(STOPPED)), out);
    }
    assertThat(FactorModel.load(old).warnings()).containsExactly(STOPPED);
  }
}
