package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.panel.Panel;
import comove.simulate.Ramsauer.DataType;
import comove.simulate.internal.RamsauerDesign;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlternatingCommandTest {
  private static final String FIT = "fit %s --out %s --method alternating --observed Y1 ";

  @TempDir static Path folder;
  private static Path data;

  @BeforeAll
  static void writeData() throws IOException {
    Panel panel = new RamsauerDesign(10, 120, 1, 1, 1, 0.15, DataType.FLOW).simulate(1, 0).panel();
    StringBuilder text = new StringBuilder("date," + String.join(",", panel.names()));
    for (int t = 0; t < panel.length(); t++) {
      text.append('\n').append(panel.start().plus(t));
      for (int i = 0; i < panel.size(); i++) {
        double value = panel.values(i)[t];
        text.append(',').append(Double.isNaN(value) ? "" : Double.toString(value));
      }
    }
    data = Files.writeString(folder.resolve("data.csv"), text);
  }

  @Test
  void aSearchedRunWithIrregularSeriesServesLaterCommands() throws IOException {
    Path run = folder.resolve("run");
    Cli.ok(
        FIT
            + "--factors auto --aic-factors 2 --lags auto --aic-lags 2 --error-shrinkage 0.1"
            + " --kind X9=flow-average,X10=flow-average",
        data,
        run);
    assertThat(FactorModel.load(run).specification().idiosyncratic()).isEqualTo(Idiosyncratic.FULL);
    assertThat(Files.readString(run.resolve("model.json")))
        .contains("errorCovariance", "aicSearch", "flow-average");
    assertThat(Cli.ok("forecast %s --series X10 --horizon 3", run).rows())
        .hasSizeGreaterThanOrEqualTo(3)
        .allMatch(row -> Double.parseDouble(row.get("std_error")) > 0);
    assertThat(Cli.ok("irf %s --shock Y1 --series X1 --horizon 4 --draws 20", run).rows())
        .hasSize(5);
  }

  @Test
  void responsesComeWithIidErrorsAndFromRefits() {
    Path run = folder.resolve("other");
    String irf = "irf %s --shock Y1 --series X1 --horizon 4 --draws 10";
    Cli.ok(FIT + "--idiosyncratic iid --kind X9=flow-average", data, run);
    assertThat(Cli.ok(irf, run).rows()).hasSize(5);
    assertThat(Cli.refused(irf + " --refit full", run)).contains("--kind");
    Cli.ok(FIT, data, run);
    assertThat(Cli.ok(irf + " --refit full", run).rows()).hasSize(5);
  }

  @ParameterizedTest
  @CsvSource({
    "--idiosyncratic ar1, full or iid",
    "--error-shrinkage 2, from 0 to 1",
    "--error-shrinkage 0.1 --idiosyncratic iid, needs --idiosyncratic full",
    "--factors 0, needs a latent factor",
    "--aic-lags 3, needs --lags auto",
    "--factors auto --aic-factors 0, from 1 to 100",
    "--kind X9=level, no kind of series",
    "--kind NOPE=stock, NOPE",
    "--kind Y1=stock, observed factor",
    "--kind X9=change-sum, equal spacing",
    "--loading-lags 1, --loading-lags",
  })
  void badOptionsAreRefused(String options, String cause) {
    assertThat(Cli.refused(FIT + options, data, folder.resolve("refused"))).contains(cause);
  }
}
