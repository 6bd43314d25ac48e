package comove.panel;

import static comove.panel.Inputs.at;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PanelTest {
  private static final Series MONTHS =
      Series.builder("INDPRO", at("2019-01"), 1, 2, 4, 7, 11, 16, 22)
          .transformation(Transformation.DIFFERENCE)
          .build();
  private static final Series QUARTERS = Series.of("GDPC1", at("2019Q1"), 10, 20);
  private static final Series SPIKED =
      Series.of("x", at("2020-01"), 1, 2, 3, 4, 5, 6, 7, 100, 8, 50);

  @Test
  void aQuarterSitsInItsLastMonth() {
    Panel panel = Panel.of(List.of(MONTHS, QUARTERS));
    assertThat(panel.values(0)).containsExactly(NaN, 1, 2, 3, 4, 5, 6);
    assertThat(panel.values(1)).containsExactly(NaN, NaN, 10, NaN, NaN, 20, NaN);
    assertThat(panel.weights(0)).containsExactly(1);
    assertThat(panel.weights(1)).containsExactly(1 / 3.0, 1 / 3.0, 1 / 3.0);
  }

  @Test
  void transformationComesBeforeTheCut() {
    Panel panel = Panel.of(List.of(MONTHS, QUARTERS)).window(at("2019-03"), at("2019-05"));
    assertThat(panel.values(0)).containsExactly(2, 3, 4);
    assertThat(panel.values(1)).containsExactly(10, NaN, NaN);
    assertThat(panel.window(at("2019Q3"), at("2019Q3")).values(0)).containsExactly(6, NaN, NaN);
    assertThat(panel.window(at("2001-01"), at("2001-02")).values(1)).containsExactly(NaN, NaN);
  }

  @Test
  void selectionKeepsTheGridAndAnUnknownNameGetsTheNearest() {
    Panel panel = Panel.of(List.of(MONTHS, QUARTERS));
    assertThat(panel.select(List.of("gdpc1")).values(0)).containsExactly(panel.values(1));
    assertThatThrownBy(() -> panel.indexOf("GDP")).hasMessageContaining("nearest is \"GDPC1\"");
    assertThatThrownBy(() -> Panel.of(List.of(MONTHS, MONTHS))).hasMessageContaining("twice");
  }

  @Test
  void aLogOfANegativeMattersOnlyWhereItIsUsed() {
    Series oil =
        Series.builder("oil", at("2020-01"), 1, 1, -3, 1, 1)
            .transformation(Transformation.LOG_DIFFERENCE)
            .build();
    Panel panel = Panel.of(List.of(oil));
    assertThatThrownBy(() -> panel.window(at("2020-04"), at("2020-05")).values(0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("oil is -3 in 2020-03");
    assertThat(panel.window(at("2020-05"), at("2020-05")).values(0)).containsExactly(0);
    assertThat(panel.withExclusions(List.of(Span.parse("2020-03:2020-04"))).values(0))
        .containsExactly(0, NaN, NaN, 0);
  }

  @Test
  void anExclusionTakesEveryPeriodThatItOverlaps() {
    Panel panel =
        Panel.of(List.of(MONTHS, QUARTERS)).withExclusions(List.of(Span.parse("2019-04:2019-05")));
    assertThat(panel.values(0)).containsExactly(NaN, 1, 2, NaN, NaN, 5, 6);
    assertThat(panel.values(1)).containsExactly(NaN, NaN, 10, NaN, NaN, NaN, NaN);
    assertThat(panel.notes()).singleElement().asString().contains("3 values");
  }

  /** The median is 5.5 and the quartiles are 3 and 8, so 50 is 8.9 ranges away and 100 is 18.9. */
  @Test
  void theOutlierRulesDifferInThresholdAndRemedy() {
    Panel panel = Panel.of(List.of(SPIKED));
    assertThat(panel.values(0)).containsExactly(SPIKED.values());
    assertThat(panel.warnings())
        .singleElement()
        .asString()
        .contains("x in 2020-08 at 19", "outliers(OutlierRule.FRED_MD)", "PanelReader.exclude");
    Panel ten = panel.withOutliers(OutlierRule.FRED_MD);
    assertThat(ten.values(0)).containsExactly(1, 2, 3, 4, 5, 6, 7, NaN, 8, 50);
    assertThat(ten.notes()).singleElement().asString().contains("1 value as missing", "x (1)");
    assertThat(ten.warnings()).isEmpty();
    assertThat(panel.withOutliers(OutlierRule.STOCK_WATSON).values(0))
        .containsExactly(1, 2, 3, 4, 5, 6, 7, 5, 8, 6);
  }

  @Test
  void aMostlyConstantSeriesHasNoOutliers() {
    Series dummy = Series.of("d", at("2020-01"), 0, 0, 0, 0, 1, 0, 0, 0);
    assertThat(Panel.of(List.of(dummy)).withOutliers(OutlierRule.FRED_MD).values(0))
        .containsExactly(dummy.values());
  }

  @Property(seed = "1", tries = 100)
  void aVintageDoesNotDependOnItsFuture(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 59) int known, @ForAll OutlierRule rule) {
    Period last = at("2000-01").plus(known - 1);
    Panel one = economy(seed, known, 1).withOutliers(rule).truncate(series -> last);
    Panel other = economy(seed, known, 1000).withOutliers(rule).truncate(series -> last);
    assertThat(other).isEqualTo(one);
    assertThat(other.notes()).isEqualTo(one.notes());
    assertThat(other.values(0)).containsExactly(one.values(0));
    assertThat(other.values(1)).containsExactly(one.values(1));
    assertThat(one.series(0).values()).hasSize(known);
    assertThat(one.series(1).values()).hasSize(known / 3);
  }

  private static Panel economy(long seed, int knownMonths, double futureScale) {
    Random random = new Random(seed);
    double[] months = new double[60];
    double[] quarters = new double[20];
    for (int t = 0; t < 60; t++) {
      months[t] = Math.pow(random.nextGaussian(), 3) * (t < knownMonths ? 1 : futureScale);
      quarters[t / 3] = months[t];
    }
    return Panel.of(
        List.of(Series.of("m", at("2000-01"), months), Series.of("q", at("2000Q1"), quarters)));
  }
}
