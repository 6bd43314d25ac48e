package comove.bayes.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class DiagnosticsTest {
  private static final int LENGTH = 5000;
  private final Diagnostics diagnostics = new Diagnostics(4, LENGTH);
  private final Random random = new Random(2021);

  private double[] autoregression(double ar) {
    double[] values = new double[4 * LENGTH];
    for (int at = 1; at < values.length; at++) {
      values[at] = ar * values[at - 1] + Math.sqrt(1 - ar * ar) * random.nextGaussian();
    }
    return values;
  }

  /** The chains are those of benchmarks/peers/posterior_fixture.R, which wrote the answers. */
  @ParameterizedTest
  @CsvFileSource(resources = "posterior.csv", numLinesToSkip = 2)
  void rHatAndEffectiveSizesAreThoseOfRsPosterior(
      int chains,
      int draws,
      double ar,
      double shift,
      double spread,
      double grid,
      double rHat,
      double bulk,
      double tail) {
    double[] values = new double[chains * draws];
    long state = 2021;
    double x = 0;
    for (int at = 0; at < values.length; at++) {
      state = 16807 * state % Integer.MAX_VALUE;
      x = ar * x + ((double) state / Integer.MAX_VALUE - 0.5);
      values[at] = Math.floor(grid * (at < draws ? spread * x + shift : x));
    }
    Diagnostics ours = new Diagnostics(chains, draws);
    assertThat(
            new double[] {
              ours.rHat(values), ours.bulkEffectiveSize(values), ours.tailEffectiveSize(values)
            })
        .containsExactly(new double[] {rHat, bulk, tail}, within(1e-9));
  }

  @Test
  void anAutoregressionHasItsKnownEffectiveSizeOnAnyScale() {
    double[] values = autoregression(0.6);
    assertThat(diagnostics.bulkEffectiveSize(values))
        .isCloseTo(4 * LENGTH * 0.4 / 1.6, withinPercentage(12))
        .isEqualTo(diagnostics.bulkEffectiveSize(Arrays.stream(values).map(Math::exp).toArray()));
    assertThat(diagnostics.tailEffectiveSize(autoregression(0)))
        .isCloseTo(4 * LENGTH, withinPercentage(12));
    assertThat(diagnostics.rHat(values)).isBetween(0.999, 1.005);
  }

  @Test
  void rHatSeesAChainOfAnotherLocationOrSpreadAndACommonDrift() {
    double[] x = autoregression(0);
    for (IntToDoubleFunction fault :
        List.<IntToDoubleFunction>of(
            at -> x[at] + (at < LENGTH ? 1 : 0),
            at -> x[at] * (at < LENGTH ? 3 : 1),
            at -> x[at] + 2.0 * (at % LENGTH) / LENGTH)) {
      assertThat(diagnostics.rHat(IntStream.range(0, x.length).mapToDouble(fault).toArray()))
          .isGreaterThan(1.05);
    }
  }

  @Test
  void gewekesDiagnosticIsStandardNormalForAutocorrelatedChainsAndSeesATransient() {
    double squares =
        DoubleStream.generate(() -> diagnostics.geweke(autoregression(0.7)))
            .limit(200)
            .map(z -> z * z)
            .sum();
    assertThat(squares / 200).isBetween(0.75, 1.3);
    double[] values = autoregression(0.7);
    Arrays.setAll(values, at -> values[at] + (at % LENGTH < LENGTH / 10 ? 0.5 : 0));
    assertThat(diagnostics.geweke(values)).isGreaterThan(5);
  }
}
