package comove.backend.kalman;

/**
 * {@code output = intercept + matrix × input + noise}, with Gaussian noise. The arrays are
 * row-major and are neither copied nor modified. The covariance may be singular or zero.
 */
public final class Equation {
  private static final double ASYMMETRY = 1e-8;

  final double[] intercept;
  final double[] matrix;
  final double[] covariance;

  /** The length of the intercept is the number of outputs. */
  public Equation(double[] intercept, double[] matrix, double[] covariance) {
    requireFinite("intercept", intercept);
    requireFinite("matrix", matrix);
    requireCovariance("noise covariance", covariance, intercept.length);
    this.intercept = intercept;
    this.matrix = matrix;
    this.covariance = covariance;
  }

  int outputs() {
    return intercept.length;
  }

  static void requireFinite(String name, double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        throw new IllegalArgumentException("the " + name + " holds " + value);
      }
    }
  }

  static void requireCovariance(String name, double[] values, int n) {
    if (values.length != (long) n * n) {
      throw new IllegalArgumentException(
          "the %s has %d values, but must be %d by %d".formatted(name, values.length, n, n));
    }
    requireFinite(name, values);
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, values[i * n + i]);
    }
    for (int i = 0; i < n; i++) {
      if (values[i * n + i] < -ASYMMETRY * largest) {
        throw new IllegalArgumentException("the " + name + " is negative in row " + (i + 1));
      }
      for (int j = 0; j < i; j++) {
        if (Math.abs(values[i * n + j] - values[j * n + i]) > ASYMMETRY * largest) {
          throw new IllegalArgumentException(
              "the %s is not symmetric in row %d, column %d".formatted(name, i + 1, j + 1));
        }
      }
    }
  }
}
