package comove.cuda.internal;

import static comove.backend.Progress.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Replicated;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How whole fits share devices, and what they cost on the emulator's counters. */
class PlacesTest {
  @RegisterExtension final Gpu gpu = new Gpu();

  @AfterEach
  void restore() {
    System.clearProperty(Pace.PROPERTY);
  }

  /** The fitter of a new backend, with the counters at zero. */
  private Fitter open(String settings, int... devices) {
    gpu.closeAll();
    gpu.emulate(settings);
    Fitter fitter = FitterTest.of(gpu.open(devices));
    gpu.emulate(settings);
    return fitter;
  }

  /** That of the smallest device, to a fiftieth, which does not decline. */
  private Fitter smallest(Function<Fitter, Optional<String>> decline) {
    long memory = 32 << 10;
    Fitter fitter = open("memory=" + memory);
    assertThat(decline.apply(fitter).orElseThrow()).contains("KiB of a device's memory");
    while (decline.apply(fitter).isPresent()) {
      memory += memory / 50;
      gpu.emulate("memory=" + memory);
    }
    return fitter;
  }

  private static void assertSameBits(List<Replicated> expected, List<Replicated> actual) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int n = 0; n < expected.size(); n++) {
      assertThat(expected.get(n).responses()).isNotEmpty();
      assertThat(FitDistance.between(expected.get(n), actual.get(n))).isZero();
    }
  }

  @Test
  void aFurtherReplicationTakesAtMostFiveLaunchesEvenWithOnePlace() {
    DrawnFits problem = RandomFits.drawn(1, Set.of(), 1e-4, 100);
    List<Replicated> together = open("").replicate(problem, 0, 3, NONE);
    assertThat(gpu.count("launches")).as("for all three together").isLessThanOrEqualTo(5);

    assertSameBits(together, smallest(one -> one.decline(problem)).replicate(problem, 0, 3, NONE));
    assertThat(gpu.count("startDrawn")).as("the place is refilled").isEqualTo(3);
    assertThat(gpu.count("launches")).isLessThanOrEqualTo(3 * 5);
  }

  @Test
  void iterationsMoveNothingButFlags() {
    System.setProperty(Pace.PROPERTY, "6");
    open("").replicate(RandomFits.drawn(1, Set.of(), 0, 2), 0, 2, NONE);
    long up = gpu.count("bytesUp");
    long down = gpu.count("bytesDown");
    long rounds = gpu.count("advanceFits");
    open("").replicate(RandomFits.drawn(1, Set.of(), 0, 9), 0, 2, NONE);
    long more = gpu.count("advanceFits") - rounds;
    assertThat(more).isPositive();
    assertThat(gpu.count("bytesUp")).isEqualTo(up);
    assertThat(gpu.count("bytesDown") - down).as("two ints for each place").isEqualTo(more * 2 * 8);
  }

  @Test
  void bitsDependOnNeitherDevicesNorSharedMemoryNorCompany() {
    DrawnFits problem = RandomFits.drawn(2, Set.of(Trait.AUTOREGRESSIVE), 0, 3);
    List<Replicated> expected = open("").replicate(problem, 0, 3, NONE);
    assertSameBits(
        expected.subList(1, 3), open("devices=2,shared=2048", 0, 1).replicate(problem, 1, 2, NONE));
    assertThat(gpu.count("kernelsOnDevice0")).isPositive().isEqualTo(gpu.count("kernelsOnDevice1"));
  }

  /** The limit and the pace are a 250th of the real ones. */
  @Tag("slow")
  @Test
  void cutLaunchesSurviveAWatchdogThatWholeOnesDoNot() {
    DrawnFits problem = RandomFits.drawn(1, Set.of(Trait.AUTOREGRESSIVE), 0, 32);
    List<Replicated> expected = open("").replicate(problem, 0, 3, NONE);
    Fitter whole = open("watchdog=8000");
    assertThatThrownBy(() -> whole.replicate(problem, 0, 3, NONE)).isInstanceOf(CudaFailure.class);
    assertThatThrownBy(gpu::closeAll).isInstanceOf(CudaFailure.class);
    assertThat(gpu.takeViolations()).contains("the watchdog ends a launch");
    System.setProperty(Pace.PROPERTY, "2");
    assertSameBits(expected, open("watchdog=8000").replicate(problem, 0, 3, NONE));
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3, 4, 5})
  void whatIsNotDeclinedNeverRunsOutOfMemory(long seed) {
    Set<Trait> traits = RandomFits.traits(seed);
    DrawnFits drawn = RandomFits.drawn(seed, traits, 0, 2);
    List<Replicated> roomy = open("").replicate(drawn, 0, 2, NONE);
    assertSameBits(roomy, smallest(one -> one.decline(drawn)).replicate(drawn, 0, 2, NONE));

    List<FitProblem> given =
        List.of(RandomFits.given(seed, traits, 0, 2), RandomFits.given(seed + 9, traits, 0, 2));
    List<Fitted> expected = open("").fit(given, NONE);
    List<Fitted> actual =
        smallest(one -> one.decline(given.get(0)).or(() -> one.decline(given.get(1))))
            .fit(given, NONE);
    for (int n = 0; n < given.size(); n++) {
      assertThat(FitDistance.between(expected.get(n), actual.get(n))).isZero();
    }
  }

  @Test
  void aDevicesFaultIsThrownAndIsNoFitsStatus() {
    Fitter fitter = open("");
    gpu.emulate("fail=cuLaunchKernel:2");
    assertThatThrownBy(() -> fitter.replicate(RandomFits.drawn(1, Set.of(), 0, 2), 0, 2, NONE))
        .isInstanceOf(CudaFailure.class)
        .hasMessageContaining("advanceFits");
  }
}
