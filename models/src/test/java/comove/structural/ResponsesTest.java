package comove.structural;

import static comove.structural.Models.MODEL;
import static comove.structural.Models.TRUTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.model.FactorModel;
import comove.panel.Aggregation;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class ResponsesTest {
  private static ImpulseResponses.Builder point(FactorModel model, String shock) {
    return ImpulseResponses.builder(model, shock).horizon(12).draws(0).withFactors(true);
  }

  @Test
  void aShockOrderedFirstIsTheRegressionOfTheInnovationsOnItsOwn() {
    ImpulseResponses responses =
        point(MODEL, "R").identification(Identification.recursive("R", "latent")).compute();
    SimpleMatrix q = new SimpleMatrix(MODEL.innovationCovariance());
    SimpleMatrix impact = q.getColumn(2).divide(Math.sqrt(q.get(2, 2)));
    for (int h = 0; h <= 12; h++) {
      assertThat(responses.get("X3").values()[h])
          .isCloseTo(Models.reach(MODEL, "X3", h).dot(impact), within(1e-12));
      assertThat(responses.get("F2").values()[h])
          .isCloseTo(Models.movingAverage(MODEL, h).getRow(1).dot(impact), within(1e-12));
    }
  }

  @Test
  void eachOfThreeObservedFactorsCanMoveAlone() {
    List<String> observed = List.of("X1", "X3", "R");
    FactorModel model = Models.fit(TRUTH.panel, Models.favar().observed("X1", "X3", "R"));
    for (String shock : observed) {
      ImpulseResponses responses =
          point(model, shock).identification(Identification.alone()).size(0.25).draws(40).compute();
      for (String factor : model.factorNames()) {
        double expected = factor.equals(shock) ? 0.25 : 0;
        assertThat(responses.get(factor).values()[0]).isCloseTo(expected, within(1e-14));
        assertThat(responses.get(factor).upper(0.9)[0]).isCloseTo(expected, within(1e-14));
      }
    }
  }

  @Test
  void aQuarterlyObservedFactorIsShockedInItsMonthsAndCumulatesAsAnySeries() {
    double[] level = new double[81];
    for (int t = 0; t < 240; t++) {
      level[t / 3 + 1] += (t % 3 == 0 ? level[t / 3] : 0) + TRUTH.factors[t][2];
    }
    List<Series> series = new ArrayList<>(TRUTH.panel.series().subList(0, 16));
    series.add(
        Series.builder("G", Period.parse("1979Q4"), level)
            .transformation(Transformation.DIFFERENCE)
            .aggregation(Aggregation.SUM)
            .build());
    FactorModel model = Models.fit(Panel.of(series), Models.favar().observed("G"));
    double[] monthly = point(model, "G").size(1).compute().get("G").values();
    double[] quarterly = point(model, "G").size(1).aggregate(true).compute().get("G").values();
    Response levels =
        point(model, "G")
            .size(1)
            .aggregate(true)
            .levels(true)
            .draws(32)
            .resampling(Resampling.builder().refit(Resampling.Refit.FULL).build())
            .compute()
            .get("G");
    assertThat(monthly[0]).isCloseTo(1, within(1e-14));
    assertThat(monthly[1]).isCloseTo(0.7, within(0.15));
    assertThat(quarterly[5]).isCloseTo(monthly[3] + monthly[4] + monthly[5], within(1e-12));
    assertThat(levels.values()[5]).isCloseTo(Arrays.stream(monthly, 0, 6).sum(), within(1e-12));
    assertThat(levels.values()[5]).isStrictlyBetween(levels.lower(0.9)[5], levels.upper(0.9)[5]);
  }

  @Test
  void anInstrumentFindsTheTrueImpactThoughTheFactorsAreNoisy() {
    KnownFavar truth = new KnownFavar(2, 8, 6000, 0, 0);
    FactorModel model = Models.fit(truth.panel, Models.favar());
    ImpulseResponses responses =
        point(model, "R")
            .identification(Identification.instrument(Models.instrument(truth, 0.3)))
            .compute();
    assertThat(responses.get("R").values()[0]).isCloseTo(0.3, within(0.03));
    for (int i = 0; i < 8; i++) {
      double[] loadings = truth.loadings[i];
      assertThat(responses.get("X" + i).values()[0])
          .isCloseTo(loadings[0] + 0.2 * loadings[1] + 0.3 * loadings[2], within(0.06));
    }
    assertThat(responses.warnings()).isEmpty();
  }

  @Test
  void aWeakInstrumentOnPartOfTheSampleIsReportedAndResampledInBlocks() {
    Span span = new Span(Period.parse("1990-01"), Period.parse("1994-12"));
    ImpulseResponses responses =
        point(MODEL, "X1")
            .identification(Identification.instrument(Models.instrument(TRUTH, 50), span))
            .draws(50)
            .compute();
    FirstStage stage = responses.firstStage().orElseThrow();
    assertThat(stage.observations()).isEqualTo(60);
    assertThat(stage.span()).isEqualTo(span);
    assertThat(responses.warnings()).anyMatch(line -> line.contains("weak"));
    assertThat(responses.notes()).anyMatch(line -> line.contains("moving-block"));
    assertThat(responses.get("X1").lower(0.9)[0]).isPositive();
  }

  @Test
  void theEstimateAndEveryDrawHaveTheRestrictedSigns() {
    ImpulseResponses responses =
        point(MODEL, "policy")
            .identification(
                Identification.signs(
                    List.of(
                        SignRestriction.parse("R=+:0-3"),
                        SignRestriction.negative("Q").horizons(1, 2))))
            .resampling(Resampling.builder().refit(Resampling.Refit.LOADINGS).build())
            .bandLevels(1 - 1e-12)
            .draws(200)
            .compute();
    assertThat(responses.drawCounts().failed()).isZero();
    for (int h = 0; h <= 3; h++) {
      assertThat(responses.get("R").values()[h]).isPositive();
      assertThat(responses.get("R").lower(1 - 1e-12)[h]).isPositive();
    }
    assertThat(responses.get("Q").upper(1 - 1e-12)[2]).isNegative();
    assertThat(responses.get("Q").values()[2]).isNegative();
  }

  @Test
  void oneSignLeavesTheImpactUniformOnHalfASphere() {
    // On a sphere in three dimensions each coordinate is uniform (Archimedes).
    Response rate =
        point(MODEL, "R")
            .identification(Identification.signs(List.of(SignRestriction.positive("R"))))
            .draws(4000)
            .compute()
            .get("R");
    double most = MODEL.scale("R") * Math.sqrt(MODEL.innovationCovariance()[2][2]);
    assertThat(rate.lower(0.68)[0] / most).isCloseTo(0.16, within(0.02));
    assertThat(rate.upper(0.68)[0] / most).isCloseTo(0.84, within(0.02));
  }

  @Test
  void whatCannotIdentifyAShockIsRefusedByName() {
    refused(Identification.recursive("R", "F1"), "each of F1, F2, R");
    refused(Identification.instrument(TRUTH.panel.series(16)), "Q is quarterly");
    refused(
        Identification.instrument(Series.of("Z", Period.parse("1970-01"), 1, 2, 3)), "0 values");
    refused(
        Identification.instrument(Series.of("Z", Period.parse("1990-01"), 1, 1, 1)), "constant");
    refused(Identification.signs(List.of(SignRestriction.positive("X1"))), "ImpulseResponses.size");
    refused(
        Identification.signs(List.of(SignRestriction.positive("R"), SignRestriction.negative("R"))),
        "none of 10000 rotations");
    assertThatThrownBy(() -> SignRestriction.parse("R>0")).hasMessageContaining("NAME=+");
  }

  private static void refused(Identification identification, String cause) {
    assertThatThrownBy(() -> point(MODEL, "R").size(1).identification(identification).compute())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
