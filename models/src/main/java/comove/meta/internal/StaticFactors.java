package comove.meta.internal;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import comove.estimate.internal.FilledPanel;
import comove.estimate.internal.Stopping;
import comove.model.internal.Convergence;
import comove.model.internal.algebra.LeastSquares;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Steps 1 to 4 of section 2: principal components of the filtered series, and each series' filter
 * given the components, in turn. Filtered series and factors start p periods into the data.
 *
 * <p>As in the paper, a series is regressed on the factors and the lags of its idiosyncratic part,
 * not its own lags. So no sum of squares falls in every step, and convergence is judged by A.
 */
final class StaticFactors {
  /** The largest root of a filter. Eq. 2.9 inverts the filter, so it must be stable. */
  static final double LARGEST_ROOT = 0.99;

  private static final int BISECTIONS = 50;

  private final Backend backend;
  private final double[][] series;
  private final List<String> names;
  private final int p;
  private final double[][] ar;
  private final double[][] filtered;
  private final boolean[] damped;

  /** Step 1: filters each series, a row of the balanced block, by its own autoregression. */
  StaticFactors(Backend backend, double[][] series, List<String> names, int p) {
    this.backend = backend;
    this.series = series;
    this.names = names;
    this.p = p;
    ar = new double[series.length][];
    filtered = new double[series.length][];
    damped = new boolean[series.length];
    Workers.of(backend).forEach(series.length, this::start);
  }

  private void start(int i) {
    filter(i, none().onLags(p, names.get(i), series[i], series[i]));
  }

  private LeastSquares none() {
    return new LeastSquares(Kernels.of(backend));
  }

  /** The components at the end of the iterations, which are those of the final filters. */
  record Result(LeadingComponents components, Convergence convergence) {}

  /** Steps 2 to 4. */
  Result iterate(int count, Stopping stopping, Progress progress) {
    LeadingComponents components = FilledPanel.principal(backend, filtered, count, null);
    int iterations = 0;
    boolean converged = false;
    while (!converged && iterations < stopping.maxIterations()) {
      Workers.checkInterrupt();
      double[][] scores = components.scores();
      LeastSquares whole = none().withLags(0, 0, 0, "the factors", scores);
      LeastSquares late = none().withLags(0, 0, p, "the factors", scores);
      double[] moves = new double[series.length];
      Workers.of(backend).forEach(series.length, i -> moves[i] = update(i, whole, late));
      components = FilledPanel.principal(backend, filtered, count, components);
      converged = Arrays.stream(moves).allMatch(move -> move < stopping.tolerance());
      iterations++;
      progress.update("meta", iterations, converged ? iterations : stopping.maxIterations());
    }
    return new Result(components, new Convergence(Double.NaN, iterations, converged, List.of()));
  }

  /**
   * Step 3 for one series; returns the largest move of a coefficient. The two bases are those of
   * the factors, over all their periods and from the p-th on.
   */
  private double update(int i, LeastSquares whole, LeastSquares late) {
    // x[t] = b'F[t] + A(L) v[t−1] + u[t], with v what the factors leave of x
    double[] x = Arrays.copyOfRange(series[i], p, series[i].length);
    double[] before = ar[i];
    filter(i, late.onLags(p, names.get(i), whole.residual(x), x));
    return IntStream.range(0, p).mapToDouble(l -> Math.abs(ar[i][l] - before[l])).max().orElse(0);
  }

  private void filter(int i, double[] coefficients) {
    damped[i] = !rootsWithin(coefficients, LARGEST_ROOT);
    ar[i] = damped[i] ? damp(coefficients) : coefficients;
    double[] values = Arrays.copyOfRange(series[i], p, series[i].length);
    for (int lag = 1; lag <= p; lag++) {
      Kernels.of(backend).axpy(values.length, -ar[i][lag - 1], series[i], p - lag, values, 0);
    }
    filtered[i] = values;
  }

  /** Shrinks all the roots by the factor that takes the largest to {@link #LARGEST_ROOT}. */
  private static double[] damp(double[] coefficients) {
    double low = LARGEST_ROOT;
    double high = 1 + Arrays.stream(coefficients).map(Math::abs).sum(); // Cauchy's bound
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (low + high) / 2;
      if (rootsWithin(coefficients, middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return withRootsTimes(coefficients, LARGEST_ROOT / high);
  }

  private static double[] withRootsTimes(double[] coefficients, double factor) {
    double[] scaled = new double[coefficients.length];
    Arrays.setAll(scaled, l -> coefficients[l] * Math.pow(factor, l + 1));
    return scaled;
  }

  /** Durbin and Levinson backwards: a stable filter's partial autocorrelations are below 1. */
  private static boolean rootsWithin(double[] coefficients, double radius) {
    double[] a = withRootsTimes(coefficients, 1 / radius);
    for (int last = a.length - 1; last >= 0; last--) {
      double partial = a[last];
      if (!(Math.abs(partial) < 1)) {
        return false;
      }
      double[] shorter = new double[last];
      for (int l = 0; l < last; l++) {
        shorter[l] = (a[l] + partial * a[last - 1 - l]) / (1 - partial * partial);
      }
      a = shorter;
    }
    return true;
  }

  /** A, by series and lag. */
  double[][] ar() {
    return ar;
  }

  /** {@code (I − A(L)) x}, by series. */
  double[][] filtered() {
    return filtered;
  }

  /** The series whose current filter was shrunk. */
  List<String> damped() {
    return IntStream.range(0, damped.length).filter(i -> damped[i]).mapToObj(names::get).toList();
  }
}
