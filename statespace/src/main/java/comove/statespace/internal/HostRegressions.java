package comove.statespace.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.BitSet;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/** The regressions series by series, on the host's kernels. */
record HostRegressions(Kernels kernels, Workers workers) implements SeriesRegressions {
  /** The results that wait to be handed over, and those in a unit of work. */
  private static final int BATCH = 1 << 14;

  private static final int BLOCK = 256;

  @Override
  public void fit(
      double[][] factors,
      int count,
      IntFunction<double[]> values,
      IntFunction<int[]> free,
      ObjIntConsumer<Result> results) {
    double[] ridged = SeriesRegressions.ridged(kernels, factors);
    for (int start = 0; start < count; start += BATCH) {
      int first = start;
      Result[] batch = new Result[Math.min(BATCH, count - first)];
      workers.inBlocks(
          batch.length,
          BLOCK,
          j -> batch[j] = regress(factors, ridged, values.apply(first + j), free.apply(first + j)));
      for (int j = 0; j < batch.length; j++) {
        results.accept(batch[j], first + j);
      }
    }
  }

  /** The values are overwritten with their residuals. */
  private Result regress(double[][] factors, double[] ridged, double[] x, int[] free) {
    int periods = x.length;
    BitSet seen = Constraints.observed(x);
    int[] missing = new int[periods - seen.cardinality()];
    for (int m = 0, t = -1; m < missing.length; m++) {
      t = seen.nextClearBit(t + 1);
      missing[m] = t;
    }
    // The moments of the missing periods, from a row of factors for each
    int width = Kernels.padded(free.length);
    double[] rows = new double[missing.length * width];
    for (int a = 0; a < free.length; a++) {
      double[] factor = factors[free[a]];
      for (int m = 0; m < missing.length; m++) {
        rows[m * width + a] = factor[missing[m]];
      }
    }
    double[] lost = new double[width * width];
    kernels.multiplyAdd(
        width, width, missing.length, 1, rows, 0, 1, width, rows, 0, width, lost, 0, width);
    clear(x, missing);
    double[] normal = new double[free.length * free.length];
    double[] solution = new double[free.length];
    for (int a = 0; a < free.length; a++) {
      solution[a] = kernels.dot(periods, factors[free[a]], 0, x, 0);
      for (int b = 0; b <= a; b++) {
        normal[a * free.length + b] =
            ridged[free[a] * factors.length + free[b]] - lost[a * width + b];
      }
    }
    if (!Cholesky.tryFactor(normal, free.length)) {
      throw new NumericalException("the factors' moment matrix is not positive definite");
    }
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
