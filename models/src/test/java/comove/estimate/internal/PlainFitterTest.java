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
import comove.statespace.internal.fits.Replicated;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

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

  private static Set<Trait> traits(long seed) {
    Set<Trait> traits = RandomFits.traits(seed);
    traits.remove(Trait.MEANS);
    return traits;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void givenFitsAscendAndRoundingDoesNotGrowInThem(long seed) {
    List<FitProblem> problem = List.of(RandomFits.given(seed, traits(seed), 0, STEPS));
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
    DrawnFits problem = RandomFits.drawn(seed, traits(seed), 0, STEPS);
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
