package comove.backend.internal;

import comove.backend.NumericalException;

/**
 * In-place Cholesky algebra on small row-major host matrices, for loops that run once for each
 * series and cannot afford an allocation or a trip to a device.
 */
public final class Cholesky {
  private Cholesky() {}

  /**
   * Overwrites the n × n matrix, of which only the lower triangle is read, with its lower factor.
   *
   * @return the logarithm of the matrix's determinant
   * @throws NumericalException naming {@code what} if it is not positive definite
   */
  public static double factor(double[] a, int n, String what) {
    if (!tryFactor(a, n)) {
      throw new NumericalException(what + " is not positive definite");
    }
    double logDeterminant = 0;
    for (int i = 0; i < n; i++) {
      logDeterminant += 2 * Math.log(a[i * n + i]);
    }
    return logDeterminant;
  }

  /** As {@link #factor}, for a caller with its own error: false if it is not positive definite. */
  public static boolean tryFactor(double[] a, int n) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = a[i * n + j];
        for (int m = 0; m < j; m++) {
          sum -= a[i * n + m] * a[j * n + m];
        }
        if (j < i) {
          a[i * n + j] = sum / a[j * n + j];
          a[j * n + i] = 0;
        } else if (sum > 0 && sum < Double.POSITIVE_INFINITY) {
          a[i * n + i] = Math.sqrt(sum);
        } else {
          return false;
        }
      }
    }
    return true;
  }

  /** Overwrites the n values of x from {@code at} with {@code L⁻¹ x}. */
  public static void forward(double[] l, int n, double[] x, int at) {
    for (int i = 0; i < n; i++) {
      double sum = x[at + i];
      for (int m = 0; m < i; m++) {
        sum -= l[i * n + m] * x[at + m];
      }
      x[at + i] = sum / l[i * n + i];
    }
  }

  /** Overwrites the n values of x from {@code at} with {@code (L L')⁻¹ x}. */
  public static void solve(double[] l, int n, double[] x, int at) {
    forward(l, n, x, at);
    for (int i = n - 1; i >= 0; i--) {
      double value = x[at + i] / l[i * n + i];
      x[at + i] = value;
      for (int m = 0; m < i; m++) {
        x[at + m] -= l[i * n + m] * value;
      }
    }
  }

  /** {@code (L L')⁻¹}, exactly symmetric. */
  public static double[] inverse(double[] l, int n) {
    // Row j of the root is column j of L⁻¹, which is zero before its diagonal.
    double[] root = new double[n * n];
    for (int i = 0; i < n; i++) {
      double reciprocal = 1 / l[i * n + i];
      for (int j = 0; j < i; j++) {
        root[j * n + i] = -reciprocal * dot(l, i * n + j, root, j * n + j, i - j);
      }
      root[i * n + i] = reciprocal;
    }
    double[] inverse = new double[n * n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        inverse[i * n + j] = dot(root, i * n + i, root, j * n + i, n - i);
        inverse[j * n + i] = inverse[i * n + j];
      }
    }
    return inverse;
  }

  private static double dot(double[] x, int xAt, double[] y, int yAt, int count) {
    double sum = 0;
    for (int m = 0; m < count; m++) {
      sum += x[xAt + m] * y[yAt + m];
    }
    return sum;
  }
}
