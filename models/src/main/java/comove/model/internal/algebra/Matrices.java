package comove.model.internal.algebra;

import comove.backend.internal.Cholesky;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleMatrix;

/**
 * Bridges between the smoother's flat row-major arrays, arrays of rows, and EJML's matrices, which
 * the estimators use for parameter-sized algebra.
 */
public final class Matrices {
  private Matrices() {}

  /** A view of the values, which it shares. */
  public static SimpleMatrix wrap(double[] values, int rows) {
    return SimpleMatrix.wrap(DMatrixRMaj.wrap(rows, rows == 0 ? 0 : values.length / rows, values));
  }

  /** The row-major values. */
  public static double[] flat(SimpleMatrix matrix) {
    return Arrays.copyOf(matrix.getDDRM().data, matrix.getNumElements());
  }

  public static double[] flat(double[][] rows) {
    int columns = rows.length == 0 ? 0 : rows[0].length;
    double[] values = new double[rows.length * columns];
    for (int row = 0; row < rows.length; row++) {
      System.arraycopy(rows[row], 0, values, row * columns, columns);
    }
    return values;
  }

  public static double[][] rows(double[] values, int rows) {
    int columns = rows == 0 ? 0 : values.length / rows;
    double[][] result = new double[rows][];
    Arrays.setAll(result, row -> Arrays.copyOfRange(values, row * columns, (row + 1) * columns));
    return result;
  }

  public static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }

  /** The mean of a matrix and its transpose. */
  public static SimpleMatrix symmetric(SimpleMatrix matrix) {
    return matrix.plus(matrix.transpose()).scale(0.5);
  }

  /**
   * The lower Cholesky factor.
   *
   * @throws comove.backend.NumericalException naming {@code what} if there is none
   */
  public static SimpleMatrix cholesky(SimpleMatrix matrix, String what) {
    double[] factor = flat(matrix);
    Cholesky.factor(factor, matrix.getNumRows(), what);
    return wrap(factor, matrix.getNumRows());
  }

  /**
   * {@code B S⁻¹} for a positive definite S: the coefficients of a regression, from its moments.
   *
   * @throws comove.backend.NumericalException naming {@code what} if S is not
   */
  public static SimpleMatrix divide(SimpleMatrix b, SimpleMatrix s, String what) {
    double[] factor = cholesky(s, what).getDDRM().data;
    double[] result = flat(b);
    for (int row = 0; row < b.getNumRows(); row++) {
      Cholesky.solve(factor, s.getNumRows(), result, row * s.getNumRows());
    }
    return wrap(result, b.getNumRows());
  }
}
