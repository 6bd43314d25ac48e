package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Registry;
import comove.backend.internal.conformance.RandomStateSpace;
import comove.backend.internal.conformance.RandomStateSpace.Design;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.Kalman.Output;
import comove.backend.kalman.StateSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class KalmanTest {
  private final Backend backend = Registry.installed().host(Compute.auto());

  @Property(tries = 150, seed = "1")
  void equalsConditioningOfTheJointGaussian(@ForAll long seed) {
    Random random = new Random(seed);
    int states = 1 + random.nextInt(5);
    int series = 1 + random.nextInt(5);
    int shocks = random.nextInt(states + 1);
    int noises = series < shocks ? random.nextInt(series + 1) : series;
    Design design =
        new Design(
            states,
            series,
            1 + random.nextInt(8),
            shocks,
            noises,
            1 + random.nextInt(3),
            0.5 * random.nextDouble(),
            0.2);
    assertThat(new RandomStateSpace(design, seed).errorOn(backend, Output.values()))
        .as("%s", design)
        .isLessThan(1e-9);
  }

  @Test
  void transfersAndAllocationsDoNotGrowWithThePeriods() {
    assertThat(traffic(40)).isEqualTo(traffic(4));
  }

  private static List<Long> traffic(int periods) {
    var problem = new RandomStateSpace(new Design(3, 4, periods, 3, 4, 1, 0.3, 0.1), 2);
    Recorder recorder = new Recorder();
    Kalman.run(recorder.backend, problem.model(), problem.data(), Output.values());
    return List.of(
        recorder.count("upload"), recorder.count("download"), recorder.count("allocate"));
  }

  /** Without data, independent random walks have Var x[t] = Cov(x[t+1], x[t]) = (t + 1) I. */
  @Test
  void momentsThatSpanSeveralSlabsKeepTheirPeriods() {
    int m = 24;
    double[] identity = new double[m * m];
    Arrays.setAll(identity, i -> i % (m + 1) == 0 ? 1 : 0);
    Equation walk = new Equation(new double[m], identity, identity);
    double[][] data = new double[7300][m];
    Arrays.stream(data).forEach(row -> Arrays.fill(row, Double.NaN));
    StateSpace model = new StateSpace(new double[m], identity, walk, walk);
    double[][] found =
        Kalman.run(backend, model, data, Output.FILTERED_COVARIANCES)
            .get(Output.FILTERED_COVARIANCES);
    for (int t = 0; t < data.length; t++) {
      assertThat(found[t][m * m - 1]).isCloseTo(t + 1, within(1e-9));
    }
  }

  @Test
  void aSeriesThatRepeatsAnotherWithoutNoiseIsAnError() {
    // Rounding leaves the second pivot zero, negative or positive, depending on the multiple.
    for (int tenths = 1; tenths < 40; tenths++) {
      Equation twice = new Equation(new double[2], new double[] {1, 0.1 * tenths}, new double[4]);
      StateSpace model = new StateSpace(new double[1], new double[] {0.7}, scalar(0.5), twice);
      assertThatThrownBy(() -> Kalman.run(backend, model, new double[][] {{1, 2}}))
          .isInstanceOf(NumericalException.class)
          .hasMessageContaining("without noise");
    }
  }

  @Test
  void anOverflowInAForecastIsAnError() {
    StateSpace model = new StateSpace(new double[1], new double[] {1}, scalar(1e200), scalar(1));
    double[][] data = {{1}, {Double.NaN}};
    assertThatThrownBy(() -> Kalman.run(backend, model, data, Output.FILTERED_COVARIANCES))
        .hasMessageContaining("overflow");
  }

  @Test
  void badInputIsNamed() {
    StateSpace model = new StateSpace(new double[1], new double[] {1}, scalar(0.5), scalar(1));
    assertThatThrownBy(() -> Kalman.run(backend, model, new double[][] {{1}, {1, 2}}))
        .hasMessage("period 2 has 2 values for 1 series");
    assertThatThrownBy(() -> Kalman.run(backend, model, new double[][] {{1 / 0.0}}))
        .hasMessage("series 1 is infinite in period 1");
    assertThatThrownBy(() -> new Equation(new double[2], new double[2], new double[] {1, 0, 1, 1}))
        .hasMessageContaining("not symmetric");
    assertThatThrownBy(() -> new StateSpace(new double[2], new double[4], scalar(1), scalar(1)))
        .hasMessageContaining("must be 2 by 2");
    assertThatThrownBy(
            () -> Kalman.run(backend, model, new double[1][1]).get(Output.SMOOTHED_MEANS))
        .hasMessage("SMOOTHED_MEANS was not asked for");
  }

  /** A position that is seen once, through noise, and moves by its speed and a drift. */
  @Test
  void arraysOfRowsGoInAndComeOutAndAreNeverShared() {
    double[][] moves = {{1, 1}, {0, 1}};
    double[][] identity = {{1, 0}, {0, 1}};
    double[] start = {0, 3};
    Equation transition =
        Equation.of(identity, identity)
            .withMatrix(moves)
            .withCovariance(new double[2][2])
            .withIntercept(new double[] {10, 0});
    StateSpace model =
        StateSpace.of(
            start,
            identity,
            transition,
            Equation.of(new double[][] {{1, 0}}, new double[][] {{3}}));
    moves[0][1] = identity[0][0] = start[1] = Double.NaN;
    Kalman found = Kalman.smooth(Compute.auto(), model, new double[][] {{4}, {Double.NaN}});
    found.smoothedMeans()[1][0] = Double.NaN;
    assertThat(found.filteredMeans()).isDeepEqualTo(new double[][] {{1, 3}, {14, 3}});
    assertThat(found.smoothedMeans()).isDeepEqualTo(found.filteredMeans());
    assertThat(found.filteredCovariance(0)).isDeepEqualTo(new double[][] {{0.75, 0}, {0, 1}});
    assertThat(found.smoothedCovariance(1)).isDeepEqualTo(new double[][] {{1.75, 1}, {1, 1}});
    assertThat(found.lagOneCovariance(0)).isDeepEqualTo(new double[][] {{0.75, 1}, {0, 1}});
    assertThatThrownBy(() -> found.lagOneCovariance(1)).hasMessageContaining("none is 1");
  }

  @Test
  void aCovarianceMayBeSingularButHasNoNegativeDirection() {
    double[][] matrix = new double[3][1];
    for (double[][] bad :
        List.of(
            new double[][] {{1, 2, 0}, {2, 1, 0}, {0, 0, 1e8}},
            new double[][] {{0, 1, 0}, {1, 0, 0}, {0, 0, 0}},
            new double[][] {{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}})) {
      assertThatThrownBy(() -> Equation.of(matrix, bad)).hasMessageContaining("semidefinite");
    }
    double[][] rounded = {{1, 0, 0}, {0, 1e-34, 1e-17}, {0, 1e-17, -1e-17}};
    assertThat(Equation.of(matrix, rounded)).isNotNull();
    assertThatThrownBy(() -> Equation.of(matrix, new double[2][2]))
        .hasMessage("the noise covariance is 2 by 2, but must be 3 by 3");
  }

  private static Equation scalar(double coefficient) {
    return new Equation(new double[1], new double[] {coefficient}, new double[] {1});
  }
}
