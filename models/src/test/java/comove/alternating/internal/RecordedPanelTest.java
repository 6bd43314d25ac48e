package comove.alternating.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.Alternating;
import comove.alternating.SeriesKind;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.testing.KnownFavar;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordedPanelTest {
  private static final int PERIODS = 42;
  private static final int[] DATES = {1, 3, 4, 7, 8, 9, 13, 15, 16, 20, 22, 25, 26, 30, 33, 37, 40};

  /** Holes, a quarterly series, a gap in the observed factor, an empty month, an irregular sum. */
  private static Panel panel() {
    List<Series> series = new ArrayList<>();
    for (Series one : new KnownFavar(3, 4, PERIODS, 0, 0.1).panel.series()) {
      double[] values = one.values();
      if (!one.name().equals("Q")) {
        values[19] = Double.NaN;
      }
      series.add(one.toBuilder().values(one.start(), values).slow(false).build());
    }
    double[] monthly = new KnownFavar(3, 4, PERIODS, 0, 0).monthlyQ;
    double[] sums = new double[PERIODS];
    Arrays.fill(sums, Double.NaN);
    for (int j = 0; j < DATES.length; j++) {
      sums[DATES[j]] =
          Arrays.stream(monthly, DATES[j] + 1 - span(j), DATES[j] + 1).map(x -> x + 10).sum();
    }
    series.add(Series.of("S", KnownFavar.START, sums));
    return Panel.of(series);
  }

  private static int span(int j) {
    return j == 0 ? 2 : DATES[j] - DATES[j - 1];
  }

  private static DenseModel conditioned(Fit fit, Panel panel, boolean irregular) {
    DenseModel dense = new DenseModel(fit, -8, PERIODS + 3);
    for (int i = 0; i < panel.size(); i++) {
      String name = panel.names().get(i);
      double[] values = panel.values(i);
      for (int t = 0; t < values.length; t++) {
        if (!Double.isNaN(values[t])) {
          double[] weights = panel.weights(i);
          double mean = fit.mean(name);
          if (irregular && name.equals("S")) {
            weights = new double[span(Arrays.binarySearch(DATES, t))];
            Arrays.fill(weights, 1);
            mean *= weights.length;
          }
          dense.observe(dense.row(i, t, weights), (values[t] - mean) / fit.scale(name));
        }
      }
    }
    dense.condition();
    return dense;
  }

  @ParameterizedTest
  @CsvSource({"FULL,true", "IID,true", "FULL,false", "IID,false"})
  void likelihoodAndForecastsOnNewerDataAreThoseOfTheJointGaussian(
      Idiosyncratic errors, boolean irregular, @TempDir Path folder) throws IOException {
    Panel newer = panel();
    Panel older = newer.window(newer.start(), newer.end().plus(-4));
    Specification form =
        Specification.builder().factors(1).lags(2).observed("R").idiosyncratic(errors).build();
    Alternating.Builder builder = Alternating.builder(form).tolerance(0).maxIterations(4);
    if (irregular) {
      builder.kind("S", SeriesKind.FLOW_SUM);
    }
    builder.build().fit(older).save(folder);
    Fit fit = Fit.of(FactorModel.load(folder));
    assertThat(Method.of(fit).structured(fit)).isEqualTo(errors == Idiosyncratic.IID && !irregular);
    assertThat(fit.logLikelihood())
        .isCloseTo(conditioned(fit, older, irregular).logLikelihood(), within(1e-8));

    DenseModel dense = conditioned(fit, newer, irregular);
    for (boolean latent : new boolean[] {false, true}) {
      Forecast forecast =
          Forecast.builder(fit)
              .data(newer)
              .from(Period.parse("1979-10"))
              .horizon(3)
              .latent(latent)
              .compute();
      List<Estimate> unseen = forecast.estimates().stream().filter(e -> !e.observed()).toList();
      assertThat(forecast.get("S", KnownFavar.START.plus(DATES[3])).observed())
          .isEqualTo(!(latent && irregular));
      assertThat(unseen).hasSizeGreaterThan(60);
      for (Estimate estimate : unseen) {
        int i = newer.indexOf(estimate.series());
        int t = newer.start().until(estimate.period().last(newer.frequency()));
        double[] row = latent ? dense.row(i, t, 1) : dense.row(i, t, newer.weights(i));
        double mean =
            fit.mean(estimate.series()) / (latent ? Arrays.stream(newer.weights(i)).sum() : 1);
        double scale = fit.scale(estimate.series());
        assertThat(estimate.value()).isCloseTo(mean + scale * dense.mean(row), within(1e-8));
        assertThat(Math.pow(estimate.standardError(), 2))
            .isCloseTo(scale * scale * dense.covariance(row, row), within(1e-8));
      }
    }
  }
}
