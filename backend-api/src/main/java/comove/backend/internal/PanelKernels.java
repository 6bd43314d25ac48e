package comove.backend.internal;

/**
 * The inner loops of passes over a panel that no cache holds, as plain loops that a backend may
 * override. Each does all the work that a series needs while it streams in, and takes {@link #ROWS}
 * series at once, since memory delivers several streams faster than one.
 */
public interface PanelKernels {
  /** The series in one call. */
  int ROWS = 4;

  /** The rows that {@link #gatherProducts} adds to. */
  int WEIGHTS = 6;

  /** The length of a row in {@link #gatherProducts} is a multiple of this. */
  int GATHERED = 2 * Kernels.WIDTH;

  /**
   * {@code out[m * row + j] = x[m][j] − Σ a[m * depth + d] * b[d * row + j]} for j below n, over d
   * below depth.
   */
  default void residuals(
      int n, int depth, double[][] x, double[] a, double[] b, int row, double[] out) {
    for (int m = 0; m < ROWS; m++) {
      System.arraycopy(x[m], 0, out, m * row, n);
      for (int d = 0; d < depth; d++) {
        double weight = a[m * depth + d];
        for (int j = 0; j < n; j++) {
          out[m * row + j] -= weight * b[d * row + j];
        }
      }
    }
  }

  /** The sum of {@code (x[at + j] − rho * x[at + j − lag])²} over j below n, but for NaNs. */
  default double differenceSquares(int n, double rho, int lag, double[] x, int at) {
    double sum = 0;
    for (int j = at; j < at + n; j++) {
      double value = difference(x, j, lag, rho);
      sum += value * value;
    }
    return sum;
  }

  /**
   * {@code out[at + m * row + j] = e[j] − rho[m] * e[j + 1]} for j below n, where {@code e[j]} is
   * {@code x[m][j] − rho[m] * x[m][j − lag]}, or 0 where that is NaN or reaches beyond the n
   * values.
   */
  default void whiten(int n, double[][] x, double[] rho, int lag, double[] out, int at, int row) {
    for (int m = 0; m < ROWS; m++) {
      whiten(0, n, n, x[m], rho[m], lag, out, at + m * row);
    }
  }

  /** The same for a range of one series. */
  static void whiten(
      int from, int to, int n, double[] x, double rho, int lag, double[] out, int at) {
    double now = from < lag || from >= n ? 0 : difference(x, from, lag, rho);
    for (int j = from; j < to; j++) {
      double next = j + 1 < n ? difference(x, j + 1, lag, rho) : 0;
      out[at + j] = now - rho * next;
      now = next;
    }
  }

  private static double difference(double[] x, int at, int lag, double rho) {
    double value = x[at] - rho * x[at - lag];
    return Double.isNaN(value) ? 0 : value;
  }

  /**
   * {@code y[k * yRow + j] += Σ weights[places[2 s] + k] * x[places[2 s + 1] + j]} for k below
   * {@link #WEIGHTS} and j below n, over s from {@code first} below {@code end}. The rows of y may
   * overlap.
   */
  default void gatherProducts(
      int n, int first, int end, int[] places, double[] weights, double[] x, double[] y, int yRow) {
    for (int s = first; s < end; s++) {
      for (int k = 0; k < WEIGHTS; k++) {
        double weight = weights[places[2 * s] + k];
        for (int j = 0, at = places[2 * s + 1]; j < n; j++) {
          y[k * yRow + j] += weight * x[at + j];
        }
      }
    }
  }
}
