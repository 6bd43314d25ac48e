package comove.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;

/** The report in a browser. */
class ReportPageTest {
  private static final List<String> AWKWARD =
      List.of("S&P 500", "<b>", "</script><img src=x>", "=1+1", "<!--", "__proto__");

  @TempDir Path folder;

  private JsonObject read(Browser browser, Path run, String query) throws Exception {
    Cli.ok("report %s", run);
    JsonObject seen = browser.read(run.resolve("report.html"), query, folder);
    assertThat(seen.texts("errors")).isEmpty();
    assertThat(seen.integer("broken")).as("a NaN or the like on the page").isZero();
    assertThat(seen.integer("markup")).as("elements made from names").isZero();
    assertThat(seen.texts("secondPage"))
        .isNotEmpty()
        .doesNotContainAnyElementsOf(seen.texts("firstPage"));
    assertThat(seen.texts("unmatched")).isEmpty();
    return seen;
  }

  /** Records as the first release wrote them. They stay as they are: every release draws them. */
  private static void addFirstFormatRecords(Path run) throws IOException {
    String fit;
    try (InputStream in = Files.newInputStream(run.resolve("run.json"))) {
      fit = Json.read(in).text("fit");
    }
    for (String kind : List.of("news", "irf", "fevd", "backtest")) {
      try (InputStream in =
          ReportPageTest.class.getResourceAsStream("format-1/" + kind + ".json")) {
        Files.writeString(
            run.resolve("results/" + kind + "-0000000000000000.json"),
            new String(in.readAllBytes(), UTF_8).replace("FIT", fit));
      }
    }
  }

  @Test
  void aLargeRunIsDrawnAPageAtATimeAndSearchedWithItsNamesAsText() throws Exception {
    Browser browser = Browser.find();
    List<String> names = new ArrayList<>(AWKWARD);
    names.addAll(Reports.plainNames(2000));
    Path data = Reports.panel(folder.resolve("data.csv"), names, 48);
    Path older = Reports.panel(folder.resolve("older.csv"), names, 47);
    Path run = folder.resolve("run");
    Cli.ok("fit %s --observed R --drop M --max-iter 3 --out %s", data, run);
    Cli.ok("news %s --old %s --new %s --target <b> --period 2004-01", run, older, data);
    Cli.ok("irf %s --shock R --draws 20 --horizon 6", run);
    Cli.ok("fevd %s --horizon 6", run);
    Cli.ok(
        "backtest %s --run %s --target =1+1 --horizons 1,2 --origins 2003-08:2003-09", data, run);

    JsonObject seen = read(browser, run, "</SCRIPT>, s&p, x1999");
    assertThat(seen.texts("drawn"))
        .containsExactly(
            "forecasts",
            "news",
            "responses",
            "shares",
            "backtest",
            "factors",
            "fit",
            "availability",
            "convergence");
    assertThat(seen.integer("charts")).isLessThan(50);
    assertThat(seen.text("text")).contains(AWKWARD).contains("--max-iter 3", "SHA-256");
    assertThat(seen.texts("matched")).containsExactlyInAnyOrder("X1999", "S&P 500", AWKWARD.get(2));
    assertThat(
            Files.readString(run.resolve("report.html")).replace("http://www.w3.org/2000/svg", ""))
        .doesNotContain("http:", "https:");
  }

  @Test
  void aBayesianRunShowsItsChainsAndOldRecordsAndAChartIsSavedAsSvg() throws Exception {
    Browser browser = Browser.find();
    Path data = Reports.panel(folder.resolve("data.csv"), AWKWARD, 80);
    Path run = folder.resolve("run");
    Cli.ok(
        "fit %s --drop M --method gibbs --observed R --instrument %s#M --draws 50 --chains 2 --out %s",
        data, data, run);
    Cli.ok("irf %s --shock R", run);
    Cli.ok("fevd %s --shock R", run);
    addFirstFormatRecords(run);

    JsonObject seen = read(browser, run, "img");
    assertThat(seen.texts("drawn")).contains("news", "responses", "shares", "backtest", "sampler");
    assertThat(seen.texts("sections")).doesNotContain("convergence");
    assertThat(seen.text("text"))
        .contains("Responses to the OLDRATE shock", "The shares of 2 shocks");
    assertThat(seen.text("text")).contains("credible bands", "signalToNoise", "Highest R-hat");

    JsonObject file = seen.object("saved");
    assertThat(file.text("name")).isEqualTo("script-img-src-x.svg");
    Element svg =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(file.text("text").getBytes(UTF_8)))
            .getDocumentElement();
    assertThat(svg.getNamespaceURI()).isEqualTo("http://www.w3.org/2000/svg");
    assertThat(svg.getElementsByTagName("text").item(0).getTextContent()).isEqualTo(AWKWARD.get(2));
    assertThat(svg.getElementsByTagName("path").getLength())
        .as("two bands, the forecast and the data")
        .isEqualTo(4);
  }
}
