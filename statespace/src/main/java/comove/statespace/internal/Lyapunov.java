package comove.statespace.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import java.util.Arrays;

/** Solves {@code X = C X C' + W} by doubling, which is also the test that C is stable. */
public final class Lyapunov {
  /** Enough for any root of modulus up to 1 − 1e-7. */
  private static final int MOST_DOUBLINGS = 28;

  /** The squared norm of a power of C below which the rest of the series is lost in rounding. */
  private static final double NEGLIGIBLE = 1e-17;

  private Lyapunov() {}

  /**
   * The solution for the row-major n × n matrices C and W, W symmetric.
   *
   * @throws NumericalException if C has a root on or outside the unit circle
   */
  public static double[] solve(Kernels kernels, int n, double[] c, double[] w) {
    int row = Kernels.padded(n);
    double[] x = new double[n * row];
    double[] power = new double[n * row]; // the transpose of C to the power 2ʲ
    double[] product = new double[n * row];
    for (int a = 0; a < n; a++) {
      for (int b = 0; b < n; b++) {
        x[a * row + b] = w[a * n + b];
        power[b * row + a] = c[a * n + b];
      }
    }
    for (int doubling = 0; doubling <= MOST_DOUBLINGS; doubling++) {
      double norm = kernels.dot(power.length, power, 0, power, 0);
      if (norm < NEGLIGIBLE) {
        return symmetric(x, n, row);
      }
      if (!(norm < 1e100)) {
        break;
      }
      // X += P X P',  P = P P
      Arrays.fill(product, 0);
      kernels.multiplyAdd(n, row, n, 1, x, 0, row, 1, power, 0, row, product, 0, row);
      kernels.multiplyAdd(n, row, n, 1, power, 0, 1, row, product, 0, row, x, 0, row);
      Arrays.fill(product, 0);
      kernels.multiplyAdd(n, row, n, 1, power, 0, row, 1, power, 0, row, product, 0, row);
      System.arraycopy(product, 0, power, 0, power.length);
    }
    throw new NumericalException("the factors' VAR is not stationary");
  }

  private static double[] symmetric(double[] x, int n, int row) {
    double[] result = new double[n * n];
    for (int a = 0; a < n; a++) {
      for (int b = 0; b < n; b++) {
        result[a * n + b] = (x[a * row + b] + x[b * row + a]) / 2;
      }
    }
    return result;
  }
}
