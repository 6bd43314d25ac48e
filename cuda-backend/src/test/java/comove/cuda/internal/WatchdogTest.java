package comove.cuda.internal;

import static comove.backend.Progress.NONE;
import static comove.cuda.internal.Problems.assertAgree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.Scope.Op;
import comove.backend.internal.Kernels;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replicator;
import comove.estimate.internal.EmFit;
import comove.estimate.internal.EmRun;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.estimate.internal.Stopping;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.simulate.BanburaModugno;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import java.util.Collections;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Long work is cut for a display's watchdog. Its limit and the pace are a 500th of the real ones.
 */
class WatchdogTest {
  private static final String DISPLAY = "watchdog=4000";

  @RegisterExtension final Gpu gpu = new Gpu();

  @AfterEach
  void restore() {
    System.clearProperty(Pace.PROPERTY);
  }

  /** Work that would meet the watchdog if it were not cut. */
  static Stream<Named<Function<Backend, double[]>>> longWork() {
    return Stream.of(
        Named.of("replications", backend -> bands(backend, 300, 1)),
        Named.of("quantiles", backend -> bands(backend, 10, 150)),
        Named.of("gemm", backend -> product(backend, Op.PLAIN, /* symmetric= */ false)),
        Named.of(
            "gemm, transposed", backend -> product(backend, Op.TRANSPOSED, /* symmetric= */ false)),
        Named.of("syrk", backend -> product(backend, Op.PLAIN, /* symmetric= */ true)),
        Named.of(
            "syrk, transposed", backend -> product(backend, Op.TRANSPOSED, /* symmetric= */ true)));
  }

  private static double[] bands(Backend backend, int count, int series) {
    BandRequest request =
        BandRequest.of(Collections.nCopies(series, Projection.of(1, 2)), 0.1, 0.5, 0.9);
    return Replicator.of(backend)
        .bands(Problems.bootstrap(100), 0, count, request, NONE)
        .quantiles();
  }

  /** An iteration of EM with holes. */
  private static double[] iteration(Backend backend) {
    Problem problem =
        Problem.of(
            Specification.builder().factors(8).idiosyncratic(Idiosyncratic.AR1).build(),
            BanburaModugno.builder().series(2000).periods(200).missing(0.1).simulate(1).panel());
    FactorParameters start = StartingValues.of(problem, Gpu.HOST);
    EmRun run = new EmRun(problem, new Stopping(0, 2), Kernels.of(backend), start);
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.data())) {
      EmFit.iterate(smoother, run);
    }
    return run.candidate().variance();
  }

  private static double[] product(Backend backend, Op op, boolean symmetric) {
    int order = 100;
    int depth = 4001;
    double[] values = new Random(1).doubles((long) order * depth, -1, 1).toArray();
    boolean plain = op == Op.PLAIN;
    try (Scope scope = backend.open()) {
      Matrix a = scope.upload(values, plain ? order : depth, plain ? depth : order);
      Matrix c = scope.allocate(order, order);
      scope.upload(values, 0, c);
      if (symmetric) {
        scope.syrk(2, op, a, 3, c);
      } else {
        scope.gemm(2, op, a, plain ? Op.TRANSPOSED : Op.PLAIN, a, 3, c);
      }
      return scope.download(c.block(order - 1, 0, 1, order));
    }
  }

  @ParameterizedTest
  @MethodSource("longWork")
  void cutWorkSurvivesAndWholeWorkDoesNot(Function<Backend, double[]> work) {
    gpu.emulate(DISPLAY);
    Backend whole = gpu.open();
    assertThatThrownBy(() -> work.apply(whole)).isInstanceOf(CudaFailure.class);
    assertThatThrownBy(gpu::closeAll).isInstanceOf(CudaFailure.class);
    assertThat(gpu.takeViolations()).contains("the watchdog ends a launch");

    System.setProperty(Pace.PROPERTY, "1");
    assertAgree(work.apply(gpu.open()), work.apply(Gpu.HOST));
  }

  @Tag("slow")
  @Test
  void anIterationOfALargePanelIsCutToo() {
    cutWorkSurvivesAndWholeWorkDoesNot(WatchdogTest::iteration);
  }

  @Test
  void aDisplayShortensLaunchesToHalfASecond() {
    gpu.emulate("watchdog=2000000");
    Pace watched = gpu.device().pace();
    assertThat(watched.blocks(0.1, 1000)).isEqualTo(2 * 5);
    assertThat(watched.blocks(60, 1000)).isEqualTo(2);
    assertThat(watched.steps(0.01, 3, 1000)).isEqualTo(25);
    gpu.emulate("");
    assertThat(gpu.device().pace().blocks(0.1, 1000)).isEqualTo(2 * 80);
  }

  @Test
  void aBadLimitIsNamed() {
    System.setProperty(Pace.PROPERTY, "soon");
    assertThatThrownBy(gpu::open).hasMessageContaining(Pace.PROPERTY + " must be a positive");
  }
}
