package comove.panel;

import static comove.panel.Inputs.at;
import static comove.panel.Inputs.reader;
import static org.assertj.core.api.Assertions.assertThat;

import comove.panel.internal.Symptoms;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data that are read correctly and would still mislead. */
class SymptomsTest {
  private static final int MONTHS = 180;

  /** Series X0, X1, … on one persistent factor, with a hole here and there. */
  private static List<Series> clean(long seed, int size) {
    Random random = new Random(seed);
    double[] factor = new double[MONTHS];
    for (int t = 1; t < MONTHS; t++) {
      factor[t] = 0.9 * factor[t - 1] + random.nextGaussian();
    }
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      int hole = 30 + 20 * random.nextInt(5);
      series.add(monthly("X" + i, t -> t == hole ? Double.NaN : factor[t] + random.nextGaussian()));
    }
    return series;
  }

  private static Series monthly(String name, IntToDoubleFunction value) {
    return Series.of(name, at("2000-01"), IntStream.range(0, MONTHS).mapToDouble(value).toArray());
  }

  private static Panel with(List<Series> series, Series more) {
    List<Series> all = new ArrayList<>(series);
    all.add(more);
    return Panel.of(all);
  }

  @Test
  void cleanDataGetNoWarning() {
    for (int seed = 0; seed < 40; seed++) {
      double[] quarters = new Random(seed).doubles(16 + seed).toArray();
      Panel panel = with(clean(seed, 20), Series.of("Q", at("2000Q1"), quarters));
      assertThat(panel.warnings()).isEmpty();
      assertThat(Symptoms.trends(panel)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 2100})
  void aRoundedCopyInOtherUnitsIsNamedWithItsOriginal(int size) {
    List<Series> series = clean(1, size);
    double[] x = series.get(2).values();
    Series copy = monthly("D", t -> t < 50 ? Double.NaN : 7 - Math.rint(1000 * x[t]));
    assertThat(with(series, copy).warnings())
        .singleElement()
        .asString()
        .contains("D is a copy of X2", "drop(\"D\")");
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 200})
  void anExactSumIsNamedWithItsParts(int size) {
    List<Series> series = clean(2, size);
    double[] x = series.get(size - 9).values();
    double[] y = series.get(size - 2).values();
    assertThat(with(series, monthly("S", t -> x[t] - 0.5 * y[t])).warnings())
        .singleElement()
        .asString()
        .contains("S follows exactly from (X%d, X%d)".formatted(size - 9, size - 2));
  }

  @Test
  void seasonsAreNamedUntilTheyHaveMeans() {
    List<Series> series = clean(3, 4);
    Random random = new Random(3);
    double[] x = series.get(0).values();
    Series sales = monthly("SALES", t -> x[t] + random.nextGaussian() + (t % 12 == 11 ? 6 : 0));
    assertThat(with(series, sales).warnings())
        .singleElement()
        .asString()
        .contains("seasonal pattern in SALES,");
    assertThat(with(series, sales.toBuilder().seasonal(true).build()).warnings()).isEmpty();
  }

  @Test
  void aTrendIsNamedUntilItIsDifferenced() {
    Random random = new Random(4);
    Series index = monthly("IP", t -> Math.exp(0.03 * t + 0.02 * random.nextGaussian()));
    assertThat(Symptoms.trends(with(clean(4, 3), index)).orElseThrow().toString())
        .contains("left in IP,", "IP=log-diff");
    Series growth = index.toBuilder().transformation(Transformation.LOG_DIFFERENCE).build();
    assertThat(Symptoms.trends(with(clean(4, 3), growth))).isEmpty();
  }

  private static final String MIXED =
      "date,M,G / 2000-01,1, / 2000-02,3, / 2000-03,2,0.5 / 2000-04,5, / 2000-05,4, / 2000-06,1,-0.2"
          + " / 2000-07,2, / 2000-08,6, / 2000-09,3,0.7 / 2000-10,8,";

  @Test
  void aGrowthRateWithTheWeightsOfALevelGetsANote() {
    assertThat(reader(MIXED).read().notes()).anyMatch(note -> note.contains("G=mariano-murasawa"));
    assertThat(reader(MIXED).aggregation("G", Aggregation.AVERAGE).read().notes())
        .noneMatch(note -> note.contains("weights"));
  }

  @Test
  void anUnfinishedQuarterAndAnIdleAggregationGetNotes() {
    assertThat(reader(MIXED).frequency(Frequency.QUARTERLY).read().notes())
        .anyMatch(note -> note.contains("dropped") && note.contains("M (2000Q4)"));
    assertThat(reader(MIXED).aggregation("M", Aggregation.SUM).read().notes())
        .anyMatch(note -> note.contains("no effect on M,"));
  }
}
