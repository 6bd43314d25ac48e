package comove.cpu.internal;

import comove.backend.NumericalException;
import java.util.Arrays;
import java.util.Comparator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** Products and eigenproblems by EJML. */
final class Ejml implements Products {
  private static final int TILE = 256;

  @Override
  public int tile() {
    return TILE;
  }

  @Override
  public void multiplyAdd(double alpha, HostMatrix a, HostMatrix b, HostMatrix c) {
    int m = c.rows();
    int n = c.columns();
    HostMatrix product = HostMatrix.over(Scratch.RESULT.take(m * n), 0, m, n);
    for (int d = 0; d < a.columns(); d += TILE) {
      int length = Math.min(TILE, a.columns() - d);
      CommonOps_DDRM.mult(
          wrap(Scratch.LEFT.pack(a.block(0, d, m, length))),
          wrap(Scratch.RIGHT.pack(b.block(d, 0, length, n))),
          wrap(product));
      c.set(alpha, product, 1);
    }
  }

  /** As {@link Routes#eigen}. */
  static double[] eigen(HostMatrix a) {
    int n = a.rows();
    var solver = DecompositionFactory_DDRM.eig(n, true, true);
    double shift = 0;
    if (!solver.decompose(wrap(a.copy()))) {
      // EJML's test of convergence is relative to the diagonal, so a cluster of zero eigenvalues
      // can stall it. A + shift I has none, and has the same eigenvectors.
      DMatrixRMaj shifted = wrap(a.copy());
      shift = 2 * NormOps_DDRM.normF(shifted);
      for (int i = 0; i < n; i++) {
        shifted.add(i, i, shift);
      }
      if (!solver.decompose(shifted)) {
        throw new NumericalException("the eigenvalues of a " + a + " matrix did not converge");
      }
    }
    double[] found = new double[n];
    Integer[] order = new Integer[n];
    for (int i = 0; i < n; i++) {
      found[i] = solver.getEigenvalue(i).real - shift;
      order[i] = i;
    }
    Arrays.sort(order, Comparator.comparingDouble(i -> found[i]));
    double[] values = new double[n];
    for (int i = 0; i < n; i++) {
      values[i] = found[order[i]];
      System.arraycopy(solver.getEigenVector(order[i]).data, 0, a.data, i * n, n);
    }
    return values;
  }

  private static DMatrixRMaj wrap(HostMatrix compact) {
    return DMatrixRMaj.wrap(compact.rows(), compact.columns(), compact.data);
  }
}
