package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.alternating.Alternating;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.bootstrap.VarBootstrap;
import comove.backend.components.PrincipalComponents;
import comove.backend.internal.Registry;
import comove.backend.internal.Workers;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.SimulationSmoother;
import comove.backend.kalman.StateSpace;
import comove.backtest.Backtest;
import comove.backtest.Vintages;
import comove.bayes.Gibbs;
import comove.estimate.Em;
import comove.estimate.TwoStep;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.nowcast.Forecast;
import comove.panel.Panel;
import comove.panel.Period;
import comove.select.OrderSearch;
import comove.simulate.BanburaModugno;
import comove.simulate.MarcellinoSivec;
import comove.statespace.internal.fits.Fitter;
import comove.structural.ImpulseResponses;
import comove.structural.Resampling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Work that is admitted to a device never runs out of memory, even on the smallest that admits it.
 */
class AdmissionTest {
  private static final Compute HOST = Compute.builder().backend(Gpu.HOST.name()).build();
  private static final Pattern SHORTFALL =
      Pattern.compile("too little memory: (\\d+) KiB are needed and (\\d+) KiB are free");

  @RegisterExtension final Gpu gpu = new Gpu();

  /** Draws a job's sizes and data. */
  interface Job extends Function<Random, Consumer<Compute>> {}

  /** A new workload needs one line here. */
  static Stream<Named<Job>> jobs() {
    return Stream.of(
        Named.of("em", random -> fit(em(lagged(random)), panel(random))),
        Named.of("em, mixed frequencies", random -> fit(em(mixed(random)), mixedPanel(random))),
        Named.of(
            "two-step",
            random ->
                fit(
                    TwoStep.builder(plain(random).build()).maxIterations(1).build(),
                    panel(random))),
        Named.of("alternating", AdmissionTest::alternating),
        Named.of("gibbs", random -> fit(gibbs(random), panel(random, 40))),
        Named.of("select", AdmissionTest::select),
        Named.of("forecast", AdmissionTest::forecast),
        Named.of("backtest", AdmissionTest::backtest),
        Named.of(
            "bands", random -> responses(random, Resampling.Refit.VAR, 20 + random.nextInt(150))),
        Named.of(
            "refits", random -> responses(random, Resampling.Refit.FULL, 2 + random.nextInt(3))),
        Named.of("var", AdmissionTest::var),
        Named.of("components", AdmissionTest::components),
        Named.of("kalman", random -> kalman(random, 0)),
        Named.of("simulation smoother", random -> kalman(random, 1 + random.nextInt(40))));
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void admittedWorkNeverRunsOut(Job job) {
    runOnTheSmallestDevice(job, 0);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("jobs")
  void norDoesItAtOtherSizes(Job job) {
    IntStream.range(1, 6).forEach(seed -> runOnTheSmallestDevice(job, seed));
  }

  /** Grows the device by what each refusal says is lacking. Any other failure is the test's. */
  private void runOnTheSmallestDevice(Job job, int seed) {
    Random random = new Random(new Random(seed).nextLong());
    Consumer<Compute> run = job.apply(random);
    // With little shared memory, workspaces go to global memory.
    String device = seed % 2 == 0 ? "memory=" : "shared=8192,memory=";
    long memory = 12 << 10;
    gpu.emulate(device + memory);
    Compute compute = Gpu.fresh("cuda").build();
    gpu.closing(Registry.installed().backend("cuda", compute));
    Set<Class<?>> kinds = ConcurrentHashMap.newKeySet();
    Registry.installed().observe(workload -> kinds.add(workload.kind()));
    int refusals = 0;
    for (; ; refusals++) {
      gpu.emulate(device + memory);
      try {
        run.accept(compute);
        // Whole fits that were admitted go to the processor until the device has room for one.
        if (!kinds.contains(Fitter.class) || gpu.count("advanceFits") > 0) {
          break;
        }
        assertThat(refusals).as("tries at seed %d", seed).isLessThan(200);
        memory += memory / 25;
      } catch (BackendUnavailableException e) {
        assertThat(e).as("seed %d", seed).hasStackTraceContaining("CudaProvider.admit(");
        Matcher lack = SHORTFALL.matcher(e.problem());
        long kib = lack.find() ? Long.parseLong(lack.group(1)) - Long.parseLong(lack.group(2)) : 0;
        memory += Math.max(kib << 10, memory / 50);
      }
    }
    assertThat(refusals).as("refusals at seed %d", seed).isPositive();
    assertThat(gpu.count("launches")).isPositive();
    gpu.closeAll();
  }

  @Test
  void unitsThatRunAtOnceShareTheMemory() {
    gpu.emulate("memory=" + (16 << 20));
    Compute compute = Gpu.fresh("cuda").build();
    Workload most = new Workload(Kalman.class, 0, 10 << 20);
    CudaBackend backend = gpu.closing((CudaBackend) Selection.select(compute, most).backend());
    assertThatThrownBy(() -> new Workers(3).forEach(9, unit -> Selection.select(compute, most)))
        .hasMessageContainingAll("5120 KiB are free for each of 3 threads", "fewer threads");
    Device device = backend.devices().get(0);
    new Workers(3)
        .forEach(
            9,
            unit -> {
              assertThat(device.availableBytes()).isEqualTo(5 << 20);
              try (Arena arena = new Arena(device)) {
                arena.ints(1 << 20);
                assertThat(device.availableBytes()).isEqualTo(1 << 20);
              }
            });
  }

  /** Its values take 114 MiB, and the workspace for its moments more than that again. */
  @Tag("slow")
  @Test
  void aPanelWithHolesCountsForMoreThanItsValues() {
    Panel panel =
        BanburaModugno.builder().series(25_000).periods(600).missing(0.1).simulate(1).panel();
    Specification specification =
        Specification.builder().factors(10).loadingLags(1).idiosyncratic(Idiosyncratic.AR1).build();
    gpu.emulate("memory=" + (270 << 20));
    Compute compute = Gpu.fresh("cuda").build();
    gpu.closing(Registry.installed().backend("cuda", compute));
    assertThatThrownBy(() -> Em.of(specification).fit(panel, compute))
        .hasMessageContaining("too little memory");
  }

  private static Consumer<Compute> fit(Estimator estimator, Panel panel) {
    return compute -> estimator.fit(panel, compute);
  }

  private static Estimator em(Specification.Builder specification) {
    return Em.builder(specification.build()).tolerance(0).maxIterations(2).build();
  }

  private static Estimator gibbs(Random random) {
    return Gibbs.builder(plain(random).idiosyncratic(Idiosyncratic.IID).build())
        .chains(1 + random.nextInt(3))
        .burnIn(1)
        .draws(40)
        .build();
  }

  private static Specification.Builder plain(Random random) {
    return Specification.builder()
        .factors(1 + random.nextInt(4))
        .lags(1 + random.nextInt(2))
        .idiosyncratic(random.nextInt(4) == 0 ? Idiosyncratic.IID : Idiosyncratic.AR1);
  }

  private static Specification.Builder lagged(Random random) {
    return plain(random).loadingLags(random.nextInt(3));
  }

  private static Specification.Builder mixed(Random random) {
    LowFrequencyErrors[] kinds = LowFrequencyErrors.values();
    return plain(random).lowFrequencyErrors(kinds[random.nextInt(kinds.length)]);
  }

  private static Panel panel(Random random) {
    return panel(random, 150);
  }

  private static Panel panel(Random random, int mostSeries) {
    return BanburaModugno.builder()
        .series(random.nextInt(20, mostSeries))
        .periods(random.nextInt(50, 80))
        .missing(0.1 * random.nextInt(3))
        .raggedEdge(random.nextInt(4))
        .simulate(random.nextLong())
        .panel();
  }

  private static Panel mixedPanel(Random random) {
    return MarcellinoSivec.builder()
        .series(random.nextInt(20, 60))
        .quarterly(random.nextInt(1, 8))
        .periods(3 * random.nextInt(20, 30))
        .simulate(random.nextLong())
        .panel();
  }

  private static Consumer<Compute> alternating(Random random) {
    Idiosyncratic errors = random.nextBoolean() ? Idiosyncratic.FULL : Idiosyncratic.IID;
    Specification specification = plain(random).idiosyncratic(errors).build();
    return fit(
        Alternating.builder(specification)
            .shrinkage(errors == Idiosyncratic.FULL ? 0.5 : 0)
            .maxIterations(2)
            .build(),
        panel(random, 40));
  }

  private static Consumer<Compute> select(Random random) {
    Panel panel = panel(random, 24);
    OrderSearch search =
        OrderSearch.builder(plain(random).build()).maxFactors(2).maxLags(2).build();
    return compute -> search.report(panel, compute);
  }

  private static Consumer<Compute> forecast(Random random) {
    FactorModel model = em(lagged(random)).fit(panel(random), HOST);
    return Forecast.builder(model).horizon(random.nextInt(1, 60))::compute;
  }

  private static Consumer<Compute> backtest(Random random) {
    Vintages vintages = Vintages.pseudoRealTime(panel(random, 30));
    List<Period> origins = vintages.origins();
    return Backtest.builder(vintages)
            .model("em", em(plain(random)))
            .targets("X1")
            .origins(origins.subList(origins.size() - 8, origins.size() - 5))
        ::compute;
  }

  private static Consumer<Compute> responses(Random random, Resampling.Refit refit, int draws) {
    FactorModel model = em(plain(random).observed("X1")).fit(panel(random, 30), HOST);
    return ImpulseResponses.builder(model, "X1")
            .horizon(random.nextInt(4, 30))
            .series("X1", "X2")
            .draws(draws)
            .resampling(Resampling.builder().biasCorrected(false).refit(refit).build())
        ::compute;
  }

  private static Consumer<Compute> var(Random random) {
    double[][] data = Problems.normals(random.nextInt(40, 200), random.nextInt(1, 5), 1);
    VarBootstrap.Builder var =
        VarBootstrap.builder(data, random.nextInt(1, 4)).draws(random.nextInt(50, 150)).wild();
    return compute -> var.compute(compute).lower(0.9);
  }

  private static Consumer<Compute> components(Random random) {
    double[][] data = Problems.normals(random.nextInt(10, 150), random.nextInt(10, 150), 1);
    return PrincipalComponents.builder(data, random.nextInt(1, 9))::compute;
  }

  /** The measurement's noise changes with the period. With no draws, it smooths. */
  private static Consumer<Compute> kalman(Random random, int draws) {
    int states = random.nextInt(3, 15);
    int series = random.nextInt(3, 25);
    double[][] data = Problems.normals(random.nextInt(10, 40), series, 1);
    Arrays.stream(data).forEach(row -> row[random.nextInt(series)] = Double.NaN);
    List<Equation> measurements = new ArrayList<>();
    for (int t = 0; t < data.length; t++) {
      measurements.add(Equation.of(Problems.normals(series, states, t), diagonal(series, 1 + t)));
    }
    Equation transition = Equation.of(diagonal(states, 0.5), diagonal(states, 1));
    StateSpace model =
        StateSpace.of(new double[states], diagonal(states, 1), List.of(transition), measurements);
    return draws == 0
        ? compute -> Kalman.smooth(compute, model, data)
        : compute -> SimulationSmoother.draw(compute, model, data, draws, 1);
  }

  private static double[][] diagonal(int order, double value) {
    double[][] matrix = new double[order][order];
    IntStream.range(0, order).forEach(i -> matrix[i][i] = value);
    return matrix;
  }
}
