package comove.statespace.internal.fits;

import comove.backend.NumericalException;
import comove.backend.internal.Cholesky;
import java.util.Arrays;
import org.ejml.data.SingularMatrixException;
import org.ejml.simple.SimpleMatrix;

/** Parameter-sized algebra on copies of flat arrays. A singular matrix is a NumericalException. */
final class Algebra {
  private Algebra() {}

  static SimpleMatrix matrix(double[] values, int columns) {
    return new SimpleMatrix(values.length / columns, columns, true, values);
  }

  static double[] values(SimpleMatrix matrix) {
    return Arrays.copyOf(matrix.getDDRM().data, matrix.getNumElements());
  }

  static SimpleMatrix root(SimpleMatrix covariance, String what) {
    double[] factor = values(covariance);
    Cholesky.factor(factor, covariance.getNumRows(), what);
    return matrix(factor, covariance.getNumRows());
  }

  /** {@code S⁻¹ B} for a positive definite S. */
  static SimpleMatrix solve(SimpleMatrix s, SimpleMatrix b, String what) {
    int n = s.getNumRows();
    return matrix(Cholesky.inverse(values(root(s, what)), n), n).mult(b);
  }

  static SimpleMatrix inverse(SimpleMatrix change) {
    try {
      return change.invert();
    } catch (SingularMatrixException e) {
      NumericalException failure = new NumericalException("the factors are collinear");
      failure.initCause(e);
      throw failure;
    }
  }

  /** {@code H Aⱼ H⁻¹} for each lag of a k × kp transition. */
  static double[] similar(double[] transition, SimpleMatrix h) {
    int k = h.getNumRows();
    // Read as kp rows of k, [A₁ … Aₚ] takes H⁻¹ on every lag in one product.
    double[] right = values(matrix(transition, k).mult(inverse(h)));
    return values(h.mult(matrix(right, transition.length / k)));
  }

  /** {@code H Q H'}, exactly symmetric. */
  static double[] congruent(double[] covariance, SimpleMatrix h) {
    SimpleMatrix turned = h.mult(matrix(covariance, h.getNumCols())).mult(h.transpose());
    return values(turned.plus(turned.transpose()).scale(0.5));
  }

  /** The rows less their mean. */
  static SimpleMatrix centred(SimpleMatrix rows) {
    SimpleMatrix ones = SimpleMatrix.ones(rows.getNumRows(), 1);
    return rows.minus(ones.mult(ones.transpose().mult(rows).divide(rows.getNumRows())));
  }
}
