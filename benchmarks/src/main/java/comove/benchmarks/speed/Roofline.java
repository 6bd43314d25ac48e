package comove.benchmarks.speed;

import static comove.statespace.internal.band.Band.AREA;
import static comove.statespace.internal.band.Band.TILE;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Matrix;
import comove.backend.Progress;
import comove.backend.Scope;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replications;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesGroup;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.BandSolver;
import comove.statespace.internal.band.BandSystem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Each hot kernel's rate beside this machine's own, on one thread. Operations are counted from the
 * sizes, a multiply-add as two; bytes are those that the kernel must read at least once.
 */
final class Roofline {
  private final Backend backend =
      Registry.installed().backend("cpu", Compute.builder().threads(1).build());
  private final Kernels kernels = Kernels.of(backend);
  private final Random random = new Random(1);
  private final double gemmRate = gemmRate();
  private final double bandwidth = bandwidth();

  private Roofline() {}

  static void print() {
    Roofline roofline = new Roofline();
    Cells.header("kernel", "time", "rate", "share");
    Cells.row(
        "OpenBLAS GEMM, n = 1,000",
        "",
        Cells.number(roofline.gemmRate / 1e9) + " GFLOP/s",
        "the GEMM rate");
    Cells.row(
        "reading 512 MB", "", Cells.number(roofline.bandwidth / 1e9) + " GB/s", "the bandwidth");
    roofline.product();
    roofline.band("8 factors, 2 lags", 6300, 26);
    roofline.band("20 quarterly series", 4300, 57);
    roofline.panelPasses();
    roofline.bootstrap();
  }

  /** The fastest call within two seconds, which leaves the JIT time to finish. */
  private static double seconds(Runnable work) {
    double fastest = Double.POSITIVE_INFINITY;
    for (long end = System.nanoTime() + 2_000_000_000L; System.nanoTime() < end; ) {
      fastest = Math.min(fastest, Turns.seconds(work));
    }
    return fastest;
  }

  private double[] normals(int count) {
    return IntStream.range(0, count).mapToDouble(i -> random.nextGaussian()).toArray();
  }

  private double gemmRate() {
    int n = 1000;
    try (Scope scope = backend.open()) {
      Matrix a = scope.upload(normals(n * n), n, n);
      Matrix c = scope.allocate(n, n);
      return 2.0
          * n
          * n
          * n
          / seconds(() -> scope.gemm(1, Scope.Op.PLAIN, a, Scope.Op.PLAIN, a, 0, c));
    }
  }

  private double bandwidth() {
    double[] x = new double[64_000_000];
    Arrays.fill(x, 1);
    double[] sum = new double[1];
    return 8.0
        * x.length
        / seconds(
            () -> {
              for (int at = 0; at < x.length; at += 8000) {
                sum[0] += kernels.dot(4000, x, at, x, at + 4000);
              }
            });
  }

  private void byOperations(String kernel, double operations, Runnable work) {
    double seconds = seconds(work);
    Cells.row(
        kernel,
        Cells.time(seconds),
        Cells.number(operations / seconds / 1e9) + " GFLOP/s",
        Math.round(100 * operations / seconds / gemmRate) + "% of the GEMM rate");
  }

  private void byBytes(String kernel, double bytes, Runnable work) {
    double seconds = seconds(work);
    Cells.row(
        kernel,
        Cells.time(seconds),
        Cells.number(bytes / seconds / 1e9) + " GB/s",
        Math.round(100 * bytes / seconds / bandwidth) + "% of the bandwidth");
  }

  private void product() {
    int n = 128;
    double[] a = normals(n * n);
    double[] c = new double[n * n];
    byOperations(
        "Vector API product, n = 128",
        2.0 * n * n * n,
        () -> kernels.multiplyAdd(n, n, n, 1, a, 0, n, 1, a, 0, n, c, 0, n));
  }

  private void band(String like, int size, int width) {
    Band band = new Band(IntStream.range(0, size).map(i -> Math.max(0, i - width)).toArray());
    BandSystem system = new BandSystem(band);
    for (int i = 0; i < size; i++) {
      for (int j = Math.max(0, i - width); j <= i; j++) {
        system.matrix()[band.address(i, j)] = i == j ? 2 * width : random.nextDouble() - 0.5;
      }
    }
    double[] matrix = system.matrix().clone();
    // For b tiles under a diagonal one: b (b + 3) / 2 products to factor and (b + 1)² to invert.
    double products =
        IntStream.range(0, band.tiles())
            .map(column -> band.below(column).length)
            .mapToDouble(b -> b * (b + 3) / 2.0 + (b + 1.0) * (b + 1))
            .sum();
    byOperations(
        "band Cholesky and selected inverse, as for " + like,
        2 * products * AREA * TILE,
        () -> {
          System.arraycopy(matrix, 0, system.matrix(), 0, matrix.length);
          BandSolver.of(backend).solve(List.of(system), true);
        });
  }

  private void panelPasses() {
    Job job = Job.simulated("passes", new Simulated(40_000, 0, 600, 8, 0), 2);
    Problem problem = Problem.of(job.specification(), job.panel());
    FactorShape shape = problem.shape();
    FactorParameters parameters = StartingValues.of(problem, backend);
    int periods = job.panel().length();
    BitSet all = new BitSet();
    all.set(0, periods);
    SeriesGroup group =
        new SeriesGroup(
            shape,
            periods,
            IntStream.range(0, job.panel().size())
                .mapToObj(i -> new SeriesGroup.Member(i, all, problem.data().values(i)))
                .toList());
    double[] blocks = new double[group.links() * group.linkStride()];
    double[] regressors = new double[periods * group.regressorStride()];
    double[] products =
        new double[group.classOffset(group.size()) * shape.blocks() * shape.regressors()];
    double bytes = 8.0 * group.size() * periods;
    try (ResidentPanel resident = ResidentPanel.of(backend, group)) {
      byBytes(
          "collapse, 40,000 × 600, 8 factors",
          bytes,
          () -> resident.collapse(parameters, blocks, regressors));
      byBytes(
          "squared residuals, the same", bytes, () -> resident.deviance(parameters, regressors));
      byOperations(
          "cross-products, the same",
          bytes / 4 * shape.blocks() * shape.regressors(),
          () -> resident.crossProducts(parameters, regressors, products));
    }
  }

  private void bootstrap() {
    int k = 4;
    int lags = 13;
    int steps = 498;
    int horizon = 48;
    int draws = 10_000;
    int m = k * lags + 1;
    double[][] coefficients =
        Matrices.rows(Arrays.stream(normals(k * m)).map(x -> 0.05 * x).toArray(), k);
    Bootstrap problem =
        Bootstrap.builder(
                coefficients,
                lags,
                Matrices.rows(normals(steps * k), steps),
                Shock.cholesky(k - 1, new int[] {0, 1, 2, 3}))
            .initial(new double[lags][k])
            .horizon(horizon)
            .build();
    // The path, the Toeplitz moments, the Cholesky solve, the responses.
    double each =
        2.0 * steps * k * m
            + 2.0 * steps * k * (m + k)
            + Math.pow(m + k, 3) / 3
            + (double) k * m * m
            + 2.0 * horizon * k * m;
    byOperations(
        "10,000 replications of `bbe`'s shape",
        each * draws,
        () -> Replicator.of(backend).replicate(problem, 0, draws, false, Progress.NONE));
    Replications replications =
        Replicator.of(backend).replicate(problem, 0, draws, false, Progress.NONE);
    BandRequest request =
        BandRequest.of(
            IntStream.range(0, 120).mapToObj(i -> Projection.of(normals(k))).toList(),
            0.05,
            0.16,
            0.84,
            0.95);
    byBytes(
        "their projections and quantiles, 120 series",
        8.0 * 120 * (horizon + 1) * draws,
        () -> Replicator.of(backend).bands(replications, request, Progress.NONE));
  }
}
