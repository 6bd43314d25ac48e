package comove.backend.internal.components;

import comove.backend.Matrix;
import comove.backend.Scope;

/** The largest eigenvalues of a matrix, descending, and their vectors, one to a row, ascending. */
final class Eigenpairs {
  final double[] values;
  final Matrix vectors;

  /** Takes the last {@code count} of pairs that ascend, as {@link Scope#eigen} leaves them. */
  Eigenpairs(double[] ascending, Matrix allVectors, int count) {
    values = new double[count];
    for (int k = 0; k < count; k++) {
      values[k] = ascending[ascending.length - 1 - k];
    }
    vectors = allVectors.block(allVectors.rows() - count, 0, count, allVectors.columns());
  }

  /** By a full decomposition of the lower triangle, which is overwritten. */
  static Eigenpairs dense(Scope scope, Matrix symmetric, int count) {
    Matrix values = scope.allocate(1, symmetric.rows());
    scope.eigen(symmetric, values);
    return new Eigenpairs(scope.download(values), symmetric, count);
  }
}
