package comove.backtest;

import static comove.model.internal.algebra.LeastSquaresVar.lagged;
import static comove.model.internal.algebra.LeastSquaresVar.regressors;
import static comove.model.internal.algebra.LeastSquaresVar.sample;

import comove.backend.internal.Kernels;
import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.LeastSquares;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The univariate benchmark: an AR with a constant, by least squares. NaN is a missing value. */
final class Autoregression {
  private static final Kernels KERNELS = new PlainKernels();

  private final double mean;

  /** The constant and then the lags, for the series less its mean. */
  private final double[] coefficients;

  private Autoregression(double mean, double[] coefficients) {
    this.mean = mean;
    this.coefficients = coefficients;
  }

  /**
   * Compares the orders from 0 on their common sample, and fits the one with the least AIC to all
   * the periods that it can use. An order is a candidate if it leaves three periods a coefficient.
   */
  static Autoregression byAic(double[] series, int mostLags) {
    double mean = Arrays.stream(series).filter(x -> !Double.isNaN(x)).average().orElse(Double.NaN);
    double[] centred = Arrays.stream(series).map(x -> x - mean).toArray();
    BitSet known = new BitSet();
    IntStream.range(0, series.length).filter(t -> !Double.isNaN(series[t])).forEach(known::set);
    if (known.isEmpty()) {
      return new Autoregression(mean, new double[0]);
    }
    int most = Math.min(mostLags, series.length / 3);
    while (most > 0 && sample(known, most).length < 3 * (most + 1)) {
      most--;
    }
    int best = bestOrder(centred, sample(known, most), most);
    int[] usable = sample(known, best);
    LeastSquares lags = regressors(KERNELS, new double[][] {centred}, usable, best, true);
    return new Autoregression(mean, lags.regress(lagged(centred, usable, 0)));
  }

  private static int bestOrder(double[] x, int[] common, int most) {
    LeastSquares lags = regressors(KERNELS, new double[][] {x}, common, 0, true);
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    double[] target = lagged(x, common, 0);
    for (int order = 0; order <= most; order++) {
      if (order > 0 && !lags.add(lagged(x, common, order))) {
        break; // the lags are collinear from this order on
      }
      double[] rest = lags.residual(target);
      double aic = common.length * Math.log(KERNELS.dot(rest.length, rest, 0, rest, 0)) + 2 * order;
      if (aic < least) {
        least = aic;
        best = order;
      }
    }
    return best;
  }

  /** The sample mean. */
  double mean() {
    return mean;
  }

  /** The series with each missing value replaced by its iterated forecast. */
  double[] complete(double[] series) {
    double[] path = series.clone();
    for (int t = 0; t < path.length; t++) {
      if (Double.isNaN(path[t])) {
        path[t] = mean;
        for (int a = 0; a < Math.min(coefficients.length, t + 1); a++) {
          path[t] += coefficients[a] * (a == 0 ? 1 : path[t - a] - mean);
        }
      }
    }
    return path;
  }
}
