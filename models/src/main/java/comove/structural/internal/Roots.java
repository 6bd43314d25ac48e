package comove.structural.internal;

import comove.backend.NumericalException;
import comove.model.internal.algebra.Matrices;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;

/** Powers of estimated covariances, which may be singular or slightly indefinite. */
final class Roots {
  /** An eigenvalue below this share of the largest counts as zero. */
  private static final double NULL = 1e-12;

  private Roots() {}

  /**
   * The symmetric power of a matrix's positive part: with −1 its pseudo-inverse. Unlike a basis of
   * eigenvectors it is continuous in the matrix, so rounding does not change what is drawn with it.
   */
  static SimpleMatrix power(SimpleMatrix matrix, double exponent) {
    int n = matrix.getNumRows();
    SimpleMatrix power = new SimpleMatrix(n, n);
    double largest = n == 0 ? 0 : matrix.elementMaxAbs();
    if (largest == 0) {
      return power;
    }
    var eigen = DecompositionFactory_DDRM.eig(n, true, true);
    if (!eigen.decompose(Matrices.symmetric(matrix).getDDRM())) {
      throw new NumericalException("the eigenvalues of a covariance of estimates did not converge");
    }
    for (int j = 0; j < n; j++) {
      double value = eigen.getEigenvalue(j).real;
      if (value > NULL * largest) {
        double[] vector = eigen.getEigenVector(j).data;
        double[] sum = power.getDDRM().data;
        double weight = Math.pow(value, exponent);
        for (int a = 0; a < n; a++) {
          for (int b = 0; b < n; b++) {
            sum[a * n + b] += weight * (vector[a] * vector[b]);
          }
        }
      }
    }
    return power;
  }

  /** {@code (X'ΩX)⁺ X'Ω}: the weights of a regression on X's columns, for a diagonal Ω. */
  static SimpleMatrix regression(SimpleMatrix x, double[] weights) {
    SimpleMatrix weighted = x.transpose();
    for (int at = 0; at < weighted.getNumElements(); at++) {
      weighted.set(at, weighted.get(at) * weights[at % weights.length]);
    }
    return power(weighted.mult(x), -1).mult(weighted);
  }
}
