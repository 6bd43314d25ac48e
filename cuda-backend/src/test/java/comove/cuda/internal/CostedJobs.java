package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Selection;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.components.LeadingComponents;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.backtest.Backtest;
import comove.backtest.Vintages;
import comove.estimate.Em;
import comove.estimate.internal.EmFit;
import comove.estimate.internal.EmRun;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.estimate.internal.Stopping;
import comove.model.Estimator;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.many.Gathering;
import comove.model.internal.many.Replicable;
import comove.model.internal.many.Route;
import comove.panel.Aggregation;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.simulate.BanburaModugno;
import comove.simulate.MarcellinoSivec;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Errors;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The jobs of {@link CostReport}, on simulated data. */
final class CostedJobs {
  /** The iterations of each small fit. */
  static final int ITERATIONS = 20;

  /** Runs so many of a job's units. Only units that are whole fits heed the iterations. */
  interface Work extends AutoCloseable {
    void run(Compute compute, int units, int iterations);

    /** Does what the job takes as given. */
    default void prepare(Compute compute) {}

    @Override
    default void close() {}
  }

  /** A job of many whole fits, which run side by side, or of one unit of other work. */
  record Job(String name, int units, Supplier<Work> work) {
    boolean fits() {
      return units > 1;
    }
  }

  static final List<Job> ALL =
      List.of(
          new Job("refits", 2000, CostedJobs::refits),
          new Job("backtest", 72, CostedJobs::backtest),
          new Job("batch", 500, CostedJobs::batch),
          new Job("bands", 1, CostedJobs::bands),
          new Job("large panel", 1, CostedJobs::largePanel),
          new Job("components", 1, CostedJobs::components),
          new Job("Kalman", 1, CostedJobs::kalman));

  private CostedJobs() {}

  private static Backend backend(Compute compute) {
    return Registry.installed().backend(compute.backend(), compute);
  }

  private static Estimator em(Specification.Builder form, int iterations) {
    return Em.builder(form.idiosyncratic(Idiosyncratic.AR1).build())
        .tolerance(0)
        .maxIterations(iterations)
        .build();
  }

  /** The shape of examples/monetary.args. */
  private static Work refits() {
    Panel sampled =
        MarcellinoSivec.builder().series(128).quarterly(1).periods(672).simulate(1).panel();
    List<Series> series = new ArrayList<>(sampled.series());
    series.set(0, series.get(0).toBuilder().aggregation(Aggregation.SUM).build());
    Panel panel = sampled.withSeries(series);
    String observed = panel.names().get(panel.names().size() - 1);
    Specification.Builder form = Specification.builder().factors(3).observed(observed).lags(7);
    Fit fit = (Fit) em(form, 3).fit(panel, Compute.builder().backend(Gpu.HOST.name()).build());
    Replicable whole = Method.of(fit).replicable(fit);
    FitProblem original = whole.original();
    double[][] transition = new double[4][];
    Arrays.setAll(
        transition, a -> Arrays.copyOfRange(original.start().transition(), 28 * a, 28 * (a + 1)));
    Bootstrap factors =
        Bootstrap.builder(
                transition,
                7,
                Problems.normals(665, 4, 1),
                Shock.cholesky(3, new int[] {0, 1, 2, 3}))
            .initial(new double[7][4])
            .horizon(48)
            .build();
    return (compute, units, iterations) -> {
      FitProblem limited =
          new FitProblem(
              original.shape(),
              original.panel(),
              original.zeros(),
              original.start(),
              0,
              iterations);
      DrawnFits problem = new DrawnFits(limited, factors, Errors.GAUSSIAN, whole.basis());
      Backend chosen =
          Selection.select(compute, FitCost.of(fit.shape(), fit.data(), iterations).workload())
              .backend();
      Route route = Route.of(chosen, compute, one -> one.decline(problem));
      Fitter fitter =
          route.fitter() == null ? whole.plain().apply(route.backend()) : route.fitter();
      fitter.replicate(problem, 0, units, Progress.NONE);
    };
  }

  private static Panel macroPanel(int seed) {
    return BanburaModugno.builder()
        .series(128)
        .periods(300)
        .factors(4)
        .raggedEdge(3)
        .simulate(seed)
        .panel();
  }

  private static Estimator macroModel(int iterations) {
    return em(Specification.builder().factors(4).lags(2), iterations);
  }

  private static Work backtest() {
    Vintages vintages = Vintages.pseudoRealTime(macroPanel(1));
    List<Period> origins = vintages.origins();
    int last = origins.size() - 6;
    return (compute, units, iterations) ->
        Backtest.builder(vintages)
            .model("em", macroModel(iterations))
            .targets("X1")
            .origins(origins.subList(last - units, last))
            .compute(compute);
  }

  private static Work batch() {
    List<Panel> panels = IntStream.range(0, 8).mapToObj(CostedJobs::macroPanel).toList();
    return (compute, units, iterations) ->
        Gathering.run(
            compute,
            new Gathering.Terms(1, units, units),
            units,
            (n, lane) -> macroModel(iterations).fit(panels.get(n % panels.size()), compute));
  }

  private static Work bands() {
    double[][] coefficients = diagonal(4, 53, 0.9);
    Bootstrap problem =
        Bootstrap.builder(
                coefficients,
                13,
                Problems.normals(500, 4, 1),
                Shock.cholesky(3, new int[] {0, 1, 2, 3}))
            .initial(new double[13][4])
            .horizon(48)
            .build();
    List<Projection> series =
        Arrays.stream(Problems.normals(120, 4, 2)).map(Projection::of).toList();
    BandRequest request = BandRequest.of(series, 0.05, 0.16, 0.84, 0.95);
    return (compute, units, iterations) ->
        Replicator.of(backend(compute)).bands(problem, 0, 1000, request, Progress.NONE);
  }

  /** One iteration of EM, on a panel that is already in place. */
  private static Work largePanel() {
    Problem problem =
        Problem.of(
            Specification.builder().factors(10).idiosyncratic(Idiosyncratic.AR1).build(),
            BanburaModugno.builder()
                .series(25_000)
                .periods(600)
                .factors(10)
                .missing(0.1)
                .simulate(1)
                .panel());
    FactorParameters start = StartingValues.of(problem, Gpu.HOST);
    IdentityHashMap<Backend, FactorSmoother> smoothers = new IdentityHashMap<>();
    return new Work() {
      @Override
      public void prepare(Compute compute) {
        Backend backend = backend(compute);
        smoothers.put(backend, new FactorSmoother(backend, problem.shape(), problem.data()));
      }

      @Override
      public void run(Compute compute, int units, int iterations) {
        Backend backend = backend(compute);
        EmFit.iterate(
            smoothers.get(backend),
            new EmRun(problem, new Stopping(0, 2), Kernels.of(backend), start));
      }

      @Override
      public void close() {
        smoothers.values().forEach(FactorSmoother::close);
      }
    };
  }

  private static Work components() {
    double[][] panel = Problems.normals(10_000, 1000, 1);
    double[][] factors = Problems.normals(8, 1000, 2);
    double[][] loadings = Problems.normals(panel.length, 8, 3);
    for (int i = 0; i < panel.length; i++) {
      for (int at = 0; at < 8 * 1000; at++) {
        panel[i][at % 1000] += loadings[i][at / 1000] * factors[at / 1000][at % 1000];
      }
    }
    return (compute, units, iterations) -> LeadingComponents.of(backend(compute), panel, 8);
  }

  private static Work kalman() {
    Equation transition = Equation.of(diagonal(200, 200, 0.5), diagonal(200, 200, 1));
    Equation measurement = Equation.of(diagonal(130, 200, 1), diagonal(130, 130, 1));
    StateSpace model =
        StateSpace.of(
            new double[200], diagonal(200, 200, 1), List.of(transition), List.of(measurement));
    double[][] data = Problems.normals(100, 130, 1);
    return (compute, units, iterations) -> Kalman.smooth(compute, model, data);
  }

  private static double[][] diagonal(int rows, int columns, double value) {
    double[][] matrix = new double[rows][columns];
    IntStream.range(0, rows).forEach(i -> matrix[i][i] = value);
    return matrix;
  }
}
