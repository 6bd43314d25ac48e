package comove.structural;

import static comove.structural.Models.MODEL;
import static comove.structural.Models.TRUTH;
import static comove.structural.StructuralResult.IDIOSYNCRATIC;
import static comove.structural.StructuralResult.OTHER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.panel.Series;
import comove.testing.KnownFavar;
import java.util.Arrays;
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

  /** The error is computed as what the other sources leave, so their sum would prove nothing. */
  @Test
  void eachContributionIsWhatItsSourceAloneWouldHaveMadeOfTheSeries() {
    double[][] path = MODEL.factors();
    for (Identification identification : IDENTIFICATIONS) {
      HistoricalDecomposition all =
          HistoricalDecomposition.builder(MODEL)
              .shock("R")
              .identification(identification)
              .compute();
      // The shock with impact b accounts for b b'Q⁻¹ / b'Q⁻¹b of each innovation.
      SimpleMatrix b = impact(identification);
      SimpleMatrix reader = new SimpleMatrix(MODEL.innovationCovariance()).solve(b);
      SimpleMatrix share = b.mult(reader.transpose()).divide(b.dot(reader));
      double[][] ofShock = replay(new double[2][3], share);
      double[][] ofOthers = replay(new double[2][3], SimpleMatrix.identity(3).minus(share));
      double[][] ofStart = replay(path, new SimpleMatrix(3, 3));
      for (Series series : TRUTH.panel.series()) {
        String name = series.name();
        History history = all.get(name);
        assertThat(history.data()).containsExactly(series.values());
        assertThat(history.start()).isEqualTo(series.start());
        for (int s = name.equals("Q") ? 1 : 0; s < series.values().length; s++) {
          double error = series.values()[s] - MODEL.mean(name) - common(name, path, s);
          double[] expected = {
            common(name, ofShock, s),
            common(name, ofOthers, s),
            MODEL.mean(name) + common(name, ofStart, s),
            Double.isNaN(error) ? 0 : error
          };
          int period = s;
          assertThat(
                  all.sources().stream()
                      .mapToDouble(one -> history.contribution(one)[period])
                      .toArray())
              .containsExactly(expected, within(1e-10));
        }
      }
      assertThat(all.get("R").contribution(IDIOSYNCRATIC))
          .containsExactly(new double[240], within(1e-10));
    }
  }

  /** On the standardised factors. */
  private static SimpleMatrix impact(Identification identification) {
    ImpulseResponses responses =
        ImpulseResponses.builder(MODEL, "R")
            .identification(identification)
            .series("F1", "F2", "R")
            .draws(0)
            .compute();
    double[] impact = responses.responses().stream().mapToDouble(one -> one.values()[0]).toArray();
    impact[2] /= MODEL.scale("R");
    return new SimpleMatrix(impact);
  }

  /** The VAR run from these first two periods, on a share of each estimated innovation. */
  private static double[][] replay(double[][] start, SimpleMatrix share) {
    double[][] estimated = MODEL.factors();
    double[][] path = Arrays.copyOf(start, estimated.length);
    for (int t = 2; t < path.length; t++) {
      SimpleMatrix innovation = new SimpleMatrix(estimated[t]).minus(expected(estimated, t));
      path[t] = expected(path, t).plus(share.mult(innovation)).getDDRM().data;
    }
    return path;
  }

  private static SimpleMatrix expected(double[][] path, int t) {
    double[][][] lags = MODEL.transition();
    return new SimpleMatrix(lags[0])
        .mult(new SimpleMatrix(path[t - 1]))
        .plus(new SimpleMatrix(lags[1]).mult(new SimpleMatrix(path[t - 2])));
  }

  /** What a series records of a path of the factors in one of its own periods, in its units. */
  private static double common(String series, double[][] path, int period) {
    double[] loadings = MODEL.loadings(series);
    double[] monthly = new double[path.length];
    Arrays.setAll(
        monthly,
        t -> loadings[0] * path[t][0] + loadings[1] * path[t][1] + loadings[2] * path[t][2]);
    return MODEL.scale(series)
        * (series.equals("Q") ? KnownFavar.aggregate(monthly, 3 * period + 2) : monthly[period]);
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
