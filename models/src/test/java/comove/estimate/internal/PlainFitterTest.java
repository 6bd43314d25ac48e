package comove.estimate.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.internal.Registry;
import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Replicated;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The reference for many fits, and the problems that the tuned fitters are tested on. */
class PlainFitterTest {
  private static final int STEPS = 10;

  private static Fitter on(String name) {
    Backend backend = Registry.installed().backend(name, Compute.auto());
    return new PlainFitter(backend);
  }

  static LongStream seeds() {
    return LongStream.range(0, 24);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLikelihoodIsFlatInEachEstimatedMean(boolean autoregressive) {
    Set<Trait> traits = EnumSet.of(Trait.MEANS, Trait.HOLES, Trait.QUARTERLY, Trait.COMPOUND);
    if (autoregressive) {
      traits.add(Trait.AUTOREGRESSIVE);
    }
    FitProblem problem = RandomFits.given(1, traits, 0, 400);
    Parameters fitted = on("cpu").fit(List.of(problem), Progress.NONE).get(0).parameters();
    double steepestFixed = 0;
    for (int i = 0; i < problem.panel().size(); i++) {
      double slope =
          (likelihood(problem, fitted, i, 0.01) - likelihood(problem, fitted, i, -0.01)) / 0.02;
      if (problem.zeros().freeMeans()[i]) {
        assertThat(Math.abs(slope)).isLessThan(1e-3);
      } else {
        assertThat(fitted.means()[i]).isZero();
        steepestFixed = Math.max(steepestFixed, Math.abs(slope));
      }
    }
    assertThat(steepestFixed).isGreaterThan(0.1);
  }

  /** The likelihood with one series' mean moved. */
  private static double likelihood(FitProblem problem, Parameters at, int series, double shift) {
    double[] means = at.means().clone();
    means[series] += shift;
    var start = at.withMeans(means);
    var once = new FitProblem(problem.shape(), problem.panel(), problem.zeros(), start, 0, 1);
    return on("cpu").fit(List.of(once), Progress.NONE).get(0).trace()[0];
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void givenFitsAscendAndRoundingDoesNotGrowInThem(long seed) {
    List<FitProblem> problem = List.of(RandomFits.given(seed, RandomFits.traits(seed), 0, STEPS));
    Fitted fitted = on("cpu").fit(problem, Progress.NONE).get(0);
    assertThat(fitted.ending()).isEqualTo(Ending.STOPPED);
    assertThat(fitted.trace()).hasSize(STEPS).isSorted();
    assertThat(fitted.trace()[STEPS - 1]).isGreaterThan(fitted.trace()[0] + 1);
    assertThat(FitDistance.between(fitted, on("ejml").fit(problem, Progress.NONE).get(0)))
        .isLessThan(1e-9);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aReplicationDependsOnItsNumberAloneAndKeepsTheZeros(long seed) {
    DrawnFits problem = RandomFits.drawn(seed, RandomFits.traits(seed), 0, STEPS);
    List<Replicated> both = on("cpu").replicate(problem, 4, 2, Progress.NONE);
    Replicated alone = on("cpu").replicate(problem, 5, 1, Progress.NONE).get(0);
    assertThat(alone.ending()).isEqualTo(Ending.STOPPED);
    assertThat(FitDistance.between(alone, both.get(1))).isZero();
    assertThat(FitDistance.between(alone, both.get(0))).isGreaterThan(1e-3);
    assertThat(
            FitDistance.between(alone, on("ejml").replicate(problem, 5, 1, Progress.NONE).get(0)))
        .isLessThan(1e-9);
    double[] truth = problem.original().start().loadings();
    for (int at = 0; at < truth.length; at++) {
      if (!problem.original().zeros().freeLoadings()[at]) {
        assertThat(alone.parameters().loadings()[at] + 0.0).isEqualTo(truth[at]);
      }
    }
  }
}
