package comove.estimate;

import static comove.estimate.PcaTest.model;
import static comove.estimate.PcaTest.without;
import static comove.estimate.Textbook.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.model.FactorModel;
import comove.panel.Aggregation;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class TwoStepTest {
  @Test
  void equalsTheConditionalMeanAtTheLeastSquaresParameters() {
    int periods = 30;
    Panel panel = without(new KnownFavar(1, 6, periods, 0, 0).panel, "Q", "R");
    SimpleMatrix x = Textbook.standardised(panel, panel.names());
    SimpleMatrix f = Textbook.components(x, 2);
    SimpleMatrix loadings = f.solve(x).transpose();
    SimpleMatrix e = Textbook.residuals(x, f);
    SimpleMatrix noise = e.transpose().mult(e).diag().diag().divide(periods - 1);
    SimpleMatrix a = f.rows(0, periods - 1).solve(f.rows(1, periods)).transpose();
    SimpleMatrix u = Textbook.residuals(f.rows(1, periods), f.rows(0, periods - 1));
    SimpleMatrix q = u.transpose().mult(u).divide(periods - 3);
    SimpleMatrix across = q;
    for (int step = 0; step < 500; step++) {
      across = a.mult(across).mult(a.transpose()).plus(q);
    }
    SimpleMatrix common = new SimpleMatrix(6 * periods, 6 * periods);
    for (int lag = 0; lag < periods; lag++, across = a.mult(across)) {
      SimpleMatrix block = loadings.mult(across).mult(loadings.transpose());
      for (int t = lag; t < periods; t++) {
        common.insertIntoThis(6 * t, 6 * (t - lag), block);
        common.insertIntoThis(6 * (t - lag), 6 * t, block.transpose());
      }
    }
    x.reshape(6 * periods, 1);
    SimpleMatrix expected =
        common.mult(common.plus(SimpleMatrix.identity(periods).kron(noise)).solve(x));
    expected.reshape(periods, 6);

    FactorModel fit = TwoStep.of(model(2).build()).fit(panel);
    assertThat(distance(Textbook.common(fit), expected)).isLessThan(1e-9);
  }

  @Test
  void recoversTheMonthsOfAQuarterlyObservedFactor() {
    KnownFavar truth = new KnownFavar(2, 60, 240, 0, 0.05);
    double[] sums = new double[80];
    Arrays.setAll(
        sums,
        q -> truth.factors[3 * q][2] + truth.factors[3 * q + 1][2] + truth.factors[3 * q + 2][2]);
    List<Series> series = new ArrayList<>(without(truth.panel, "R").series());
    series.add(
        Series.builder("G", Period.parse("1980Q1"), sums).aggregation(Aggregation.SUM).build());
    FactorModel fit = TwoStep.of(model(2).observed("G").build()).fit(Panel.of(series));
    assertThat(Textbook.traceR2(truth.factors, 3, fit)).isGreaterThan(0.93);
    double[][] path = fit.factors();
    assertThat(fit.mean("G") + fit.scale("G") * (path[3][2] + path[4][2] + path[5][2]))
        .isCloseTo(sums[1], within(1e-10));
    assertThat(fit.loadings("X0")[2]).isZero();
  }

  @Test
  void takesAnObservedFactorThatIsSeenOnceAQuarter() {
    KnownFavar truth = new KnownFavar(2, 60, 240, 0, 0.05);
    double[] points = new double[80];
    Arrays.setAll(points, q -> truth.factors[3 * q + 2][2]);
    List<Series> series = new ArrayList<>(without(truth.panel, "R").series());
    series.add(
        Series.builder("G", Period.parse("1980Q1"), points).aggregation(Aggregation.POINT).build());
    FactorModel fit = TwoStep.of(model(2).observed("G").build()).fit(Panel.of(series));
    assertThat(Textbook.traceR2(truth.factors, 3, fit)).isGreaterThan(0.93);
    assertThat(fit.mean("G") + fit.scale("G") * fit.factors()[5][2])
        .isCloseTo(points[1], within(1e-10));
  }

  @Test
  void aggregatesStayOutOfTheFirstStepIfTheOtherSeriesSuffice() {
    Panel panel = new KnownFavar(4, 8, 60, 0, 0).panel;
    TwoStep estimator = TwoStep.of(model(2).build());
    FactorModel monthly = estimator.fit(without(panel, "Q"));
    assertThat(estimator.fit(panel).variance("X0"))
        .isCloseTo(monthly.variance("X0"), within(1e-12));
    assertThat(TwoStep.of(model(4).build()).fit(panel).iterations()).isGreaterThan(1);
  }

  @Test
  void anExplosiveVarIsKeptAndNamed() {
    Random random = new Random(3);
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      double[] values = new double[60];
      Arrays.setAll(values, t -> Math.pow(1.1, t) + random.nextGaussian());
      series.add(Series.of("X" + i, KnownFavar.START, values));
    }
    FactorModel fit = TwoStep.of(model(1).build()).fit(Panel.of(series));
    assertThat(fit.transition()[0][0][0]).isGreaterThan(1);
    assertThat(fit.warnings()).anyMatch(line -> line.contains("not stationary"));
  }
}
