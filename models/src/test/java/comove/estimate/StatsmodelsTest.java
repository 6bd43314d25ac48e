package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Measurement;
import comove.testing.Backends;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the numbers that benchmarks/peers/statsmodels_fixture.py takes from DynamicFactorMQ. */
class StatsmodelsTest {
  private record Data(int periods, List<JsonObject> series) implements FactorPanel {
    @Override
    public int size() {
      return series.size();
    }

    @Override
    public Measurement measurement(int i) {
      return Measurement.exact(series.get(i).numbers("weights"));
    }

    @Override
    public double[] values(int i) {
      double[] values = new double[periods];
      Arrays.fill(values, Double.NaN);
      double[] observed = series.get(i).numbers("observed");
      for (int n = 0; n < observed.length; n++) {
        values[(int) observed[n]] = series.get(i).numbers("values")[n];
      }
      return values;
    }

    double[] column(String key) {
      return series.stream().mapToDouble(one -> one.number(key)).toArray();
    }
  }

  @ParameterizedTest
  @CsvSource({"iid, cpu", "ar1, cpu", "ar1, ejml"})
  void likelihoodAndSmoothedValuesAreEqualAtTheSameParameters(String errors, String name)
      throws IOException {
    JsonObject fixture;
    try (InputStream in = getClass().getResourceAsStream("statsmodels.json")) {
      fixture = Json.read(in).object(errors);
    }
    Backend backend = Backends.named(name);
    var data = new Data(fixture.integer("periods"), fixture.objects("series"));
    double[] a = fixture.array("transition", 2, 2, 2);
    double[] transition = {a[0], a[1], a[4], a[5], a[2], a[3], a[6], a[7]};
    var parameters =
        new FactorParameters(
            Dynamics.stationary(
                Kernels.of(backend), 2, transition, fixture.array("innovationCovariance", 2, 2)),
            Matrices.flat(
                data.series.stream().map(one -> one.numbers("loadings")).toArray(double[][]::new)),
            data.column("ar"),
            data.column("variance"));

    try (var smoother =
        new FactorSmoother(backend, new FactorShape(2, 2, 0, errors.equals("ar1")), data)) {
      var posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
      var estimates = posterior.estimates();
      assertThat(posterior.logLikelihood())
          .isCloseTo(fixture.number("logLikelihood"), within(1e-8));
      assertThat(
              IntStream.range(0, 2 * data.periods)
                  .mapToDouble(at -> posterior.mean().factor(at / 2, at % 2))
                  .toArray())
          .containsExactly(fixture.array("smoothedFactors", data.periods, 2), within(1e-8));
      for (int i = 0; i < data.size(); i++) {
        int series = i;
        double[] values = data.values(i);
        var missing =
            IntStream.range(0, data.periods)
                .filter(t -> Double.isNaN(values[t]))
                .mapToObj(t -> estimates.series(series, t))
                .toList();
        assertThat(missing.stream().mapToDouble(estimates::mean).toArray())
            .containsExactly(data.series.get(i).numbers("smoothedMean"), within(1e-8));
        assertThat(missing.stream().mapToDouble(estimates::variance).toArray())
            .containsExactly(data.series.get(i).numbers("smoothedVariance"), within(1e-8));
      }
    }
  }
}
