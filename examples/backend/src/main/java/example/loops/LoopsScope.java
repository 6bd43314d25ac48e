package example.loops;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;

/** Each primitive by its definition. A real backend calls its library or its device here. */
final class LoopsScope implements Scope {
  @Override
  public Matrix allocate(int rows, int columns) {
    return View.zeros(rows, columns);
  }

  @Override
  public void upload(double[] values, int offset, Matrix target) {
    View to = View.of(PLAIN, target);
    for (int i = 0; i < to.rows(); i++) {
      for (int j = 0; j < to.columns(); j++) {
        to.set(i, j, values[offset + i * to.columns() + j]);
      }
    }
  }

  @Override
  public double[] download(Matrix source) {
    View from = View.of(PLAIN, source);
    double[] values = new double[from.rows() * from.columns()];
    for (int at = 0; at < values.length; at++) {
      values[at] = from.get(at / from.columns(), at % from.columns());
    }
    return values;
  }

  @Override
  public void add(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    View from = View.of(opA, a);
    View to = View.of(PLAIN, c);
    for (int i = 0; i < to.rows(); i++) {
      for (int j = 0; j < to.columns(); j++) {
        to.update(i, j, alpha * from.get(i, j), beta);
      }
    }
  }

  @Override
  public void gemm(double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c) {
    View left = View.of(opA, a);
    View right = View.of(opB, b);
    View to = View.of(PLAIN, c);
    for (int i = 0; i < to.rows(); i++) {
      for (int j = 0; j < to.columns(); j++) {
        to.update(i, j, alpha * left.dot(i, right, j, left.columns()), beta);
      }
    }
  }

  @Override
  public void syrk(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    View left = View.of(opA, a);
    View right = View.of(TRANSPOSED, left);
    View to = View.of(PLAIN, c);
    for (int i = 0; i < to.rows(); i++) {
      for (int j = 0; j <= i; j++) {
        to.update(i, j, alpha * left.dot(i, right, j, left.columns()), beta);
      }
    }
  }

  @Override
  public void cholesky(Matrix a) {
    View l = View.of(PLAIN, a);
    View upper = View.of(TRANSPOSED, a);
    for (int i = 0; i < l.rows(); i++) {
      for (int j = 0; j < i; j++) {
        l.set(i, j, (l.get(i, j) - l.dot(i, upper, j, j)) / l.get(j, j));
      }
      double pivot = l.get(i, i) - l.dot(i, upper, i, i);
      if (!(pivot > 0 && Double.isFinite(pivot))) {
        throw new NumericalException("pivot " + (i + 1) + " of a Cholesky factor is " + pivot);
      }
      l.set(i, i, Math.sqrt(pivot));
    }
  }

  @Override
  public void solve(Op opL, Matrix l, Matrix b) {
    View t = View.of(opL, l);
    View x = View.of(PLAIN, b);
    int n = x.rows();
    // L is solved from the top and L' from the bottom, each row from those that are done.
    for (int done = 0; done < n; done++) {
      int i = opL == PLAIN ? done : n - 1 - done;
      int first = opL == PLAIN ? 0 : i + 1;
      View weights = t.block(i, first, 1, done);
      View solved = x.block(first, 0, done, x.columns());
      for (int j = 0; j < x.columns(); j++) {
        x.set(i, j, (x.get(i, j) - weights.dot(0, solved, j, done)) / t.get(i, i));
      }
    }
  }

  @Override
  public void eigen(Matrix a, Matrix values) {
    Jacobi.decompose(View.of(PLAIN, a), View.of(PLAIN, values));
  }

  @Override
  public void diagonal(Matrix a, Matrix target) {
    for (int i = 0; i < a.rows(); i++) {
      View.of(PLAIN, target).set(0, i, View.of(PLAIN, a).get(i, i));
    }
  }

  @Override
  public void close() {
    // The garbage collector frees the arrays.
  }
}
