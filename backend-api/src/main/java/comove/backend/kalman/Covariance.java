package comove.backend.kalman;

import java.util.Arrays;

/** A covariance matrix that has been checked, and a root R with {@code R R'} equal to it. */
final class Covariance {
  /** What an entry may be off by, as a share of its two standard deviations' product. */
  private static final double RELATIVE_SLACK = 1e-8;

  /** The same as a share of the largest variance, for entries that should have been zero. */
  private static final double ABSOLUTE_SLACK = 1e-11;

  /** A variable that keeps less of its variance, given the others, keeps only rounding. */
  private static final double ROUNDING = 1e-14;

  final int order;

  /** Row-major. */
  final double[] values;

  /** R', row-major: a row for each independent shock. */
  final double[] shocks;

  final int rank;

  /** Takes over the array. */
  Covariance(String name, double[] values, int order) {
    if (values.length != (long) order * order) {
      throw new IllegalArgumentException(
          "the %s has %d values, but must be %d by %d"
              .formatted(name, values.length, order, order));
    }
    Equation.requireFinite(name, values);
    this.order = order;
    this.values = values;
    double[] rest = values.clone();
    double[] rows = new double[values.length];
    int found = 0;
    for (int pivot = nextPivot(rest); pivot >= 0; pivot = nextPivot(rest)) {
      eliminate(rest, pivot, rows, found++ * order);
    }
    rank = found;
    shocks = Arrays.copyOf(rows, rank * order);
    check(name, rest);
  }

  /** The variable with the most variance left, or -1 if none has more than rounding. */
  private int nextPivot(double[] rest) {
    int best = -1;
    double most = 0;
    for (int i = 0; i < order; i++) {
      double left = rest[i * order + i];
      if (left > most && left > ROUNDING * values[i * order + i]) {
        best = i;
        most = left;
      }
    }
    return best;
  }

  /** One step of Cholesky's method with diagonal pivoting: {@code rest −= r r'}. */
  private void eliminate(double[] rest, int pivot, double[] rows, int at) {
    double root = Math.sqrt(rest[pivot * order + pivot]);
    for (int i = 0; i < order; i++) {
      // No shock explains more than a variable has left. The bound stops a pivot that is itself
      // rounding from magnifying more of it.
      int diagonal = i * order + i;
      double bound = Math.sqrt(Math.max(rest[diagonal], 0) + ROUNDING * Math.abs(values[diagonal]));
      rows[at + i] = Math.max(-bound, Math.min(bound, rest[pivot * order + i] / root));
    }
    for (int i = 0; i < order; i++) {
      double weight = rows[at + i];
      if (weight != 0) {
        for (int j = 0; j < order; j++) {
          rest[i * order + j] -= weight * rows[at + j];
        }
      }
    }
    rest[pivot * order + pivot] = 0;
  }

  /** Only a symmetric matrix with no negative direction leaves nothing once its root is out. */
  private void check(String name, double[] rest) {
    double[] deviations = new double[order];
    double floor = 0;
    for (int i = 0; i < order; i++) {
      deviations[i] = Math.sqrt(Math.abs(values[i * order + i]));
      floor = Math.max(floor, ABSOLUTE_SLACK * values[i * order + i]);
    }
    boolean explained = true;
    for (int i = 0; i < order; i++) {
      if (values[i * order + i] < -floor) {
        throw new IllegalArgumentException("the " + name + " is negative in row " + (i + 1));
      }
      for (int j = 0; j <= i; j++) {
        double slack = floor + RELATIVE_SLACK * deviations[i] * deviations[j];
        if (Math.abs(values[i * order + j] - values[j * order + i]) > slack) {
          throw new IllegalArgumentException(
              "the %s is not symmetric in row %d, column %d".formatted(name, i + 1, j + 1));
        }
        explained &= Math.abs(rest[i * order + j]) <= slack;
      }
    }
    if (!explained) {
      throw new IllegalArgumentException(
          "the "
              + name
              + " is not positive semidefinite: some combination has a negative variance");
    }
  }
}
