package comove.panel;

import static comove.panel.Inputs.assertRefused;
import static comove.panel.Inputs.at;
import static comove.panel.Inputs.file;
import static comove.panel.Inputs.reader;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several files, sheets, options and vintages. */
class ReaderTest {
  private static final String MONTHS =
      "sasdate,A,B / Transform:,2,1 / 11/1/2019,1,5 / 12/1/2019,3,6 / 1/1/2020,7,8 / ,,";
  private static final String QUARTERS =
      "sasdate,B,GDP / factors,0,1 / transform,1,2 / 9/1/2019,1,10 / 12/1/2019,2,14 / 3/1/2020,,";

  @TempDir Path folder;

  private PanelReader both() throws IOException {
    return new PanelReader()
        .add(file(folder, "m.csv", MONTHS))
        .add(file(folder, "q.csv", QUARTERS));
  }

  private PanelReader withSheet(String text) throws IOException {
    return both().sheet(file(folder, "sheet.csv", text));
  }

  @Test
  void aNameAtTwoFrequenciesKeepsTheHigher() throws IOException {
    Panel panel = both().start(at("2019-12")).read();
    assertThat(panel.names()).containsExactly("A", "B", "GDP");
    assertThat(panel.values(0)).containsExactly(2, 4);
    assertThat(panel.values(1)).containsExactly(6, 8);
    assertThat(panel.values(2)).containsExactly(4, NaN);
    assertThat(panel.weights(2)).hasSize(5);
    assertThat(panel.notes()).singleElement().asString().contains("higher: B");
  }

  @Test
  void onlyChosenColumnsAreChecked() throws IOException {
    Path data =
        file(folder, "a#1.csv", "date,A,bad,C / transform,1,9,4 / 2020,1,x,-1 / 2021,2,y,1");
    Panel panel = new PanelReader().add(data + "#c, A").start(at("2021")).read();
    assertThat(panel.names()).containsExactly("C", "A");
    assertRefused(new PanelReader().add(data + "#C"), "C is -1 in 2020", "log");
    assertRefused(new PanelReader().add(data + "#bod"), "a#1.csv", "nearest is \"bad\"");
    assertRefused(new PanelReader().add(data.toString()), "line 3, column bad");
  }

  @Test
  void aDroppedSeriesCausesNoError() {
    String text = "date,A,bad,C / transform,1,9,4 / 2020,1,x,-1 / 2021,2,y,1";
    assertThat(reader(text).drop("bad", "c").read().names()).containsExactly("A");
    assertRefused(reader(text).drop("bod"), "PanelReader.drop", "nearest is \"bad\"");
    assertRefused(reader(text).drop("A", "bad", "C"), "every series is left out");
  }

  @Test
  void badRequestsAreRefused() throws IOException {
    assertRefused(new PanelReader().add(folder.resolve("none.csv")), "no such file");
    assertRefused(new PanelReader().add(folder), "is a folder");
    assertRefused(both().slow("GPD"), "PanelReader.slow", "\"GDP\"");
    assertRefused(both().start(at("2030")), "starts in 2030", "2020-01");
    assertRefused(both().end(at("1990")), "ends in 1990");
    assertRefused(both().start(at("2020-01")).end(at("2019-12")), "after its end");
    assertRefused(both().frequency("GDP", Frequency.MONTHLY), "its dates are quarterly");
    assertRefused(both().add(folder.resolve("m.csv")), "monthly series A is also in");
  }

  @Test
  void theSheetOverridesTheFileAndOptionsOverrideTheSheet() throws IOException {
    Panel panel =
        withSheet(
                "Series;Transform;aggregation;blocks;slow;group;delay;source"
                    + " / a;log;;Global, Real activity;1;Output;2;x / GDP;pca;sum;Global;no;;;y / Z;9;;;;;;")
            .transform("gdp", Transformation.LEVEL)
            .slow("B")
            .read();
    Series a = panel.series(0);
    assertThat(a.transformation()).isEqualTo(Transformation.LOG);
    assertThat(a.blocks()).containsExactly("Global", "Real activity");
    assertThat(a.group()).contains("Output");
    assertThat(a.delay()).hasValue(2);
    assertThat(panel.series()).extracting(Series::slow).containsExactly(true, true, false);
    assertThat(panel.series(2).transformation()).isEqualTo(Transformation.LEVEL);
    assertThat(panel.weights(2)).containsExactly(1, 1, 1);
    assertThat(String.join("\n", panel.notes())).contains("columns: source", "not in the data: Z");
  }

  @Test
  void publishedSpecificationsServeAsSheets() throws IOException {
    Panel fed =
        withSheet(
                "Model,SeriesID,Block1-Global,Block2-Soft,Transformation,Category / 1,A,1,1,pch,Labor / 0,B,1,0,lin,Surveys")
            .read();
    assertThat(fed.names()).containsExactly("A", "GDP");
    assertThat(fed.series(0).blocks()).containsExactly("Global", "Soft");
    Panel euro = withSheet("series,freq,log_trans / A,M,TRUE / B,M,FALSE").read();
    assertThat(euro.series())
        .extracting(Series::transformation)
        .startsWith(Transformation.PERCENT_LOG_DIFFERENCE, Transformation.DIFFERENCE);
    assertThat(withSheet("series,tcode / B,5").read().series(1).transformation())
        .isEqualTo(Transformation.LEVEL);
  }

  @Test
  void aBadSheetIsRefusedByItsPlace() throws IOException {
    assertRefused(withSheet("series,slow / A,maybe"), "sheet.csv, line 2, column slow");
    assertRefused(withSheet("series,delay / A,1.5"), "line 2, column delay");
    assertRefused(withSheet("series,slow / A,1 / A,0"), "line 3", "line 2");
    assertRefused(withSheet("series,blocks / A,Global,Real"), "line 2, column 3");
    assertRefused(withSheet("what,slow / A,1"), "headed series");
  }

  @Test
  void aNewVintageIsReadLikeTheSavedPanel() throws IOException {
    Panel saved =
        withSheet("series,transform,group / B,diff,Rates")
            .start(at("2019-12"))
            .end(at("2019-12"))
            .outliers(OutlierRule.FRED_MD)
            .exclude(Span.parse("2020-01"))
            .read();
    Panel panel =
        reader(
                "date,NEW,gdp,B / 2019-09,x,10, / 2019-11,x,,5 / 2019-12,x,15,6 / 2020-01,x,,8 / 2020-02,x,,11")
            .like(saved)
            .read();
    assertThat(panel.names()).isEqualTo(saved.names());
    assertThat(panel.values(0)).containsExactly(NaN, NaN, NaN);
    assertThat(panel.values(1)).containsExactly(1, NaN, 3);
    assertThat(panel.values(2)).containsExactly(5, NaN, NaN);
    assertThat(panel.series(1).group()).contains("Rates");
    assertThat(panel.outliers()).isEqualTo(OutlierRule.FRED_MD);
    assertThat(String.join("\n", panel.notes())).contains("not read: NEW", "missing throughout: A");
    assertRefused(reader("date,Z / 2020,1").like(saved), "none of the model's series");
  }

  @Test
  void theSameFilesGiveTheSavedPanelAgain() throws IOException {
    for (Frequency base : List.of(Frequency.MONTHLY, Frequency.QUARTERLY)) {
      Panel saved = both().frequency(base).transform("B", Transformation.LOG).read();
      assertThat(both().like(saved).read().series()).isEqualTo(saved.series());
    }
  }

  @Test
  void checksumsAreThoseOfSha256sum() {
    assertThat(reader("date,x / 2020,1").read().checksums())
        .containsEntry("-", "22fd97af3a20384066fe2ac941da10ecd9606da39ce62fcbd2f01be15587636f");
  }
}
