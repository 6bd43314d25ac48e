package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import comove.model.FactorModel;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.panel.Period;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The options that restrict a model, from the command line to the saved run. */
class RestrictionsTest {
  @TempDir Path folder;
  private Path data;
  private Path sheet;
  private Path run;

  @BeforeEach
  void simulate() throws IOException {
    var random = new Random(1);
    var csv = new StringBuilder("date,A,B,C,D,E (sa),R\n");
    double factor = 0;
    for (int t = 0; t < 80; t++) {
      factor = 0.6 * factor + random.nextGaussian();
      csv.append(Period.parse("2000-01").plus(t));
      for (int i = 0; i < 6; i++) {
        csv.append(',').append(factor + random.nextGaussian());
      }
      csv.append('\n');
    }
    data = Files.writeString(folder.resolve("data.csv"), csv);
    sheet =
        Files.writeString(
            folder.resolve("sheet.csv"),
            "series,blocks\nA,All;Some\nB,All;Some\nC,All\nD,All\nE (sa),All\nR,All\n");
    run = folder.resolve("run");
  }

  @Test
  void everyOptionReachesTheSavedRun() throws IOException {
    String tie = "loading(\"E (sa)\",All) = 2*loading(D,All)";
    Cli.ok(
        "fit %s --sheet %s --blocks All:1:2,Some:1:1 --observed R --slow C,D --restrict %s"
            + " --restrict transition(All,R,*)=0 --loading-lags 1 --equation-lags R=1"
            + " --ordering latent,R --low-frequency-errors exact --max-iter 9 --out %s",
        data, sheet, tie, run);
    FactorModel model = FactorModel.load(run);
    Specification saved = model.specification();

    assertThat(saved.blocks()).hasToString("[All:1:2, Some:1:1]");
    assertThat(saved.restrictions()).containsExactly(tie, "transition(All,R,*)=0");
    assertThat(saved.equationLags()).isEqualTo(Map.of("R", 1));
    assertThat(saved.ordering()).containsExactly("latent", "R");
    assertThat(saved.lowFrequencyErrors()).isEqualTo(LowFrequencyErrors.EXACT);
    assertThat(model.loadings("E (sa)")).hasSize(6).startsWith(2 * model.loadings("D")[0], 0);
    assertThat(model.transition()[0][0][2]).isZero();
    assertThat(model.transition()[1][2]).containsOnly(0);
    assertThat(Cli.ok("forecast %s --series A --horizon 2", run).rows()).isNotEmpty();
  }

  @Test
  void aRestrictionThatCannotHoldIsRefusedWithItsCause() {
    String table =
        """
        --blocks Other | the sheet has All, Some
        --blocks Some | C is in none of the model's blocks
        --blocks All,Some:3 | more than the 2 series of the block Some
        --blocks All,all | named twice
        --blocks All:x | NAME:FACTORS:LAGS
        --blocks All,Some --factors 3 | 2 factors in all, not 3
        --blocks All:1:3 --lags 2 | longest is 3
        --blocks All,Some --anchors A,C | "C anchors Some" contradicts
        --restrict loading(A,F1) | exactly one =
        --restrict loading(A,F1)=B | cannot be read from "=B"
        --restrict loading(A,F1)=transition(F1,F1,1) | not on both
        --restrict loading(A,F2)=0 | no factor F2; they are F1
        --restrict loading(A,F1,1)=0 | names lag 1
        --restrict transition(F1,F1)=0 | needs a lag
        --restrict loading(*,F1)=0 | no series that loads on F1
        --restrict loading(A,F1)=1 --restrict 2*loading(A,F1)=1 | contradicts
        --restrict transition(F1,F1,1)=1 | no stationary VAR
        --restrict loading(R,F1)=0 --observed R | R is an observed factor
        --equation-lags F1=2 | from 0 to the VAR's 1 lags
        --equation-lags F1 | FACTOR=LAGS
        --loading-lags 2147483647 | too few
        --observed R --ordering R | must name each of F1, R once
        --observed R --ordering latent,R | nothing tells F1 from R
        --low-frequency-errors some | auto, exact, compound
        """;
    for (String line : table.lines().toList()) {
      String[] parts = line.split(" \\| ", -1);
      assertThat(Cli.refused("fit %s --sheet %s --out %s " + parts[0], data, sheet, run))
          .contains(parts[1]);
    }
  }

  @Test
  void theNewYorkFedsModelFitsFromItsOwnWorkbooks() throws IOException {
    Path source = Cli.realData().resolve("nyfed");
    Cli.ok(
        "fit %s --sheet %s --start 2000-01 --blocks Global,Soft,Real,Labor --idiosyncratic ar1 --out %s",
        source.resolve("2016-06-29.xls"), source.resolve("Spec_US_example.xls"), run);
    FactorModel model = FactorModel.load(run);

    assertThat(model.converged()).isTrue();
    assertThat(model.panel().size()).isEqualTo(25);
    for (var series : model.panel().series()) {
      for (int a = 0; a < 4; a++) {
        assertThat(model.loadings(series.name())[a] != 0)
            .isEqualTo(series.blocks().contains(model.factorNames().get(a)));
      }
    }
  }
}
