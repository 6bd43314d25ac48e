package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import comove.model.FactorModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole jobs on the published files. */
class PublishedDataTest {
  @TempDir Path folder;

  @Test
  void aMonetaryShockLowersOutputAndItsBandsSurroundEveryResponse() {
    Path data = Cli.realData();
    Cli.ok(
        "fit %s %s#GDPC1 --sheet %s --slow GDPC1 --observed FEDFUNDS --transform FEDFUNDS=level --factors 3 --lags 7 --start 1960-01 --end 2019-12 --backend cpu --out %s",
        data.resolve("fred-md/2020-02.csv"),
        data.resolve("fred-qd/2020-02.csv"),
        data.resolve("fred-md/slow.csv"),
        folder);
    var rows = Cli.ok("irf %s --shock FEDFUNDS --size 0.25 --draws 1000 --seed 1", folder).rows();
    assertThat(rows)
        .hasSize(129 * 49)
        .allSatisfy(
            row ->
                assertThat(Double.parseDouble(row.get("response")))
                    .isBetween(
                        Double.parseDouble(row.get("lower_90")) - 1e-12,
                        Double.parseDouble(row.get("upper_90")) + 1e-12));
    var output =
        Cli.ok("irf %s --shock FEDFUNDS --size 0.25 --series INDPRO --levels --horizon 18", folder)
            .rows();
    assertThat(Double.parseDouble(output.get(0).get("response"))).isZero();
    assertThat(Double.parseDouble(output.get(18).get("upper_90"))).isNegative();
    assertThat(Cli.ok("forecast %s --series GDPC1 --horizon 6", folder).rows())
        .extracting(row -> row.get("date"))
        .containsExactly("2020Q1", "2020Q2");
  }

  @Test
  void theEuroAreaFitPassesTheLikelihoodOfPlainEm() throws IOException {
    Path data = Cli.realData().resolve("euro-area");
    Cli.ok(
        "fit %s %s --sheet %s --start 1993-01 --factors 5 --lags 2 --idiosyncratic ar1 --out %s",
        data.resolve("monthly.csv"),
        data.resolve("quarterly.csv"),
        data.resolve("series.csv"),
        folder);
    assertThat(FactorModel.load(folder).logLikelihood()).isGreaterThan(-18_620);
  }

  @Test
  @Tag("slow")
  void theUsFitPassesTheLikelihoodOfPlainEmInASmallHeap() throws IOException, InterruptedException {
    Path data = Cli.realData();
    Path log = folder.resolve("log.txt");
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "fit",
            data.resolve("fred-md/2020-02.csv").toString(),
            data.resolve("fred-qd/2020-02.csv") + "#GDPC1",
            "--start=1960-01",
            "--end=2019-12",
            "--factors=8",
            "--lags=2",
            "--idiosyncratic=ar1",
            "--out=" + folder);
    int exit =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start()
            .waitFor();
    assertThat(exit).as(Files.readString(log)).isZero();
    assertThat(FactorModel.load(folder).logLikelihood()).isGreaterThan(-78_000);
  }
}
