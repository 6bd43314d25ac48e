package comove.cli.internal.backends;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Crossover;
import comove.backend.internal.UserCache;
import comove.backend.kalman.Kalman;
import comove.cli.internal.backends.Benchmark.Entrant;
import comove.cli.internal.backends.Benchmark.Role;
import comove.cli.internal.backends.Benchmark.Row;
import comove.cli.internal.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The benchmark's rules, on a clock that the job moves. The second backend plays the GPU. */
class BenchmarkTest {
  private static final String DEVICE = "ejml";

  private final ByteArrayOutputStream said = new ByteArrayOutputStream();
  private Path cache;
  private double now;
  private Benchmark benchmark;

  @BeforeEach
  void emptyCache(@TempDir Path temporary) {
    cache = temporary.resolve("cache");
    System.setProperty(UserCache.PROPERTY, cache.toString());
  }

  @AfterEach
  void turnOff() {
    System.setProperty(UserCache.PROPERTY, UserCache.OFF);
  }

  /** The host takes a second for 1,000 units of a million flops, and answers 1. */
  private int run(Role role, IntToDoubleFunction deviceSeconds, double deviceAnswer) {
    Job.Maker maker =
        (size, trial, host) ->
            compute -> {
              Selection.select(compute, new Workload(String.class, 1, 0));
              Selection.select(compute, new Workload(Kalman.class, 1e6 * size, 0));
              boolean device = compute.backend().equals(DEVICE);
              now += device ? deviceSeconds.applyAsDouble(size) : trial ? 0 : size / 1e3;
              return new double[] {device ? deviceAnswer : 1};
            };
    List<Entrant> entrants =
        List.of(new Entrant("cpu", Role.HOST, 0), new Entrant(DEVICE, role, 3));
    benchmark = new Benchmark(entrants, Compute.auto(), 2, () -> now);
    benchmark.run(new Job("job", "units", 1, List.of(250, 1000, 4000, 16_000), 1, maker));
    Console console = Console.of(InputStream.nullInputStream(), said, said, false, false);
    return BenchmarkReport.deliver(benchmark, "a test", console);
  }

  @Test
  void aCrossoverIsSavedWhereTheTimesMeet() {
    assertThat(run(Role.ACCELERATOR, size -> 0.5, 1)).isZero();
    assertThat(benchmark.rows())
        .extracting(Row::ratio)
        .containsExactly(1.0, 0.5, 1.0, 2.0, 1.0, 8.0);
    // 4,000 units gain 3.5 seconds, and the start takes 3.
    assertThat(Crossover.saved(DEVICE, Kalman.class)).contains(new Crossover(5e8, 4e9 * 3 / 3.5));
    assertThat(said.toString(UTF_8)).contains("faster from 1000 units", "delete " + cache);
  }

  @Test
  void aDeviceThatLosesAtEverySizeIsNeverTaken() {
    assertThat(run(Role.ACCELERATOR, size -> size / 500.0, 1)).isZero();
    assertThat(Crossover.saved(DEVICE, Kalman.class).orElseThrow().breadth()).isInfinite();
    assertThat(said.toString(UTF_8)).contains("slower at 4000 units", "never");
  }

  @Test
  void aSizeThatDoesNotFitIsSkipped() {
    IntToDoubleFunction seconds =
        size -> {
          if (size > 1000) {
            throw new BackendUnavailableException(DEVICE, "too little memory", "free some");
          }
          return 0.125;
        };
    assertThat(run(Role.ACCELERATOR, seconds, 1)).isZero();
    assertThat(said.toString(UTF_8)).contains("skipped: too little memory", "faster from 250");
  }

  @Test
  void anEmulatorIsCheckedButNeitherTimedNorSaved() {
    assertThat(run(Role.EMULATOR, size -> 0.5, 1)).isZero();
    assertThat(benchmark.rows())
        .filteredOn(row -> row.backend().equals(DEVICE))
        .singleElement()
        .matches(
            row -> Double.isNaN(row.seconds()) && Double.isNaN(row.ratio()) && row.error() == 0);
    assertThat(cache).doesNotExist();
  }

  @Test
  void aDisagreementFailsAndSavesNothing() {
    assertThat(run(Role.ACCELERATOR, size -> 0.5, 1 + 1e-7)).isEqualTo(Console.FAILED);
    assertThat(run(Role.EMULATOR, size -> 0.5, Double.NaN)).isEqualTo(Console.FAILED);
    assertThat(cache).doesNotExist();
  }

  @Test
  void aCacheThatIsOffIsNamed() {
    System.setProperty(UserCache.PROPERTY, UserCache.OFF);
    assertThat(run(Role.ACCELERATOR, size -> 0.5, 1)).isEqualTo(Console.FAILED);
    assertThat(said.toString(UTF_8)).contains("not saved: the cache is turned off");
  }

  @Test
  void everyJobsTrialAgreesOnTheHostsBackends() {
    Compute cpu = Compute.builder().backend("cpu").build();
    for (Job job : Jobs.ALL) {
      var work = job.maker().make(job.trial(), /* trial= */ true, cpu);
      assertThat(work.apply(Compute.builder().backend(DEVICE).build()))
          .as(job.name())
          .isNotEmpty()
          .containsExactly(work.apply(cpu), within(1e-7));
    }
  }
}
