package comove.statespace.internal;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** The regressions one by one, on the host's kernels. */
record HostRegressions(Kernels kernels) implements SeriesRegressions {
  @Override
  public void fit(
      double[][] factors,
      int count,
      IntFunction<double[]> values,
      IntFunction<int[]> free,
      ObjIntConsumer<Result> results) {
    double[] ridged = SeriesRegressions.ridged(kernels, factors);
    for (int i = 0; i < count; i++) {
      results.accept(regress(factors, ridged, values.apply(i), free.apply(i)), i);
    }
  }

  /** The values are overwritten with their residuals. */
  private Result regress(double[][] factors, double[] ridged, double[] x, int[] free) {
    int periods = x.length;
    int[] missing = IntStream.range(0, periods).filter(t -> Double.isNaN(x[t])).toArray();
    clear(x, missing);
    double[] normal = new double[free.length * free.length];
    double[] solution = new double[free.length];
    for (int a = 0; a < free.length; a++) {
      solution[a] = kernels.dot(periods, factors[free[a]], 0, x, 0);
      for (int b = 0; b <= a; b++) {
        double sum = ridged[free[a] * factors.length + free[b]];
        for (int t : missing) {
          sum -= factors[free[a]][t] * factors[free[b]][t];
        }
        normal[a * free.length + b] = sum;
      }
    }
    Cholesky.factor(normal, free.length, "the factors' moment matrix");
    Cholesky.solve(normal, free.length, solution, 0);
    double[] slopes = new double[factors.length];
    for (int a = 0; a < free.length; a++) {
      slopes[free[a]] = solution[a];
      kernels.axpy(periods, -solution[a], factors[free[a]], 0, x, 0);
    }
    clear(x, missing);
    return new Result(
        slopes,
        kernels.dot(periods, x, 0, x, 0),
        kernels.dot(periods - 1, x, 1, x, 0),
        periods - missing.length);
  }

  private static void clear(double[] x, int[] periods) {
    for (int t : periods) {
      x[t] = 0;
    }
  }
}
