package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.Scope;
import comove.backend.Scope.Op;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Gaps;
import comove.statespace.internal.SeriesMoments;
import comove.statespace.internal.SeriesRegressions;
import comove.statespace.internal.SeriesUpdate;
import comove.statespace.internal.conformance.RandomFactorModel;
import comove.statespace.internal.fits.Fitter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Small computations that a device must get right, by the host's answers, before it is used. */
final class SelfCheck {
  private static final double TOLERANCE = 1e-9;

  /** A model with AR(1) errors and gaps, which needs every kernel. */
  private static final int MODEL_SEED = 23;

  private SelfCheck() {}

  static void primitives(CudaBackend device, Backend host) {
    compare("the primitives", SelfCheck::factorisations, device, host);
  }

  /** Any other kind uses the primitives alone, which were checked when the device was opened. */
  static void workload(Class<?> kind, CudaBackend device, Backend host) {
    if (kind == FactorSmoother.class) {
      compare("the factor smoother", SelfCheck::smoothed, device, host);
      compare("the starting regressions", SelfCheck::regressions, device, host);
    } else if (kind == Replicator.class) {
      compare("the bootstrap", SelfCheck::bands, device, host);
    } else if (kind == Fitter.class) {
      Fitter fitter = device.extension(Fitter.class).orElseThrow();
      require("whole fits", () -> FitCheck.error(fitter, host), device);
    }
  }

  private static void compare(
      String what, Function<Backend, double[]> computation, CudaBackend device, Backend host) {
    double[] expected = computation.apply(host);
    require(what, () -> ConformanceCase.error(expected, computation.apply(device)), device);
  }

  private static void require(String what, DoubleSupplier distance, CudaBackend device) {
    String outcome;
    try {
      double error = distance.getAsDouble();
      if (error <= TOLERANCE) {
        return;
      }
      outcome = String.format(Locale.ROOT, "it is off by %.1e", error);
    } catch (CudaFailure | NumericalException e) {
      outcome = e.getMessage();
    }
    throw CudaProvider.unavailable(
        "%s failed the self-check of %s: %s".formatted(device.devices().get(0), what, outcome),
        CudaProvider.CHECK_INSTALLATION);
  }

  private static double[] factorisations(Backend backend) {
    int n = 12;
    int depth = 30;
    try (Scope scope = backend.open()) {
      Matrix x = scope.upload(new Random(1).doubles((long) n * depth, -1, 1).toArray(), n, depth);
      Matrix l = scope.allocate(n, n);
      Matrix gram = scope.allocate(n, n);
      Matrix values = scope.allocate(1, n);
      scope.syrk(1, Op.PLAIN, x, 0, l);
      scope.gemm(1, Op.PLAIN, x, Op.TRANSPOSED, x, 0, gram);
      scope.cholesky(l);
      scope.solve(Op.PLAIN, l, x);
      scope.eigen(gram, values);
      return join(scope.download(x), scope.download(values));
    }
  }

  private static double[] smoothed(Backend backend) {
    RandomFactorModel model = new RandomFactorModel(MODEL_SEED, /* extended= */ false);
    try (FactorSmoother smoother = new FactorSmoother(backend, model.shape(), model)) {
      FactorPosterior posterior =
          smoother.smooth(model.parameters(), FactorSmoother.Detail.COVARIANCES);
      double[] sums = new double[model.size()];
      posterior.forEachSeries(
          () ->
              moments ->
                  sums[moments.series()] =
                      Arrays.stream(moments.sums(), 0, moments.at(moments.classes(), 0)).sum());
      return join(
          new double[] {posterior.logLikelihood()},
          posterior.varMoments().windows(),
          sums,
          varianceRatios(model, posterior));
    }
  }

  /**
   * For each series whose M-step the backend makes, the variance that the moments imply at its new
   * loadings and α, over its new variance. It is 1 for any other.
   */
  private static double[] varianceRatios(RandomFactorModel model, FactorPosterior posterior) {
    int n = model.size();
    int d = model.shape().regressors();
    int[] free = IntStream.range(0, d).toArray();
    FactorParameters next =
        new FactorParameters(
            model.parameters().dynamics(), new double[n * d], new double[n], new double[n]);
    posterior.updateSeries(
        new SeriesUpdate(i -> free, i -> false, next, new double[n]), () -> moments -> {});
    double[] ratios = new double[n];
    posterior.forEachSeries(
        () ->
            moments -> {
              int i = moments.series();
              double variance = next.variance()[i];
              ratios[i] =
                  variance == 0 ? 1 : variance(moments, model.shape().blocks(), next) / variance;
            });
    return ratios;
  }

  /** The mean of {@code w'(NOW − ρ ACROSS + ρ² BEFORE)w / spread}, with w = (loadings, −1). */
  private static double variance(SeriesMoments moments, int kinds, FactorParameters parameters) {
    int d = moments.regressors();
    int i = moments.series();
    double[] w = Arrays.copyOfRange(parameters.loadings(), i * d, (i + 1) * d + 1);
    w[d] = -1;
    double ar = parameters.ar()[i];
    double sum = 0;
    int count = 0;
    for (int c = 0; c < moments.classes(); c++) {
      count += moments.count(c);
      double weight = 1 / Gaps.spread(ar, moments.gap(c));
      for (int kind = 0; kind < kinds; kind++, weight *= -Gaps.decay(ar, moments.gap(c))) {
        for (int a = 0, at = moments.at(c, kind); a <= d; a++) {
          for (int b = 0; b <= a; b++) {
            sum += (a == b ? 1 : 2) * weight * w[a] * w[b] * moments.sums()[at++];
          }
        }
      }
    }
    return sum / count;
  }

  private static double[] regressions(Backend backend) {
    Random random = new Random(1);
    double[][] rows = new double[6][];
    Arrays.setAll(rows, i -> random.doubles(20, -1, 1).toArray());
    rows[3][7] = Double.NaN;
    double[][] fits = new double[3][];
    SeriesRegressions.of(backend)
        .fit(
            Arrays.copyOf(rows, 3),
            fits.length,
            i -> rows[3 + i],
            i -> IntStream.range(i, 3).toArray(),
            (fit, i) ->
                fits[i] =
                    join(fit.slopes(), new double[] {fit.squares(), fit.lagged(), fit.count()}));
    return join(fits);
  }

  private static double[] bands(Backend backend) {
    Random random = new Random(1);
    double[][] residuals = new double[40][];
    Arrays.setAll(residuals, t -> random.doubles(2, -1, 1).toArray());
    double[][] coefficients = {{0.5, 0.1, 1}, {-0.2, 0.7, 0}};
    Bootstrap problem =
        Bootstrap.builder(coefficients, 1, residuals, Shock.cholesky(0, new int[] {0, 1}))
            .initial(new double[1][2])
            .horizon(4)
            .build();
    BandRequest request = BandRequest.of(List.of(Projection.of(1, -1)), 0.16, 0.84);
    return Replicator.of(backend).bands(problem, 0, 16, request, Progress.NONE).quantiles();
  }

  private static double[] join(double[]... parts) {
    return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
  }
}
