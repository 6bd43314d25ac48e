package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.estimate.internal.EmRun;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.estimate.internal.Stopping;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.FactorSmoother.Detail;
import comove.testing.Backends;
import comove.testing.KnownFavar;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** That EM climbs the exact likelihood, and to its top. */
class EmAscentTest {
  private static final Backend BACKEND = Backends.named("cpu");

  @Property(tries = 30, seed = "5")
  void noAcceptedStepLowersTheLikelihoodFromARandomStart(@ForAll long seed) {
    var random = new Random(seed);
    var truth =
        new KnownFavar(
            seed,
            4 + random.nextInt(5),
            30 + random.nextInt(40),
            0.9 * random.nextDouble(),
            0.3 * random.nextDouble());
    var builder =
        Specification.builder()
            .factors(1 + random.nextInt(2))
            .lags(1 + random.nextInt(3))
            .idiosyncratic(random.nextBoolean() ? Idiosyncratic.AR1 : Idiosyncratic.IID);
    Problem problem =
        Problem.of((random.nextBoolean() ? builder.observed("R") : builder).build(), truth.panel);
    Climb climb = climb(problem, randomStart(problem, random), parameters -> parameters);
    assertThat(climb.worstFall()).isLessThan(1e-9);
    assertThat(climb.steps()[1]).isGreaterThan(climb.steps()[0] + 1);
    assertThat(climb.trace()).hasSize(40).containsExactly(climb.steps(), within(1e-9));
  }

  /** The trace is a running maximum, so it is sorted even here. */
  @Example
  void aWrongEStepShowsAsAFall() {
    Problem problem =
        Problem.of(
            Specification.builder().factors(2).build(), new KnownFavar(1, 8, 60, 0, 0.1).panel);
    Climb climb =
        climb(
            problem,
            StartingValues.of(problem, BACKEND),
            right ->
                new FactorParameters(
                    right.dynamics(),
                    right.loadings(),
                    right.ar(),
                    Arrays.stream(right.variance()).map(x -> 1.1 * x).toArray()));
    assertThat(climb.worstFall()).isGreaterThan(1e-4);
  }

  /**
   * What the test saw of a run.
   *
   * @param steps after each iteration, the likelihood of the point that EM should stand on
   * @param trace what EM itself reports
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Climb(double[] steps, double[] trace) {
    double worstFall() {
      return IntStream.range(1, steps.length)
          .mapToDouble(n -> steps[n - 1] - steps[n])
          .max()
          .orElseThrow();
    }
  }

  /** Runs EM with its E-step taken at {@code spoil} of each candidate. */
  private static Climb climb(
      Problem problem, FactorParameters start, UnaryOperator<FactorParameters> spoil) {
    var run = new EmRun(problem, new Stopping(0, 40), Kernels.of(BACKEND), start);
    double[] steps = new double[40];
    try (var smoother = new FactorSmoother(BACKEND, problem.shape(), problem.data())) {
      for (int n = 0; !run.finished(); n++) {
        double likelihood = smoother.smooth(run.candidate(), Detail.MEAN).logLikelihood();
        // Only an extrapolation may be rejected; a plain step counts wherever it leads.
        steps[n] = run.extrapolating() ? Math.max(steps[n - 1], likelihood) : likelihood;
        run.take(smoother.smooth(spoil.apply(run.candidate()), Detail.COVARIANCES));
      }
    }
    return new Climb(steps, run.convergence().trace().stream().mapToDouble(x -> x).toArray());
  }

  /** Random values wherever the usual start has a free parameter, with roots close to one. */
  private static FactorParameters randomStart(Problem problem, Random random) {
    FactorParameters usual = StartingValues.of(problem, BACKEND);
    int k = problem.shape().factors();
    int state = k * problem.shape().lags();
    double[] transition = new double[k * state];
    double[] covariance = new double[k * k];
    for (int a = 0; a < k; a++) {
      transition[a * state + a] = random.nextBoolean() ? 0.999 : -0.9 * random.nextDouble();
      covariance[a * k + a] = Math.exp(2 * random.nextGaussian());
    }
    return new FactorParameters(
        Dynamics.stationary(Kernels.of(BACKEND), k, transition, covariance),
        Arrays.stream(usual.loadings()).map(x -> x == 0 ? 0 : random.nextGaussian()).toArray(),
        Arrays.stream(usual.ar())
            .map(x -> problem.shape().autoregressive() ? 1.98 * random.nextDouble() - 0.99 : 0)
            .toArray(),
        Arrays.stream(usual.variance())
            .map(x -> x == 0 ? 0 : Math.pow(10, 1 - 4 * random.nextDouble()))
            .toArray());
  }

  /** The sample is short, so an M-step that ignored the first periods would stop far from here. */
  @Example
  void theExactLikelihoodIsFlatAtConvergence() {
    var specification =
        Specification.builder()
            .factors(1)
            .lags(2)
            .observed("R")
            .idiosyncratic(Idiosyncratic.AR1)
            .build();
    Fit fit =
        Fit.of(
            Em.builder(specification)
                .tolerance(0)
                .maxIterations(600)
                .build()
                .fit(new KnownFavar(3, 8, 72, 0.5, 0.15).panel));
    FactorParameters at = fit.parameters();
    double[] transition = at.dynamics().transition();
    double[] q = at.dynamics().innovation().covariance();
    try (var smoother = new FactorSmoother(BACKEND, fit.shape(), fit.data())) {
      DoubleSupplier likelihood =
          () ->
              smoother
                  .smooth(
                      new FactorParameters(
                          Dynamics.stationary(
                              Kernels.of(BACKEND),
                              2,
                              transition,
                              new double[] {q[0], q[2], q[2], q[3]}),
                          at.loadings(),
                          at.ar(),
                          at.variance()),
                      Detail.MEAN)
                  .logLikelihood();
      assertThat(likelihood.getAsDouble()).isCloseTo(fit.logLikelihood(), within(1e-9));
      for (int entry = 0; entry < transition.length; entry++) {
        assertFlat(likelihood, transition, entry);
      }
      for (int entry : new int[] {0, 2, 3}) {
        assertFlat(likelihood, q, entry);
      }
      for (int i = 0; i < fit.panel().size() - 1; i++) {
        assertFlat(likelihood, at.ar(), i);
        assertFlat(likelihood, at.variance(), i);
        assertFlat(likelihood, at.loadings(), 2 * i);
        if (!fit.panel().series(i).slow()) {
          assertFlat(likelihood, at.loadings(), 2 * i + 1);
        }
      }
    }
  }

  private static void assertFlat(DoubleSupplier likelihood, double[] parameters, int entry) {
    double value = parameters[entry];
    parameters[entry] = value + 1e-6;
    double above = likelihood.getAsDouble();
    parameters[entry] = value - 1e-6;
    double below = likelihood.getAsDouble();
    parameters[entry] = value;
    assertThat((above - below) / 2e-6).isCloseTo(0, within(1e-3));
  }
}
