package comove.nowcast;

import static comove.testing.QuotedEconomy.END;
import static comove.testing.QuotedEconomy.fit;
import static comove.testing.QuotedEconomy.panel;
import static comove.testing.QuotedEconomy.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.model.FactorModel;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.panel.Units;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QuotedNewsTest {
  private static final List<Units> UNITS =
      List.of(Units.LEVEL, Units.PERCENT, Units.ANNUALISED, Units.YEAR_ON_YEAR, Units.ANNUAL);

  private static Panel earlier(Panel panel, int months) {
    return panel.truncate(one -> END.plus(-months)).window(panel.start(), END.plus(-months));
  }

  private static double forecast(FactorModel model, Panel data, Estimate like) {
    return Forecast.builder(model)
        .data(data)
        .series(like.series())
        .from(like.period())
        .units(like.units())
        .compute()
        .get(like.series(), like.period())
        .value();
  }

  private static void assertAddsUp(
      FactorModel model, Panel older, Panel newer, String name, String when) {
    for (Units units : UNITS) {
      Period period = Period.parse(units == Units.ANNUAL ? when.substring(0, 4) : when);
      News news = News.builder(model, name, period).vintages(older, newer).units(units).compute();
      double before = forecast(model, older, news.before());
      double after = forecast(model, newer, news.after());
      var close = within(1e-9 * (1 + Math.abs(after)));
      assertThat(news.before().value()).isCloseTo(before, close);
      assertThat(news.after().value()).isCloseTo(after, close);
      assertThat(news.impacts().stream().mapToDouble(Impact::impact).sum())
          .as("%s %s %s", name, when, units)
          .isCloseTo(after - before, close);
      for (Impact one : news.impacts()) {
        if (!Double.isNaN(one.actual())) {
          assertThat(one.impact()).isCloseTo(one.weight() * (one.actual() - one.expected()), close);
        }
      }
      Contributions parts =
          Contributions.builder(model, name, period).data(newer).units(units).compute();
      assertThat(parts.baseline() + parts.bySeries().values().stream().mapToDouble(x -> x).sum())
          .isCloseTo(after, close);
    }
  }

  @ParameterizedTest
  @EnumSource(Transformation.class)
  void impactsAddUpThroughReleasesRevisionsGapsAndExclusions(Transformation form) {
    Panel all = panel(form);
    FactorModel model = fit(all);
    Panel older = times(times(earlier(all, 3), "A", "1984-05", 1.001), "Q", "1983Q3", 0.999);
    Panel newer = times(all, "A", "1984-07", Double.NaN);
    assertAddsUp(model, older, newer, "A", "1984-10");
    assertAddsUp(model, older, newer, "Q", "1984Q3");
    List<Span> hidden = List.of(Span.parse("1984-06"));
    assertAddsUp(model, older.withExclusions(hidden), newer.withExclusions(hidden), "A", "1984-08");
  }

  @Test
  void growthSharesTheMoveInProportionToTheImpactsOnItsLogarithm() {
    Panel all = panel(Transformation.LOG_DIFFERENCE);
    var builder =
        News.builder(fit(all), "Q", Period.parse("1984Q3")).vintages(earlier(all, 2), all);
    News logs = builder.compute();
    News growth = builder.units(Units.ANNUALISED).compute();
    double from = logs.before().value();
    double to = logs.after().value();
    double chord = 100 * (Math.exp(4 * to) - Math.exp(4 * from)) / (to - from);
    assertThat(growth.impacts()).hasSameSizeAs(logs.impacts());
    for (int row = 0; row < logs.impacts().size(); row++) {
      assertThat(growth.impacts().get(row).impact())
          .isCloseTo(chord * logs.impacts().get(row).impact(), within(1e-9));
    }
  }

  @Test
  void theBaselineIsGrowthAtTheMean() {
    FactorModel model = fit(panel(Transformation.LOG_DIFFERENCE));
    Contributions parts =
        Contributions.builder(model, "Q", Period.parse("1984Q3"))
            .units(Units.YEAR_ON_YEAR)
            .compute();
    assertThat(parts.baseline()).isCloseTo(100 * Math.expm1(4 * model.mean("Q")), within(1e-9));
  }

  @Test
  void aReleaseThatTheModelDoesNotSeeStillMovesTheLevel() {
    Panel all = panel(Transformation.DIFFERENCE);
    FactorModel model = fit(all);
    Panel newer = all.withExclusions(List.of(Span.parse("1984-08")));
    News news =
        News.builder(model, "A", END.plus(1))
            .vintages(earlier(newer, 1), newer)
            .units(Units.LEVEL)
            .compute();
    assertThat(news.impacts())
        .singleElement()
        .satisfies(
            one -> {
              assertThat(one.kind()).isEqualTo(Impact.Kind.RELEASE);
              assertThat(one.period()).isEqualTo(END);
              assertThat(one.weight()).isCloseTo(1, within(1e-9));
            });
  }

  @Test
  void aYearIsThePeriodOfAnnualGrowthOnly() {
    FactorModel model = fit(panel(Transformation.LOG_DIFFERENCE));
    assertThatThrownBy(() -> Contributions.builder(model, "Q", Period.parse("1984")).compute())
        .hasMessageContaining("1984Q4");
    assertThatThrownBy(
            () ->
                Contributions.builder(model, "Q", Period.parse("1984Q3"))
                    .units(Units.ANNUAL)
                    .compute())
        .hasMessageContaining("such as 1984");
  }
}
