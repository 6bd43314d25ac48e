package comove.nowcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backtest.Backtest;
import comove.backtest.Vintages;
import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.scenario.WhatIf;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Vintages whose units, history or newest values have changed. */
class VintageChangesTest {
  private static final Period TARGET = Period.parse("1990Q1");
  private static final Panel NEW = panel();
  private static final Panel OLD = NEW.truncate(one -> NEW.end().plus(-3));
  private static final Em ESTIMATOR =
      Em.builder(Specification.builder().factors(2).build()).maxIterations(10).build();
  private static final FactorModel MODEL = ESTIMATOR.fit(OLD);

  private interface Change {
    double of(int t, double level);
  }

  /** X0 is a level near 100; X1 to X3 are indexes, in differences, logs and log differences. */
  private static Panel panel() {
    List<Series> series = new ArrayList<>(new KnownFavar(5, 6, 120, 0, 0).panel.series());
    Transformation[] forms = {
      Transformation.LEVEL,
      Transformation.DIFFERENCE,
      Transformation.LOG,
      Transformation.LOG_DIFFERENCE
    };
    for (int i = 0; i < forms.length; i++) {
      double[] values = series.get(i).values();
      double mean = Arrays.stream(values).average().orElseThrow();
      double level = 100;
      for (int t = 0; t < values.length; t++) {
        level = (forms[i].differences() > 0 ? level : 100) + (values[t] - mean) / 10;
        values[t] = level;
      }
      series.set(
          i, Series.builder("X" + i, KnownFavar.START, values).transformation(forms[i]).build());
    }
    return Panel.of(series);
  }

  private static Panel changed(Panel panel, String name, Change change) {
    List<Series> series = new ArrayList<>(panel.series());
    Series one = series.get(panel.indexOf(name));
    double[] values = one.values();
    Arrays.setAll(values, t -> change.of(t, values[t]));
    series.set(panel.indexOf(name), one.toBuilder().values(one.start(), values).build());
    return panel.withSeries(series);
  }

  private static Forecast forecast(Panel vintage) {
    return Forecast.builder(MODEL).data(vintage).compute();
  }

  @ParameterizedTest
  @CsvSource({
    "X0, 0.8, 0, X0 × 0.8",
    "X0, 1.01, 0, X0 × 1.01",
    "X0, -1, 0, X0 × -1",
    "X0, 1, -100, X0 − 100",
    "X1, 1000, 0, X1 × 1000",
    "X2, 0.5, 0, X2 × 0.5"
  })
  void aChangeOfScaleOrBaseIsUndoneInEveryAnalysis(
      String name, double factor, double shift, String found) {
    Panel rebased = changed(NEW, name, (t, x) -> factor * x + shift);
    double right = forecast(NEW).get("Q", TARGET).value();

    Forecast forecast = forecast(rebased);
    assertThat(forecast.get("Q", TARGET).value()).isCloseTo(right, within(1e-9));
    assertThat(forecast.notes()).singleElement().asString().endsWith(found);
    assertThat(forecast.warnings()).isEmpty();

    Contributions parts = Contributions.builder(MODEL, "Q", TARGET).data(rebased).compute();
    assertThat(parts.estimate().value()).isCloseTo(right, within(1e-9));
    assertThat(WhatIf.builder(MODEL).data(rebased).compute().notes())
        .anyMatch(note -> note.endsWith(found));

    for (Panel older : List.of(OLD, changed(OLD, name, (t, x) -> factor * x + shift))) {
      News news = News.builder(MODEL, "Q", TARGET).vintages(older, rebased).compute();
      assertThat(news.after().value()).isCloseTo(right, within(1e-9));
      assertThat(news.total(Impact.Kind.REVISION)).isCloseTo(0, within(1e-9));
    }
  }

  @Test
  void newUnitsAreFoundAmongRevisions() {
    Random random = new Random(1);
    Panel revised = changed(NEW, "X1", (t, x) -> x + 0.01 * random.nextGaussian());
    Forecast forecast = forecast(changed(revised, "X1", (t, x) -> 1000 * x));
    Estimate right = forecast(revised).get("Q", TARGET);
    assertThat(forecast.get("Q", TARGET).value())
        .isCloseTo(right.value(), within(1e-3 * right.standardError()));
    assertThat(forecast.warnings()).isEmpty();
  }

  @Test
  void ordinaryRevisionsAndTheBaseOfAGrowthRateAreLeftAlone() {
    Panel revised = changed(NEW, "X0", (t, x) -> x + 0.02 + (t > 110 ? 0.2 : 0));
    Forecast forecast = forecast(changed(revised, "X3", (t, x) -> 0.7 * x));
    assertThat(forecast.notes()).isEmpty();
    assertThat(forecast.warnings()).isEmpty();
  }

  @Test
  void anotherHistoryAndAWildRevisionAreNamed() {
    Random random = new Random(1);
    Panel other = changed(NEW, "X1", (t, x) -> x + random.nextGaussian());
    assertThat(forecast(changed(other, "X0", (t, x) -> t == 25 ? 10 * x : x)).warnings().get(0))
        .contains("X0 in 1982-02", "X1 from 1980-01 on");
  }

  @Test
  void aWildNewValueIsNamed() {
    Panel typo = changed(NEW, "X0", (t, x) -> t == 119 ? 10 * x : x);
    for (List<String> warnings :
        List.of(
            forecast(typo).warnings(),
            Contributions.builder(MODEL, "Q", TARGET).data(typo).compute().warnings(),
            WhatIf.builder(MODEL).data(typo).compute().warnings(),
            News.builder(MODEL, "Q", TARGET).vintages(OLD, typo).compute().warnings())) {
      assertThat(warnings).singleElement().asString().contains("forecasts", "X0 in 1989-12");
    }
  }

  @Test
  void aBacktestScoresInTheUnitsOfItsFirstVintage() {
    Map<Period, Panel> same = new TreeMap<>();
    Map<Period, Panel> rebased = new TreeMap<>();
    for (int back = 0; back < 6; back++) {
      Period origin = NEW.end().plus(-back);
      Panel vintage = NEW.truncate(one -> origin.plus(-1));
      same.put(origin, vintage);
      rebased.put(origin, back < 3 ? changed(vintage, "X0", (t, x) -> 0.8 * x) : vintage);
    }
    Backtest test = backtest(rebased);
    assertThat(test.notes()).anyMatch(note -> note.endsWith("X0 × 0.8 from 1989-10"));
    assertThat(test.scores().get(0).rmsfe())
        .isCloseTo(backtest(same).scores().get(0).rmsfe(), within(1e-9));
  }

  private static Backtest backtest(Map<Period, Panel> vintages) {
    return Backtest.builder(Vintages.of(vintages))
        .model("em", ESTIMATOR)
        .targets("X0")
        .horizons(0)
        .compute();
  }
}
