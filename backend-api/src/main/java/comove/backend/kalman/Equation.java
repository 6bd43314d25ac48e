package comove.backend.kalman;

import comove.backend.internal.Rows;

/**
 * {@code output = intercept + matrix × input + noise}, with Gaussian noise whose covariance may be
 * singular or zero. Immutable: arrays are copied.
 *
 * <p>An equation made by a {@code with} method shares its other parts with this one, in memory and
 * on the backend, so that a part which varies by period costs only its own size.
 */
public final class Equation {
  private static final String NOISE = "noise covariance";

  final double[] intercept;
  final double[] matrix;
  final Covariance noise;

  /**
   * An equation with no intercept.
   *
   * @param matrix a row for each output and a column for each input
   * @throws IllegalArgumentException if the shapes differ, a value is not finite, or the covariance
   *     is not symmetric and positive semidefinite
   */
  public static Equation of(double[][] matrix, double[][] covariance) {
    int n = matrix.length;
    return new Equation(
        new double[n],
        Rows.flat("matrix", matrix, n, Rows.width("matrix", matrix)),
        new Covariance(NOISE, Rows.flat(NOISE, covariance, n, n), n));
  }

  /** The same from row-major matrices. The length of the intercept is the number of outputs. */
  public Equation(double[] intercept, double[] matrix, double[] covariance) {
    this(
        intercept.clone(),
        matrix.clone(),
        new Covariance(NOISE, covariance.clone(), intercept.length));
  }

  private Equation(double[] intercept, double[] matrix, Covariance noise) {
    if (intercept.length != noise.order) {
      throw new IllegalArgumentException(
          "the intercept has %d values for %d outputs".formatted(intercept.length, noise.order));
    }
    requireFinite("intercept", intercept);
    requireFinite("matrix", matrix);
    this.intercept = intercept;
    this.matrix = matrix;
    this.noise = noise;
  }

  /** This equation with another intercept, of a value for each output. */
  public Equation withIntercept(double[] values) {
    return new Equation(values.clone(), matrix, noise);
  }

  /** This equation with another matrix of the same shape. */
  public Equation withMatrix(double[][] values) {
    return new Equation(intercept, Rows.flat("matrix", values, outputs(), inputs()), noise);
  }

  /** This equation with another covariance of its noise. */
  public Equation withCovariance(double[][] values) {
    int n = outputs();
    return new Equation(
        intercept, matrix, new Covariance(NOISE, Rows.flat(NOISE, values, n, n), n));
  }

  int outputs() {
    return intercept.length;
  }

  private int inputs() {
    return matrix.length / Math.max(1, outputs());
  }

  static void requireFinite(String name, double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        throw new IllegalArgumentException("the " + name + " holds " + value);
      }
    }
  }
}
