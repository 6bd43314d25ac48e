package comove.model.internal.algebra;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.panel.InputException;
import comove.panel.Setting;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A VAR by least squares, conditional on the lags of its first equation.
 *
 * @param transition k × kp: {@code [A₁ … Aₚ]}
 * @param residuals by variable and period of the sample
 * @param products k × k: the sums of products of the residuals
 * @param regressors the number of coefficients in each equation
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of results; never compared
public record LeastSquaresVar(
    double[] intercept,
    double[] transition,
    double[][] residuals,
    double[] products,
    int regressors) {
  /** The number of residuals. */
  public int steps() {
    return residuals[0].length;
  }

  /** The periods that are usable, and whose so many lags are too. */
  public static int[] sample(BitSet usable, int lags) {
    return usable.stream().filter(t -> t - usable.previousClearBit(t) > lags).toArray();
  }

  /** The values of a row so many periods before each period of a sample. */
  public static double[] lagged(double[] row, int[] sample, int lag) {
    double[] values = new double[sample.length];
    Arrays.setAll(values, at -> row[sample[at] - lag]);
    return values;
  }

  /**
   * Fits the periods of a sample.
   *
   * @param rows one for each variable
   * @throws InputException if the sample is too short, or the regressors or residuals collinear
   */
  public static LeastSquaresVar of(
      Kernels kernels, double[][] rows, int[] sample, int lags, boolean constant) {
    int k = rows.length;
    int first = constant ? 1 : 0;
    if (sample.length < first + k * (lags + 1)) {
      throw InputException.of(
          "only %d periods have all %d factors and their %d lags, and the VAR needs %d; use"
              + " fewer factors or lags, or %s",
          sample.length, k, lags, first + k * (lags + 1), Setting.method("em"));
    }
    LeastSquares basis = regressors(kernels, rows, sample, lags, constant);
    LeastSquares extended = basis.copy();
    double[] intercept = new double[k];
    double[] transition = new double[k * k * lags];
    double[][] residuals = new double[k][];
    for (int a = 0; a < k; a++) {
      residuals[a] = lagged(rows[a], sample, 0);
      requireIndependent(extended.add(residuals[a]));
      double[] coefficients = basis.regress(residuals[a]);
      intercept[a] = constant ? coefficients[0] : 0;
      System.arraycopy(coefficients, first, transition, a * k * lags, k * lags);
    }
    return new LeastSquaresVar(
        intercept, transition, residuals, products(kernels, residuals), basis.size());
  }

  /** The constant if there is one, then the first lag of every row, then the second, and so on. */
  public static LeastSquares regressors(
      Kernels kernels, double[][] rows, int[] sample, int lags, boolean constant) {
    LeastSquares basis = new LeastSquares(kernels);
    if (constant) {
      double[] ones = new double[sample.length];
      Arrays.fill(ones, 1);
      requireIndependent(basis.add(ones));
    }
    for (int lag = 1; lag <= lags; lag++) {
      for (double[] row : rows) {
        requireIndependent(basis.add(lagged(row, sample, lag)));
      }
    }
    return basis;
  }

  private static void requireIndependent(boolean independent) {
    if (!independent) {
      throw new InputException(
          "the factors and their lags are collinear; use fewer factors or lags");
    }
  }

  /** The inner products of each pair of rows. */
  public static double[] products(Kernels kernels, double[][] rows) {
    int k = rows.length;
    double[] products = new double[k * k];
    Arrays.setAll(products, at -> kernels.dot(rows[0].length, rows[at / k], 0, rows[at % k], 0));
    return products;
  }

  /** The products over the residuals' degrees of freedom. */
  public double[] covariance() {
    return Arrays.stream(products).map(sum -> sum / (steps() - regressors)).toArray();
  }

  /** The products over the number of residuals. */
  public double[] meanProducts() {
    return Arrays.stream(products).map(sum -> sum / steps()).toArray();
  }

  /** The logarithm of the determinant of the products over the number of residuals. */
  public double logDeterminant() {
    int k = intercept.length;
    return Cholesky.factor(products.clone(), k, "the innovation covariance")
        - k * Math.log(steps());
  }

  /** The Gaussian log-likelihood of the sample given its lags, at its maximum. */
  public double logLikelihood() {
    return -steps() * (logDeterminant() + intercept.length * (1 + Math.log(2 * Math.PI))) / 2;
  }
}
