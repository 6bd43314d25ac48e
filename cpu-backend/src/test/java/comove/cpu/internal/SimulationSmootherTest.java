package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.conformance.RandomStateSpace;
import comove.backend.internal.conformance.RandomStateSpace.Design;
import comove.backend.kalman.Equation;
import comove.backend.kalman.SimulationSmoother;
import comove.backend.kalman.StateSpace;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SimulationSmootherTest {
  private static final double[][] ONE = {{1}};
  private static final Equation EXACT = Equation.of(ONE, new double[1][1]);
  private static final StateSpace WALK =
      StateSpace.of(new double[1], ONE, Equation.of(ONE, ONE), EXACT);

  private final Backend backend = Backend.of(Compute.auto());

  @Property(tries = 100, seed = "1")
  void drawsHaveTheDistributionOfTheConditionedJointGaussian(@ForAll long seed) {
    Random random = new Random(seed);
    int states = 1 + random.nextInt(4);
    int series = 1 + random.nextInt(4);
    int shocks = random.nextInt(states + 1);
    int noises = series < shocks ? random.nextInt(series + 1) : series;
    int periods = 1 + random.nextInt(7);
    var design =
        new Design(states, series, periods, shocks, noises, 1 + random.nextInt(3), 0.3, 0.2);
    assertThat(new RandomStateSpace(design, seed).errorOfDraws(backend, seed))
        .as("%s", design)
        .isLessThan(1e-9);
  }

  /** Midway between known values, a random walk is normal around their mean with variance ½. */
  @Test
  void aBridgeIsNormalAndKeepsItsEnds() {
    int n = 20_000;
    double[][] data = {{1}, {Double.NaN}, {5}};
    double[][][] paths = SimulationSmoother.draw(Compute.auto(), WALK, data, n, 1);
    assertThat(
            Arrays.stream(paths).mapToDouble(path -> Math.abs(path[2][0] - 5)).max().orElseThrow())
        .isLessThan(1e-12);
    double[] z =
        Arrays.stream(paths).mapToDouble(path -> (path[1][0] - 3) * Math.sqrt(2)).toArray();
    // Each moment of a standard normal, and the variance of that power.
    double[][] moments = {{0, 1}, {1, 2}, {0, 15}, {3, 96}};
    for (int i = 0; i < moments.length; i++) {
      int power = i + 1;
      assertThat(Arrays.stream(z).map(x -> Math.pow(x, power)).sum() / n)
          .isCloseTo(moments[i][0], within(4 * Math.sqrt(moments[i][1] / n)));
    }
  }

  @Test
  void aDrawDependsOnTheSeedAndItsNumberAlone() {
    var problem = new RandomStateSpace(new Design(3, 4, 9, 2, 4, 2, 0.3, 0.1), 5);
    double[] few = flat(problem, "ejml", 1, 300, 7);
    assertThat(flat(problem, "ejml", 3, 300, 7)).isEqualTo(few);
    double[] more = Arrays.copyOf(flat(problem, "auto", 2, 600, 7), few.length);
    assertThat(ConformanceCase.error(few, more)).isLessThan(1e-12);
    assertThat(ConformanceCase.error(few, flat(problem, "ejml", 1, 300, 8))).isGreaterThan(0.01);
  }

  private static double[] flat(
      RandomStateSpace problem, String name, int threads, int draws, long seed) {
    Compute compute = Compute.builder().backend(name).threads(threads).build();
    return Arrays.stream(
            SimulationSmoother.draw(compute, problem.model(), problem.data(), draws, seed))
        .flatMap(Arrays::stream)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** A simulated sample would reach 2⁴⁰⁰, and its difference from its smoothed self be noise. */
  @Test
  void anExplosiveStateStaysNearItsData() {
    var model =
        StateSpace.of(
            new double[1], ONE, Equation.of(new double[][] {{2}}, ONE), Equation.of(ONE, ONE));
    for (double[][] path : SimulationSmoother.draw(backend, model, new double[400][1], 20, 1)) {
      assertThat(path[399][0]).isBetween(-5.0, 5.0);
    }
  }

  @Test
  void variancesOfVeryDifferentSizesAreAllDrawn() {
    double[][] spread = {{1e12, 0}, {0, 1e-12}};
    Equation same = Equation.of(new double[][] {{1, 0}, {0, 1}}, spread);
    var model = StateSpace.of(new double[2], spread, same, same);
    double[][][] paths =
        SimulationSmoother.draw(backend, model, new double[][] {{Double.NaN, Double.NaN}}, 2000, 1);
    assertThat(Arrays.stream(paths).mapToDouble(path -> path[0][1] * path[0][1]).sum() / 2000)
        .isCloseTo(1e-12, within(0.13e-12));
  }

  @Test
  void noDrawsIsAnError() {
    assertThatThrownBy(() -> SimulationSmoother.draw(backend, WALK, ONE, 0, 1))
        .hasMessage("draws must be at least 1, not 0");
  }
}
