package comove.backend.conformance;

import comove.backend.Backend;
import java.util.function.ToDoubleFunction;

/** One seeded check of a backend against a reference that shares no code with it. */
public final class ConformanceCase {
  /** The case does not apply to this backend. */
  public static final class Skipped extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The reason becomes the outcome's note. */
    public Skipped(String reason) {
      super(reason);
    }
  }

  private final String name;
  private final double tolerance;
  private final ToDoubleFunction<Backend> check;

  /**
   * Makes a case.
   *
   * @param check runs the case and returns its error. It throws {@link Skipped} where it does not
   *     apply; any other exception is a failure.
   */
  public ConformanceCase(String name, double tolerance, ToDoubleFunction<Backend> check) {
    this.name = name;
    this.tolerance = tolerance;
    this.check = check;
  }

  /** The workload, a slash, and what is checked, such as {@code "kalman/no data"}. */
  public String name() {
    return name;
  }

  /** The largest error that passes; NaN never does. */
  public double tolerance() {
    return tolerance;
  }

  ToDoubleFunction<Backend> check() {
    return check;
  }

  @Override
  public String toString() {
    return name;
  }

  /**
   * The largest difference, relative to the largest expected magnitude or to 1 if that is more. It
   * is NaN if any value is, and infinite if the lengths differ.
   */
  public static double error(double[] expected, double[] actual) {
    if (expected.length != actual.length) {
      return Double.POSITIVE_INFINITY;
    }
    double scale = 1;
    double worst = 0;
    for (int i = 0; i < expected.length; i++) {
      scale = Math.max(scale, Math.abs(expected[i]));
      worst = Math.max(worst, Math.abs(expected[i] - actual[i]));
    }
    return worst / scale;
  }

  /** The same for one number. */
  public static double error(double expected, double actual) {
    return error(new double[] {expected}, new double[] {actual});
  }
}
