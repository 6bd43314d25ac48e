package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.components.LeadingComponents;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Prints the cost table of docs/gpu.md. It checks nothing, and runs only when it is named. */
class CostReport {
  /** The shared memory of an A100. */
  private static final String DEVICE = "shared=166912";

  @RegisterExtension final Gpu gpu = new Gpu();

  @Test
  void print() {
    gpu.emulate(DEVICE);
    Backend backend = gpu.open();
    smoother(backend, 130);
    smoother(backend, 20_000);
    components(backend);
    kalman(backend);
    bootstrap(backend);
  }

  private void row(String work, Runnable run) {
    gpu.emulate(DEVICE);
    run.run();
    long launches = gpu.count("launches");
    long copies = gpu.count("copies");
    double moved = (double) (gpu.count("bytesUp") + gpu.count("bytesDown"));
    double global = (double) (gpu.count("kernelBytes") + gpu.count("libraryBytes"));
    double shared = (double) gpu.count("sharedBytes");
    double flops = (double) gpu.count("libraryFlops");
    long barriers = gpu.count("barrierDepth");
    double seconds =
        1e-5 * (double) (launches + copies)
            + moved / 1e10
            + global / 1e12
            + shared / 5e12
            + flops / 5e12
            + 3e-7 * (double) barriers;
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %,d | %,.1f | %,.0f | %,.0f | %,.0f | %,d | %.0f |%n",
        work,
        launches,
        copies,
        moved / 1e6,
        global / 1e6,
        shared / 1e6,
        flops / 1e6,
        barriers,
        seconds * 1e3);
  }

  /** {@code value} on the diagonal of a row-major matrix. */
  private static double[] diagonal(int rows, int columns, double value) {
    double[] matrix = new double[rows * columns];
    Arrays.setAll(matrix, at -> at / columns == at % columns ? value : 0);
    return matrix;
  }

  private void smoother(Backend backend, int series) {
    Random random = new Random(1);
    Dynamics dynamics =
        Dynamics.stationary(Kernels.of(backend), 8, diagonal(8, 16, 0.5), diagonal(8, 8, 1));
    FactorParameters parameters =
        new FactorParameters(
            dynamics,
            random.doubles(8L * series, -1, 1).toArray(),
            random.doubles(series, 0, 0.5).toArray(),
            random.doubles(series, 0.5, 1).toArray());
    try (FactorSmoother smoother =
        new FactorSmoother(
            backend,
            new FactorShape(8, 2, 0, true),
            Problems.complete(Problems.normals(series, 700, 1)))) {
      row(
          "EM pass, N = " + series,
          () -> {
            var posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
            posterior.logLikelihood();
            posterior.forEachSeries(() -> moments -> {});
          });
    }
  }

  private void components(Backend backend) {
    double[][] panel = Problems.normals(10_000, 1000, 1);
    double[][] factors = Problems.normals(8, 1000, 2);
    double[][] loadings = Problems.normals(panel.length, 8, 3);
    for (int i = 0; i < panel.length; i++) {
      for (int a = 0; a < factors.length; a++) {
        Kernels.of(backend).axpy(1000, loadings[i][a], factors[a], 0, panel[i], 0);
      }
    }
    row("principal components", () -> LeadingComponents.of(backend, panel, 8));
  }

  private void kalman(Backend backend) {
    int m = 200;
    int n = 130;
    Equation transition = new Equation(new double[m], diagonal(m, m, 0.5), diagonal(m, m, 1));
    Equation measurement = new Equation(new double[n], diagonal(n, m, 1), diagonal(n, n, 1));
    StateSpace model = new StateSpace(new double[m], diagonal(m, m, 1), transition, measurement);
    row(
        "Kalman smoother",
        () ->
            Kalman.run(
                backend, model, Problems.normals(100, n, 1), Kalman.Output.SMOOTHED_COVARIANCES));
  }

  private void bootstrap(Backend backend) {
    double[][] coefficients = new double[4][53];
    for (int i = 0; i < 4; i++) {
      coefficients[i][i] = 0.9;
    }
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
    row(
        "bootstrap with bands",
        () -> Replicator.of(backend).bands(problem, 0, 1000, request, Progress.NONE));
  }
}
