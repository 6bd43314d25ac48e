package comove.nowcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Smoothed;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Transformation;
import comove.statespace.internal.conformance.JointGaussian;
import comove.testing.KnownFavar;
import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

class SmoothedEstimatesTest {
  private static final Panel ALL = new KnownFavar(1, 4, 54, 0.6, 0.15).panel;
  private static final Period START = Period.parse("1980-07");
  private static final Period END = Period.parse("1983-08");
  private static final FactorModel MODEL =
      Em.builder(Specification.builder().observed("R").idiosyncratic(Idiosyncratic.AR1).build())
          .maxIterations(10)
          .build()
          .fit(ALL.window(START, END));

  private static void assertConditional(Forecast forecast, Panel data) {
    Fit fit = Fit.of(MODEL);
    int margin = 12;
    var joint =
        new JointGaussian(
            fit.shape(),
            new Smoothed.Padded(fit.data().with(data), margin, margin),
            fit.parameters(),
            4);
    for (Estimate estimate : forecast.estimates()) {
      String name = estimate.series();
      double[] row =
          joint.series(
              data.indexOf(name), margin + START.until(estimate.period().last(START.frequency())));
      assertThat(estimate.value())
          .isCloseTo(MODEL.mean(name) + MODEL.scale(name) * joint.mean(row), within(1e-9));
      assertThat(Math.pow(estimate.standardError() / MODEL.scale(name), 2))
          .isCloseTo(joint.covariance(row, row), within(1e-9));
      assertThat(estimate.observed()).isEqualTo(estimate.standardError() == 0);
    }
  }

  /** The panel has data on both sides of the fitted window, which must stay unseen. */
  @Test
  void backcastsHolesAndForecastsAreTheConditionalDistribution() {
    Forecast forecast = Forecast.builder(MODEL).from(Period.parse("1980")).horizon(6).compute();
    assertThat(forecast.estimates()).hasSize(5 * 50 + 17);
    assertConditional(forecast, MODEL.panel());
  }

  @Test
  void bandsAreNormalAroundTheEstimate() {
    Forecast forecast = Forecast.builder(MODEL).horizon(2).compute();
    Estimate last = forecast.estimates().get(forecast.estimates().size() - 1);
    NormalDistribution normal = NormalDistribution.of(last.value(), last.standardError());
    assertThat(forecast.bandLevels()).containsExactly(0.68, 0.9);
    for (double level : forecast.bandLevels()) {
      assertThat(normal.cumulativeProbability(last.lower(level)))
          .isCloseTo((1 - level) / 2, within(1e-12));
      assertThat(normal.cumulativeProbability(last.upper(level)))
          .isCloseTo((1 + level) / 2, within(1e-12));
    }
    assertThatThrownBy(() -> last.lower(0.5)).hasMessageContaining("no band of 0.5");
  }

  @Test
  void aHorizonOfZeroGivesTheQuarterUnderWay() {
    assertThat(Forecast.builder(MODEL).series("Q").horizon(0).compute().estimates())
        .extracting(Estimate::period)
        .containsExactly(Period.parse("1983Q3"));
  }

  @Test
  void theLatentPathAggregatesToTheQuarterlyValues() {
    var builder = Forecast.builder(MODEL).series("Q").from(START).horizon(6);
    List<Estimate> quarters = builder.compute().estimates();
    List<Estimate> months = builder.latent(true).compute().estimates();
    double[] path = months.stream().mapToDouble(Estimate::value).toArray();
    assertThat(months)
        .hasSize(3 * quarters.size())
        .noneMatch(Estimate::observed)
        .allMatch(month -> month.standardError() > 0);
    for (int q = 1; q < quarters.size(); q++) {
      assertThat(KnownFavar.aggregate(path, 3 * q + 2))
          .isCloseTo(quarters.get(q).value(), within(1e-10));
    }
  }

  @Test
  void aNewerVintageIsMatchedByNameAndKeepsTheSavedScaling() {
    Panel newer = ALL.window(START, END.plus(4));
    Forecast forecast =
        Forecast.builder(MODEL)
            .data(newer.select(List.of("R", "Q", "X3", "X1", "X0")))
            .from(END)
            .horizon(3)
            .compute();
    assertThat(forecast.notes()).singleElement().asString().endsWith("X2");
    assertConditional(
        forecast, newer.truncate(one -> one.name().equals("X2") ? START.plus(-12) : newer.end()));
  }

  @Test
  void refusesAVintageWithAnotherTransformation() {
    Panel other =
        Panel.of(
            List.of(ALL.series(0).toBuilder().transformation(Transformation.DIFFERENCE).build()));
    assertThatThrownBy(() -> Forecast.builder(MODEL).data(other))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("X0");
  }
}
