package comove.structural;

import static comove.structural.Models.MODEL;
import static comove.structural.Models.TRUTH;
import static comove.structural.StructuralResult.IDIOSYNCRATIC;
import static comove.structural.StructuralResult.OTHER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.panel.Series;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class DecompositionsTest {
  private static final List<Identification> IDENTIFICATIONS =
      List.of(
          Identification.recursive(),
          Identification.alone(),
          Identification.instrument(Models.instrument(TRUTH, 0.5)),
          Identification.signs(List.of(SignRestriction.positive("R").horizons(0, 2))));

  @Test
  void sharesAreThoseOfTheForecastErrorsCovariance() {
    VarianceDecomposition shares = VarianceDecomposition.builder(MODEL).horizon(9).compute();
    assertThat(shares.sources()).containsExactly("F1", "F2", "R", IDIOSYNCRATIC);
    SimpleMatrix q = new SimpleMatrix(MODEL.innovationCovariance());
    double common = 0;
    double ofRate = 0;
    for (int h = 0; h < 9; h++) {
      SimpleMatrix reach = Models.reach(MODEL, "X1", h).divide(MODEL.scale("X1"));
      common += reach.mult(q).dot(reach);
      // The last shock is the part of the last innovation that the others do not explain.
      ofRate += reach.get(2) * reach.get(2) / q.invert().get(2, 2);
      double ar = MODEL.ar("X1");
      double own = MODEL.variance("X1") * (1 - Math.pow(ar, 2 * h + 2)) / (1 - ar * ar);
      assertThat(shares.get("X1", "R").values()[h])
          .isCloseTo(ofRate / (common + own), within(1e-12));
      assertThat(shares.get("X1", IDIOSYNCRATIC).values()[h])
          .isCloseTo(own / (common + own), within(1e-12));
    }
    assertThat(shares.get("R", IDIOSYNCRATIC).values()).containsOnly(0);
  }

  @Test
  void noIdentificationChangesTheIdiosyncraticShareAndBandsSurroundTheShocks() {
    double[] own =
        VarianceDecomposition.builder(MODEL)
            .aggregate(true)
            .compute()
            .get("Q", IDIOSYNCRATIC)
            .values();
    for (Identification identification : IDENTIFICATIONS) {
      VarianceDecomposition shares =
          VarianceDecomposition.builder(MODEL)
              .shock("R")
              .identification(identification)
              .series("Q")
              .aggregate(true)
              .draws(200)
              .compute();
      assertThat(shares.sources()).containsExactly("R", OTHER, IDIOSYNCRATIC);
      assertThat(shares.get("Q", IDIOSYNCRATIC).values()).containsExactly(own, within(1e-12));
      VarianceShare share = shares.get("Q", "R");
      assertThat(share.values()[12]).isStrictlyBetween(share.lower(0.9)[12], share.upper(0.9)[12]);
    }
  }

  @Test
  void resultsAnswerToTheSpellingThatAskedForThem() {
    Response response =
        ImpulseResponses.builder(MODEL, "r").series("R", "r", "q").draws(0).compute().get("q");
    assertThat(response.series()).isEqualTo("Q");
    VarianceShare share = VarianceDecomposition.builder(MODEL).series("q").compute().get("q", "r");
    assertThat(List.of(share.series(), share.source())).containsExactly("Q", "R");
    HistoricalDecomposition all = HistoricalDecomposition.builder(MODEL).series("q").compute();
    assertThat(all.get("q").contribution("r")).containsExactly(all.get("Q").contribution("R"));
    assertThat(all.shock("r")).containsExactly(all.shock("R"));
  }

  @Test
  void contributionsAddUpToTheDataAndLeaveAnObservedFactorNoError() {
    for (Identification identification : IDENTIFICATIONS) {
      HistoricalDecomposition all =
          HistoricalDecomposition.builder(MODEL)
              .shock("R")
              .identification(identification)
              .compute();
      for (Series series : TRUTH.panel.series()) {
        History history = all.get(series.name());
        assertThat(history.data()).containsExactly(series.values());
        assertThat(history.start()).isEqualTo(series.start());
        for (int t = 0; t < history.data().length; t += 7) {
          double sum = 0;
          for (String source : all.sources()) {
            sum += history.contribution(source)[t];
          }
          if (!Double.isNaN(series.values()[t])) {
            assertThat(sum).isCloseTo(series.values()[t], within(1e-12));
          }
        }
      }
      assertThat(all.get("R").contribution(IDIOSYNCRATIC))
          .containsExactly(new double[240], within(1e-10));
      assertThat(all.get("R").contribution(HistoricalDecomposition.BASELINE)[239])
          .isCloseTo(MODEL.mean("R"), within(1e-10));
    }
  }

  @Test
  void aContributionIsThePastShocksTimesTheirResponses() {
    Identification identification = IDENTIFICATIONS.get(2);
    HistoricalDecomposition all =
        HistoricalDecomposition.builder(MODEL).shock("R").identification(identification).compute();
    double[] response =
        ImpulseResponses.builder(MODEL, "R")
            .identification(identification)
            .aggregate(true)
            .draws(0)
            .compute()
            .get("Q")
            .values();
    double[] shocks = all.shock("R");
    double sum = 0;
    for (int t = 2; t <= 35; t++) {
      sum += shocks[t] * response[35 - t];
    }
    assertThat(all.get("Q").contribution("R")[11]).isCloseTo(sum, within(1e-12));
  }
}
