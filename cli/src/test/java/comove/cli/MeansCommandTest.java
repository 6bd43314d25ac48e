package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backtest.Backtest;
import comove.backtest.Vintages;
import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.nowcast.Contribution;
import comove.nowcast.Contributions;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Period;
import comove.scenario.Impulse;
import comove.scenario.Part;
import comove.scenario.WhatIf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seasons and regressors through the commands. Adding terms to a series must add exactly them to
 * its results and change nothing else, so most tests compare two panels that differ in that alone.
 */
class MeansCommandTest {
  private static final Period START = Period.parse("2000-01");
  private static final int PERIODS = 120;
  private static final String TERMS =
      " --seasonal A,Q --regressor A=DAYS --dummy B=2004-06 --tol 0 --max-iter 12 --backend ejml";

  @TempDir static Path folder;

  private static double days(int t) {
    return 20 + t * 7 % 5;
  }

  /** What is added to A. */
  private static double terms(int t) {
    return (t % 12 == 0 ? -5 : 0) + 0.5 * days(t);
  }

  private static Path write(String name, int periods, double size, IntToDoubleFunction days)
      throws IOException {
    Random random = new Random(5);
    StringBuilder text = new StringBuilder("date,A,B,C,D,Q,DAYS\n");
    double factor = 0;
    for (int t = 0; t < periods; t++) {
      factor = 0.7 * factor + random.nextGaussian();
      double[] added = {terms(t), t == 53 ? -6 : 0, 0, 0, t % 12 == 2 ? 3 : 0};
      text.append(START.plus(t));
      for (int i = 0; i < added.length; i++) {
        double value = factor + 0.5 * random.nextGaussian() + size * added[i];
        boolean missing = (i == 4 && t % 3 != 2) || (i == 0 && t == periods - 1);
        text.append(',').append(missing ? "" : value);
      }
      text.append(',').append(days.applyAsDouble(t)).append('\n');
    }
    return Files.writeString(folder.resolve(name + ".csv"), text);
  }

  @BeforeAll
  static void fitBoth() throws IOException {
    Cli.ok(
        "fit %s --out %s" + TERMS,
        write("without", PERIODS, 0, MeansCommandTest::days),
        folder.resolve("without"));
    Cli fit =
        Cli.ok(
            "fit %s --out %s" + TERMS,
            write("with", PERIODS, 1, MeansCommandTest::days),
            folder.resolve("with"));
    assertThat(fit.out())
        .contains("5 series", "seasons         A: -4.", "effect          of DAYS on A: +0.");
  }

  private static double[] column(Cli result, String name) {
    return result.rows().stream().mapToDouble(row -> Double.parseDouble(row.get(name))).toArray();
  }

  private static double[] gap(String command, String name) {
    double[] with = column(Cli.ok(command, folder.resolve("with")), name);
    double[] without = column(Cli.ok(command, folder.resolve("without")), name);
    assertThat(with).isNotEmpty();
    return IntStream.range(0, with.length).mapToDouble(j -> with[j] - without[j]).toArray();
  }

  @Test
  void forecastsCarryTheTermsAndARegressorKeepsItsLastValue() {
    double last = 0.5 * days(PERIODS - 1);
    assertThat(gap("forecast %s --series A,Q --horizon 2", "value"))
        .containsExactly(new double[] {last, last - 5, last, 3}, within(1e-7));
    assertThat(Cli.ok("forecast %s --series A", folder.resolve("with")).err())
        .contains("nearest value", "DAYS");
    assertThat(Cli.ok("forecast %s --series A --horizon 0", folder.resolve("with")).err())
        .isEmpty();
  }

  @Test
  void contributionsAndRefittedBandsDoNotSeeThem() throws IOException {
    List<List<Double>> parts = new ArrayList<>();
    for (String run : List.of("with", "without")) {
      Contributions all =
          Contributions.builder(FactorModel.load(folder.resolve(run)), "A", START.plus(PERIODS))
              .compute();
      parts.add(all.observations().stream().map(Contribution::contribution).toList());
      assertThat(all.baseline() + parts.get(parts.size() - 1).stream().mapToDouble(x -> x).sum())
          .isCloseTo(all.estimate().value(), within(1e-9));
    }
    assertThat(parts.get(0))
        .zipSatisfy(parts.get(1), (a, b) -> assertThat(a).isCloseTo(b, within(1e-7)));
    assertThat(
            gap("irf %s --shock F1 --series A --horizon 2 --draws 20 --refit loadings", "upper_90"))
        .containsOnly(new double[] {0}, within(1e-6));
    assertThat(gap("irf %s --shock F1 --series A --horizon 2 --draws 20 --refit full", "upper_90"))
        .containsOnly(new double[] {0}, within(1e-6));
  }

  @Test
  void aScenarioReachesItsLevelAcrossTheSeasons() throws IOException {
    FactorModel with = FactorModel.load(folder.resolve("with"));
    FactorModel without = FactorModel.load(folder.resolve("without"));
    Period january = START.plus(PERIODS);
    double shift = 0.5 * days(PERIODS - 1) - 5;
    WhatIf one = WhatIf.builder(with).impulse(Impulse.set("A", 2 + shift).in(january)).compute();
    WhatIf other = WhatIf.builder(without).impulse(Impulse.set("A", 2).in(january)).compute();
    assertThat(one.get("A", Part.LEVEL, january).scenario()).isCloseTo(2 + shift, within(1e-9));
    assertThat(one.get("C", Part.LEVEL, january).scenario())
        .isCloseTo(other.get("C", Part.LEVEL, january).scenario(), within(1e-7));
  }

  @Test
  void newsAddsUpToTheForecastsWhenARegressorIsRevisedAndExtended() throws IOException {
    Path newer = write("newer", PERIODS + 2, 1, t -> days(t) + (t == PERIODS - 2 ? 1 : 0));
    String forecast = "forecast %s --data %s --series A --from 2010-02 --horizon 2";
    Path run = folder.resolve("with");
    double before = column(Cli.ok(forecast, run, folder.resolve("with.csv")), "value")[0];
    double after = column(Cli.ok(forecast, run, newer), "value")[0];
    Path out = folder.resolve("news.csv");
    Cli.ok(
        "news %s --old %s --new %s --target A --period 2010-02 --out %s",
        run, folder.resolve("with.csv"), newer, out);
    double sum =
        Cli.rows(Files.readString(out)).stream()
            .mapToDouble(row -> Double.parseDouble(row.get("impact")))
            .sum();
    assertThat(sum).isCloseTo(after - before, within(1e-9));
  }

  @Test
  void aBacktestSeesNoRegressorFromAfterItsOrigin() throws IOException {
    Panel one = read(folder.resolve("with.csv"));
    Panel other = read(write("other", PERIODS, 1, t -> days(t) + (t > 100 ? 9 : 0)));
    List<Double> forecasts = new ArrayList<>();
    for (int origin : new int[] {100, 101}) {
      for (Panel panel : List.of(one, other)) {
        forecasts.add(
            Backtest.builder(Vintages.pseudoRealTime(panel))
                .model("em", Em.of(Specification.builder().build()))
                .targets("A")
                .horizons(1)
                .origins(List.of(START.plus(origin)))
                .compute()
                .predictions()
                .stream()
                .filter(made -> made.model().equals("em"))
                .findFirst()
                .orElseThrow()
                .value());
      }
    }
    assertThat(forecasts.get(1)).isEqualTo(forecasts.get(0));
    assertThat(forecasts.get(3) - forecasts.get(2)).isCloseTo(9 * 0.5, within(1.0));
  }

  private static Panel read(Path file) {
    return new PanelReader().add(file).seasonal("A").regressor("A", "DAYS").read();
  }

  @Test
  void theSheetSaysTheSameAndOnlySuchARunHasTheNewFormat() throws IOException {
    Path sheet =
        Files.writeString(
            folder.resolve("sheet.csv"),
            "series,seasonal,regressors,dummies\nA,1,days,\nB,,,2004-06\nQ,yes,,\n");
    assertThat(new PanelReader().add(folder.resolve("with.csv")).sheet(sheet).read().series())
        .isEqualTo(FactorModel.load(folder.resolve("with")).panel().series());
    Cli.ok(
        "fit %s --means estimated --out %s", folder.resolve("with.csv"), folder.resolve("plain"));
    assertThat(folder.resolve("plain/model.json")).content().containsPattern("\"format\" ?: 1");
    assertThat(folder.resolve("with/model.json")).content().containsPattern("\"format\" ?: 2");
  }

  @ParameterizedTest
  @CsvSource({
    "--seasonal AA, --seasonal",
    "--regressor A=DAY, DAYS",
    "--regressor A, NAME=COLUMN",
    "--regressor A=DAYS --seasonal DAYS, DAYS is a regressor",
    "--regressor A=DAYS --drop DAYS, --drop",
    "--dummy A=spring, not a period",
    "--means own, sample",
    "--method meta --means estimated, --means",
    "--method meta --dummy A=2004, --dummy",
    "--frequency annual --seasonal A, no seasons"
  })
  void badRequestsAreRefusedByName(String options, String expected) {
    assertThat(
            Cli.refused(
                "fit %s --out %s " + options,
                folder.resolve("with.csv"),
                folder.resolve("refused")))
        .contains(expected);
  }
}
