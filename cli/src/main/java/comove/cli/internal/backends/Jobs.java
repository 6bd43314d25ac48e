package comove.cli.internal.backends;

import comove.backend.Compute;
import comove.backend.components.PrincipalComponents;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.backtest.Backtest;
import comove.backtest.Prediction;
import comove.backtest.Vintages;
import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.panel.Panel;
import comove.panel.Period;
import comove.simulate.BanburaModugno;
import comove.structural.ImpulseResponses;
import comove.structural.Resampling;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;

/** The benchmark's jobs, on simulated data and through the public API alone. */
final class Jobs {
  /** Where two jobs are one kind of workload, the first gives its crossover. */
  static final List<Job> ALL =
      List.of(
          new Job(
              "refits", "draws", 2, List.of(16, 64, 256, 1024, 4096, 16_384), 40_000, Jobs::refits),
          new Job("backtest", "vintages", 2, List.of(8, 32, 128, 400), 1 << 20, Jobs::backtest),
          new Job(
              "large-panel",
              "series",
              30,
              List.of(1000, 4000, 16_000, 64_000),
              40_000,
              Jobs::largePanel),
          new Job(
              "bands",
              "draws",
              20,
              List.of(250, 1000, 4000, 16_000, 64_000, 256_000),
              10_000,
              Jobs::bands),
          new Job(
              "components",
              "series",
              60,
              List.of(500, 2000, 8000, 32_000),
              64_000,
              Jobs::components),
          new Job(
              "kalman", "states", 4, List.of(16, 32, 64, 128, 256, 512), 4 << 20, Jobs::kalman));

  /** Every fit takes just so many, so that backends take the same steps. */
  private static final int ITERATIONS = 8;

  private static final String SHOCK = "X1";

  private Jobs() {}

  private static Panel panel(int series, int periods, int factors, double missing) {
    return BanburaModugno.builder()
        .series(series)
        .periods(periods)
        .factors(factors)
        .errorPersistence(0.5)
        .missing(missing)
        .simulate(1)
        .panel();
  }

  /** A macroeconomic panel of the usual size. */
  private static Panel macro(boolean trial) {
    return trial ? panel(10, 60, 2, 0) : panel(120, 600, 6, 0);
  }

  private static Specification.Builder model(int factors, int lags) {
    return Specification.builder().factors(factors).lags(lags).idiosyncratic(Idiosyncratic.AR1);
  }

  private static Em.Builder em(Specification.Builder specification) {
    return Em.builder(specification.build()).tolerance(0).maxIterations(ITERATIONS);
  }

  private static Function<Compute, double[]> refits(int draws, boolean trial, Compute host) {
    return responses(Resampling.Refit.FULL, draws, trial, 2, host);
  }

  private static Function<Compute, double[]> bands(int draws, boolean trial, Compute host) {
    return responses(Resampling.Refit.VAR, draws, trial, 6, host);
  }

  private static Function<Compute, double[]> responses(
      Resampling.Refit refit, int draws, boolean trial, int lags, Compute host) {
    Specification.Builder specification = trial ? model(1, 1) : model(5, lags);
    FactorModel model = em(specification.observed(SHOCK)).build().fit(macro(trial), host);
    ImpulseResponses.Builder responses =
        ImpulseResponses.builder(model, SHOCK)
            .horizon(trial ? 4 : 48)
            .draws(draws)
            .resampling(Resampling.builder().refit(refit).biasCorrected(false).build());
    return compute ->
        join(
            responses.compute(compute).responses().stream()
                .flatMap(one -> Stream.of(one.lower(0.9), one.upper(0.9))));
  }

  private static Function<Compute, double[]> backtest(int count, boolean trial, Compute host) {
    Vintages vintages = Vintages.pseudoRealTime(macro(trial));
    List<Period> origins = vintages.origins();
    int end = origins.size() - 2;
    Backtest.Builder backtest =
        Backtest.builder(vintages)
            .model("em", em(trial ? model(1, 1) : model(6, 2)).build())
            .targets("X2")
            .horizons(1)
            .refitEvery(1)
            .origins(origins.subList(end - count, end));
    return compute ->
        backtest.compute(compute).predictions().stream().mapToDouble(Prediction::value).toArray();
  }

  /** Iterations from a given start, on a panel with a tenth of its values missing. */
  private static Function<Compute, double[]> largePanel(int series, boolean trial, Compute host) {
    int factors = trial ? 2 : 10;
    Panel panel = panel(series, trial ? 40 : 600, factors, 0.1);
    FactorModel start = em(model(factors, 1)).maxIterations(1).build().fit(panel, host);
    Em em = em(model(factors, 1)).start(start).build();
    return compute -> new double[] {em.fit(panel, compute).logLikelihood()};
  }

  private static Function<Compute, double[]> components(int series, boolean trial, Compute host) {
    PrincipalComponents.Builder components =
        PrincipalComponents.builder(noise(trial ? 30 : 2000, series, 1), trial ? 2 : 8);
    return compute -> components.compute(compute).variances();
  }

  /** A smoother with as many series as states, over 200 periods. */
  private static Function<Compute, double[]> kalman(int states, boolean trial, Compute host) {
    double[][] identity = new double[states][states];
    for (int i = 0; i < states; i++) {
      identity[i][i] = 1;
    }
    Equation transition = Equation.of(noise(states, states, 1 / Math.sqrt(states)), identity);
    Equation measurement = Equation.of(noise(states, states, 1), identity);
    StateSpace model = StateSpace.of(new double[states], identity, transition, measurement);
    double[][] data = noise(trial ? 10 : 200, states, 1);
    return compute -> join(Arrays.stream(Kalman.smooth(compute, model, data).smoothedMeans()));
  }

  private static double[][] noise(int rows, int columns, double bound) {
    SplittableRandom random = new SplittableRandom(rows);
    double[][] values = new double[rows][];
    Arrays.setAll(values, row -> random.doubles(columns, -bound, bound).toArray());
    return values;
  }

  private static double[] join(Stream<double[]> parts) {
    return parts.flatMapToDouble(Arrays::stream).toArray();
  }
}
