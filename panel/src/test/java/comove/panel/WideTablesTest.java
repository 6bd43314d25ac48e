package comove.panel;

import static comove.panel.Inputs.assertRefused;
import static comove.panel.Inputs.at;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tables that are wide enough for their plain rows to be read in bulk. */
class WideTablesTest {
  private static final int SERIES = 260;
  private static final int ROWS = 32;

  private final String[][] cells = new String[ROWS][SERIES];

  WideTablesTest() {
    SplittableRandom random = new SplittableRandom(5);
    for (String[] row : cells) {
      Arrays.setAll(row, i -> cell(random));
    }
    cells[0][0] = "1.5";
  }

  private static String cell(SplittableRandom random) {
    double value = (random.nextDouble() - 0.5) * Math.pow(10, random.nextInt(-5, 12));
    BigDecimal exact = new BigDecimal(value);
    BigDecimal halfway = exact.add(new BigDecimal(Math.ulp(value) / 2));
    return switch (random.nextInt(6)) {
      case 0 -> random.nextBoolean() ? "" : "NA";
      case 1 -> Long.toString(random.nextLong() >> random.nextInt(64));
      case 2 -> exact.round(new MathContext(random.nextInt(1, 25))).toPlainString();
      case 3 -> halfway.round(new MathContext(18)).toPlainString();
      default -> Double.toString(value);
    };
  }

  private List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(
        IntStream.range(0, SERIES)
            .mapToObj(i -> "x" + i)
            .collect(Collectors.joining(",", "date,", "")));
    for (int t = 0; t < ROWS; t++) {
      lines.add(at("2000-01").plus(t) + "," + String.join(",", cells[t]));
    }
    return lines;
  }

  private static PanelReader reader(List<String> lines, UnaryOperator<String> style) {
    return Inputs.reader(style.apply(String.join("\n", lines)).getBytes(UTF_8));
  }

  private static PanelReader reader(List<String> lines) {
    return reader(lines, text -> text);
  }

  private void assertCells(Panel panel) {
    assertThat(panel.size()).isEqualTo(SERIES);
    for (int i = 0; i < SERIES; i++) {
      double[] expected = new double[ROWS];
      for (int t = 0; t < ROWS; t++) {
        String cell = cells[t][i];
        expected[t] = cell.isEmpty() || cell.equals("NA") ? Double.NaN : Double.parseDouble(cell);
      }
      assertArrayEquals(expected, panel.values(i));
    }
  }

  @Test
  void columnsThatStartBelowTheSampledRowsAreStillToldApart() {
    List<String> lines = new ArrayList<>(List.of(lines().get(0) + ",comment"));
    for (int t = 0; t < 100; t++) {
      String late = t < 90 ? ",".repeat(SERIES) : ("," + (t + 0.5)).repeat(SERIES - 1) + ",revised";
      lines.add(at("2000-01").plus(t) + "," + t * t + late);
    }
    Panel panel = reader(lines).read();
    assertThat(panel.size()).isEqualTo(SERIES);
    assertThat(panel.values(0)[99]).isEqualTo(99 * 99);
    assertThat(panel.values(SERIES - 1)[89]).isNaN();
    assertThat(panel.values(SERIES - 1)[90]).isEqualTo(90.5);
  }

  @Test
  void everyNumberIsTheNearestDoubleInEveryDialect() {
    List<UnaryOperator<String>> styles =
        List.of(
            text -> text,
            text -> "\ufeff" + text.replace("\n", "\r\n") + "\r\n",
            text -> text.replace('\n', '\r'),
            text -> text.replace(",", ",   "),
            text -> text.replace(',', ';').replace('.', ','),
            text -> text.replaceAll("(?m)^([^,]+)", "\"$1\""),
            text -> text.replace("\n2001-03,", "\n\n# a remark\n2001-03, ") + "\nSource: none",
            text -> text.replace("\n2001-03,", "\n\"# a remark\non two lines\"\n2001-03,"));
    for (int style = 0; style < styles.size(); style++) {
      assertCells(reader(lines(), styles.get(style)).threads(1 + style % 3).read());
    }
  }

  @Test
  void aNumberMayMarkAMissingValue() {
    cells[20][7] = "-999";
    List<String> lines = lines();
    cells[20][7] = "";
    assertCells(reader(lines).missing("-999").read());
  }

  @Test
  void faultsKeepTheirPlaces() {
    List<String> lines = lines();
    lines.set(30, lines.get(30) + ",7");
    assertRefused(reader(lines), "line 31", "under no heading");
    lines = lines();
    lines.set(30, lines.get(30).replace("2002-06", "2002-66"));
    assertRefused(reader(lines), "line 31", "2002-66");
    lines = lines();
    lines.add(30, "Another table,a,b");
    assertRefused(reader(lines), "line 31", "Another table");
    lines = lines();
    lines.set(30, lines.get(30) + ",\"7");
    assertRefused(reader(lines), "line 31", "a quote is not closed");
    Arrays.stream(cells).forEach(row -> row[SERIES - 1] = "1");
    cells[20][SERIES - 1] = "";
    lines = lines();
    lines.set(30, lines.get(30).replaceFirst(",1$", ""));
    assertRefused(reader(lines), "line 31", "fewer cells");
    for (String bad : List.of("1.2.3", "1e999", "0x10", "1d", "-")) {
      cells[25][200] = bad;
      assertRefused(reader(lines()), "line 27, column x200", bad);
    }
  }

  /** Series i of the file is i + t/8 in month t, but for a hole wherever 7 divides i + t. */
  @Test
  void parquetIsReadByItsColumnsOverRowGroups() throws IOException {
    Panel panel = Inputs.reader(BinaryFilesTest.fixture("wide.parquet.gz")).missing("5.125").read();
    assertThat(panel.toString()).isEqualTo("260 series, monthly from 2020-01 to 2020-06");
    for (int i = 0; i < panel.size(); i++) {
      double[] expected = new double[panel.length()];
      for (int t = 0; t < expected.length; t++) {
        expected[t] = (i + t) % 7 == 0 || (i == 5 && t == 1) ? Double.NaN : i + t / 8.0;
      }
      assertArrayEquals(expected, panel.values(i));
    }
  }
}
