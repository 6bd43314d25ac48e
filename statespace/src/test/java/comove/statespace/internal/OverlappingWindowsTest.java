package comove.statespace.internal;

import static comove.statespace.internal.FactorSmootherTest.CPU;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.internal.Kernels;
import comove.statespace.internal.conformance.JointGaussian;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Long chains of windows that overlap, where elimination could lose digits or fill the band. */
class OverlappingWindowsTest {
  private static final FactorShape SHAPE = new FactorShape(2, 2, 0, true);

  record Scheme(Measurement measurement, int spacing) {}

  static Stream<Scheme> schemes() {
    double[] year = DoubleStream.generate(() -> 1).limit(12).toArray();
    double[] quarters =
        DoubleStream.of(1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 2, 1).map(w -> w / 3).toArray();
    return Stream.of(
        new Scheme(Measurement.exact(year), 1),
        new Scheme(Measurement.ofFactor(1, year), 1),
        new Scheme(Measurement.exact(quarters), 3),
        // Solved for the newest value, this would multiply rounding errors tenfold each period.
        new Scheme(Measurement.exact(0.1, 1), 1));
  }

  /** A plain series, and one under the scheme with a hole. */
  private record Data(Scheme scheme, int periods) implements FactorPanel {
    @Override
    public int size() {
      return 2;
    }

    @Override
    public Measurement measurement(int series) {
      return series == 0 ? Measurement.exact(1) : scheme.measurement;
    }

    @Override
    public double[] values(int series) {
      double[] values = new Random(series).doubles(periods, -1, 1).toArray();
      if (series == 1) {
        Arrays.setAll(values, t -> t % scheme.spacing == 0 && t != 60 ? values[t] : Double.NaN);
      }
      return values;
    }
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void fifteenYearsAgreeWithTheJointGaussian(Scheme scheme) {
    double[] transition = {0.5, 0.1, 0.2, 0, -0.1, 0.4, 0, 0.2};
    var parameters =
        new FactorParameters(
            Dynamics.stationary(Kernels.of(CPU), 2, transition, new double[] {1, 0.3, 0.3, 1}),
            new double[] {1, 0.5, -0.4, 0.8},
            new double[] {0.3, 0.6},
            new double[] {0.5, 0.2});
    Data data = new Data(scheme, 180);
    try (var smoother = new FactorSmoother(CPU, SHAPE, data)) {
      FactorPosterior posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
      var joint = new JointGaussian(SHAPE, data, parameters, smoother.lead());
      assertThat(posterior.logLikelihood() / joint.logLikelihood()).isCloseTo(1, within(1e-9));
      Estimates estimates = posterior.estimates();
      for (int t = 0; t < data.periods; t += 7) {
        double[] row = joint.latent(1, t);
        Quantity value = estimates.latent(1, t);
        assertThat(estimates.mean(value)).isCloseTo(joint.mean(row), within(1e-9));
        assertThat(estimates.variance(value)).isCloseTo(joint.covariance(row, row), within(1e-9));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void theBandGrowsInProportionToTheSample(Scheme scheme) {
    assertThat(bandLength(new Data(scheme, 1200)))
        .isLessThan(5 * bandLength(new Data(scheme, 300)));
  }

  private static int bandLength(Data data) {
    try (var smoother = new FactorSmoother(CPU, SHAPE, data)) {
      return smoother.system.band().length();
    }
  }
}
