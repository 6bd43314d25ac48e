package comove.backtest;

import static comove.testing.QuotedEconomy.inUnits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.estimate.Em;
import comove.model.Estimator;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.panel.Units;
import comove.testing.QuotedEconomy;
import java.util.List;
import org.junit.jupiter.api.Test;

class QuotedBacktestTest {
  private static final Estimator EM = Em.builder(QuotedEconomy.FORM).maxIterations(4).build();
  private static final Panel PANEL =
      QuotedEconomy.panel(Transformation.LOG_DIFFERENCE).truncate(one -> QuotedEconomy.END);
  private static final Vintages VINTAGES = Vintages.pseudoRealTime(PANEL);

  private static Backtest.Builder builder() {
    return Backtest.builder(VINTAGES)
        .model("em", EM)
        .targets("A")
        .horizons(0, 1, 3)
        .periods(Span.parse("1983Q4"));
  }

  @Test
  void forecastsAndOutcomesAreThoseOfEachVintageInTheUnits() {
    Series published = PANEL.series(PANEL.indexOf("A"));
    for (Units units : List.of(Units.YEAR_ON_YEAR, Units.ANNUAL)) {
      Backtest test = builder().units(units).compute();
      assertThat(test.scores()).extracting(Score::horizon).containsOnly(1, 3);
      for (Prediction one : test.predictions()) {
        assertThat(one.actual())
            .isCloseTo(
                inUnits(units, one.period(), Frequency.MONTHLY, published::value), within(1e-11));
        if (one.model().equals("em")) {
          Estimate estimate =
              Forecast.builder(EM.fit(VINTAGES.at(one.origin())))
                  .series("A")
                  .units(units)
                  .compute()
                  .get("A", one.period());
          assertThat(one.value()).isCloseTo(estimate.value(), within(1e-7));
          assertThat(one.upper(0.9))
              .isCloseTo(estimate.upper(0.9), within(0.02 * estimate.standardError()));
        }
      }
    }
  }

  @Test
  void furtherUnitsComeFromTheSameFitsAndBenchmarks() {
    Backtest logs = builder().units(Units.TRANSFORMED, Units.QUOTED).compute();
    assertThat(logs.predictions())
        .map(Prediction::value)
        .isEqualTo(builder().compute().predictions().stream().map(Prediction::value).toList());
    List<Prediction> growth = logs.in(Units.QUOTED).predictions();
    assertThat(growth)
        .hasSameSizeAs(logs.predictions())
        .allMatch(one -> one.units() == Units.PERCENT);
    for (int row = 0; row < growth.size(); row++) {
      assertThat(growth.get(row).value())
          .isCloseTo(100 * Math.expm1(logs.predictions().get(row).value()), within(1e-10));
    }
  }

  @Test
  void excludedPeriodsAreNotScored() {
    Panel panel = PANEL.withExclusions(List.of(Span.parse("1983-11")));
    Backtest test =
        Backtest.builder(Vintages.pseudoRealTime(panel))
            .targets("A")
            .horizons(1)
            .periods(Span.parse("1983Q4"))
            .units(Units.LEVEL)
            .compute();
    assertThat(test.predictions())
        .filteredOn(one -> Double.isNaN(one.actual()))
        .extracting(Prediction::period)
        .containsOnly(Period.parse("1983-11"));
  }
}
