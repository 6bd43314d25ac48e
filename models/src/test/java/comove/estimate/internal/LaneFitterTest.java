package comove.estimate.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.internal.Registry;
import comove.statespace.internal.LaneSmoother;
import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.Errors;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Replicated;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Replications in SIMD lanes against one fit at a time. */
class LaneFitterTest {
  /** Enough to refill every lane of one thread. */
  private static final int MANY = 2 * LaneSmoother.LANES + 3;

  private static final DrawnFits CONVERGING =
      RandomFits.drawn(
          7,
          EnumSet.of(Trait.AUTOREGRESSIVE, Trait.HOLES, Trait.QUARTERLY, Trait.OBSERVED),
          1e-4,
          100);

  private static Backend backend(String name, int threads) {
    return Registry.installed().backend(name, Compute.builder().threads(threads).build());
  }

  private static List<Replicated> lanes(Backend backend, DrawnFits problem, int first, int count) {
    LaneFitter fitter = new LaneFitter(backend);
    assertThat(fitter.suits(problem.original())).isTrue();
    return fitter.replicate(problem, first, count, Progress.NONE);
  }

  private static List<Replicated> plain(DrawnFits problem, int count) {
    return new PlainFitter(backend("cpu", 1)).replicate(problem, 0, count, Progress.NONE);
  }

  private static double distance(List<Replicated> a, List<Replicated> b) {
    assertThat(a).hasSameSizeAs(b);
    double most = 0;
    for (int n = 0; n < a.size(); n++) {
      most = Math.max(most, FitDistance.between(a.get(n), b.get(n)));
    }
    return most;
  }

  static LongStream seeds() {
    return LongStream.range(0, 24);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void takesThePlainFittersSteps(long seed) {
    DrawnFits problem = RandomFits.drawn(seed, RandomFits.traits(seed), 0, 10);
    List<Replicated> found = lanes(backend(seed % 3 == 0 ? "ejml" : "cpu", 1), problem, 0, 2);
    assertThat(found).allMatch(fit -> fit.ending() == Ending.STOPPED && fit.iterations() == 10);
    assertThat(distance(plain(problem, 2), found)).isLessThan(1e-8);
  }

  @Test
  void fitsThatEndAtDifferentTimesConvergeAsTheyDoAlone() {
    List<Replicated> found = lanes(backend("cpu", 1), CONVERGING, 0, MANY);
    assertThat(found).allMatch(fit -> fit.ending() == Ending.CONVERGED);
    assertThat(found.stream().map(Replicated::iterations).distinct()).hasSizeGreaterThan(1);
    assertThat(distance(plain(CONVERGING, MANY), found)).isLessThan(1e-8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cpu", "ejml"})
  void bitsDependOnNeitherLaneNorThreadsNorRange(String name) {
    List<Replicated> whole = lanes(backend(name, 1), CONVERGING, 0, MANY);
    List<Replicated> parts = new ArrayList<>(lanes(backend(name, 1), CONVERGING, 0, 1));
    parts.addAll(lanes(backend(name, 2), CONVERGING, 1, 0));
    parts.addAll(lanes(backend(name, 3), CONVERGING, 1, MANY - 1));
    assertThat(distance(whole, parts)).isZero();
  }

  @Test
  void aReplicationThatFailsLeavesItsLaneToTheNext() {
    // One series' residuals are infinite in one block, which only some replications draw.
    FitProblem original = CONVERGING.original();
    DrawnFits blocks = RandomFits.drawn(7, EnumSet.of(Trait.BLOCK_ERRORS), 0, 1);
    double[] residuals =
        Arrays.copyOf(
            blocks.errors().residuals(), original.panel().size() * original.panel().periods());
    residuals[40] = Double.POSITIVE_INFINITY;
    Errors errors = new Errors(Errors.Scheme.BLOCKS, residuals, new int[residuals.length], 6, 3);
    DrawnFits problem = new DrawnFits(original, CONVERGING.factors(), errors, CONVERGING.basis());
    List<Replicated> found = lanes(backend("cpu", 1), problem, 0, MANY);
    assertThat(found.stream().map(Replicated::ending)).contains(Ending.FAILED, Ending.CONVERGED);
    assertThat(found.stream().map(Replicated::ending))
        .containsExactlyElementsOf(plain(problem, MANY).stream().map(Replicated::ending).toList());
  }

  @Test
  void anInterruptionStopsEveryThread() {
    AtomicInteger ended = new AtomicInteger();
    Thread caller = Thread.currentThread();
    Progress interrupting =
        (task, done, total) -> {
          if (ended.incrementAndGet() == 1) {
            caller.interrupt();
          }
        };
    LaneFitter fitter = new LaneFitter(backend("cpu", 2));
    assertThatThrownBy(() -> fitter.replicate(CONVERGING, 0, 10_000, interrupting))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(ended.get()).isLessThan(10_000);
  }
}
