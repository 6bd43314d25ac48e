package comove.cpu.internal;

import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.internal.Kernels;

/**
 * The primitives on Java arrays. Cholesky factors and triangular solves halve their matrix until it
 * is small, which puts nearly all of their work into products.
 */
final class HostScope implements Scope {
  private static final int LEAF = 16;
  private static final int STRIPS = 5;

  private final Kernels kernels;
  private final TiledProducts products;
  private final Routes routes;
  private boolean closed;

  HostScope(Kernels kernels, TiledProducts products, Routes routes) {
    this.kernels = kernels;
    this.products = products;
    this.routes = routes;
  }

  @Override
  public Matrix allocate(int rows, int columns) {
    return host(HostMatrix.zeros(rows, columns));
  }

  @Override
  public void upload(double[] values, int offset, Matrix target) {
    host(target).set(HostMatrix.over(values, offset, target.rows(), target.columns()));
  }

  @Override
  public double[] download(Matrix source) {
    return host(source).copy().data;
  }

  @Override
  public double[] surrender(Matrix source) {
    HostMatrix matrix = host(source);
    boolean whole = matrix.data.length == (long) matrix.rows() * matrix.columns();
    return whole ? matrix.data : download(source);
  }

  @Override
  public void add(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    HostMatrix source = host(opA, a);
    requireShape("add", c, source.rows(), source.columns());
    host(c).set(alpha, source, beta);
  }

  @Override
  public void gemm(double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c) {
    HostMatrix left = host(opA, a);
    HostMatrix right = host(opB, b);
    requireShape("gemm", right, left.columns(), right.columns());
    requireShape("gemm", c, left.rows(), right.columns());
    products.multiply(alpha, left, right, beta, host(c));
  }

  @Override
  public void symmetricGemm(
      double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c) {
    HostMatrix left = host(opA, a);
    HostMatrix right = host(opB, b);
    int n = left.rows();
    int depth = left.columns();
    requireShape("symmetricGemm", right, depth, n);
    requireShape("symmetricGemm", c, n, n);
    HostMatrix out = host(c);
    // Each strip of columns, from the diagonal down, is mirrored into the rows beside it.
    int strip = Math.max(LEAF, n / STRIPS / LEAF * LEAF);
    for (int j = 0; j < n; j += strip) {
      int width = Math.min(strip, n - j);
      int rest = n - j - width;
      products.multiply(
          alpha,
          left.block(j, 0, n - j, depth),
          right.block(0, j, depth, width),
          beta,
          out.block(j, j, n - j, width));
      out.block(j, j + width, width, rest).set(out.block(j + width, j, rest, width).transposed());
    }
  }

  @Override
  public void gramProduct(Matrix v, Matrix x, Matrix work, Matrix images) {
    requireShape("gramProduct", v, work.columns(), x.columns());
    requireShape("gramProduct", work, x.rows(), v.rows());
    requireShape("gramProduct", images, v.rows(), x.columns());
    products.gramProduct(kernels, host(v), host(x), host(work), host(images));
  }

  @Override
  public void syrk(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    HostMatrix left = host(opA, a);
    requireShape("syrk", c, left.rows(), left.rows());
    products.gram(alpha, left, beta, host(c));
  }

  @Override
  public void cholesky(Matrix a) {
    requireShape("cholesky", a, a.rows(), a.rows());
    factor(host(a), 0);
  }

  private void factor(HostMatrix a, int firstPivot) {
    int n = a.rows();
    if (n <= LEAF) {
      factorLeaf(a, firstPivot);
      return;
    }
    int half = half(n);
    HostMatrix top = a.block(0, 0, half, half);
    HostMatrix below = a.block(half, 0, n - half, half);
    HostMatrix rest = a.block(half, half, n - half, n - half);
    // The unused upper triangle holds L21' = L11⁻¹ A21', so that the solve runs along rows.
    HostMatrix beside = a.block(0, half, half, n - half);
    factor(top, firstPivot);
    beside.set(below.transposed());
    substitute(top, true, beside);
    below.set(beside.transposed());
    products.gram(-1, beside.transposed(), 1, rest);
    factor(rest, firstPivot + half);
  }

  private static void factorLeaf(HostMatrix a, int firstPivot) {
    double[] x = a.data;
    for (int i = 0; i < a.rows(); i++) {
      int row = a.index(i, 0);
      for (int j = 0; j <= i; j++) {
        int other = a.index(j, 0);
        double sum = x[row + j];
        for (int d = 0; d < j; d++) {
          sum -= x[row + d] * x[other + d];
        }
        if (j < i) {
          x[row + j] = sum / x[other + j];
        } else if (sum > 0 && sum < Double.POSITIVE_INFINITY) {
          x[row + j] = Math.sqrt(sum);
        } else {
          throw new NumericalException(
              "a matrix is not positive definite: pivot " + (firstPivot + i + 1) + " is " + sum);
        }
      }
    }
  }

  @Override
  public void solve(Op opL, Matrix l, Matrix b) {
    requireShape("solve", l, b.rows(), b.rows());
    if (!host(b).isEmpty()) {
      substitute(host(opL, l), opL == Op.PLAIN, host(b));
    }
  }

  /** Overwrites B with T⁻¹B, for a lower or an upper triangle T. */
  private void substitute(HostMatrix t, boolean lower, HostMatrix b) {
    int n = t.rows();
    if (n <= LEAF) {
      substituteLeaf(t, lower, b);
      return;
    }
    int early = half(n);
    int late = n - early;
    int earlyAt = lower ? 0 : late;
    int lateAt = lower ? early : 0;
    HostMatrix solved = b.block(earlyAt, 0, early, b.columns());
    HostMatrix rest = b.block(lateAt, 0, late, b.columns());
    substitute(t.block(earlyAt, earlyAt, early, early), lower, solved);
    products.multiply(-1, t.block(lateAt, earlyAt, late, early), solved, 1, rest);
    substitute(t.block(lateAt, lateAt, late, late), lower, rest);
  }

  private void substituteLeaf(HostMatrix t, boolean lower, HostMatrix b) {
    int n = t.rows();
    for (int step = 0; step < n; step++) {
      int i = lower ? step : n - 1 - step;
      int known = lower ? 0 : i + 1;
      if (step > 0) {
        kernels.multiplyAdd(
            1,
            b.columns(),
            step,
            -1,
            t.data,
            t.index(i, known),
            t.rowStep,
            t.columnStep,
            b.data,
            b.index(known, 0),
            b.rowStep,
            b.data,
            b.index(i, 0),
            b.rowStep);
      }
      b.scaleRow(i, b.columns(), 1 / t.data[t.index(i, i)]);
    }
  }

  private static int half(int n) {
    return (n + LEAF) / (2 * LEAF) * LEAF;
  }

  @Override
  public void eigen(Matrix a, Matrix values) {
    int n = a.rows();
    requireShape("eigen", a, n, n);
    requireShape("eigen", values, 1, n);
    if (n == 0) {
      return;
    }
    HostMatrix full = host(a).copy();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double value = full.data[i * n + j];
        if (!Double.isFinite(value)) {
          throw new NumericalException("a matrix has no eigenvalues: it holds " + value);
        }
        full.data[j * n + i] = value;
      }
    }
    upload(routes.eigen(full), 0, values);
    host(a).set(full);
  }

  @Override
  public void diagonal(Matrix a, Matrix target) {
    requireShape("diagonal", a, a.rows(), a.rows());
    requireShape("diagonal", target, 1, a.rows());
    HostMatrix from = host(a);
    HostMatrix to = host(target);
    for (int i = 0; i < a.rows(); i++) {
      to.data[to.at + i] = from.data[from.index(i, i)];
    }
  }

  @Override
  public void close() {
    closed = true;
  }

  private HostMatrix host(Op op, Matrix matrix) {
    return op == Op.PLAIN ? host(matrix) : host(matrix).transposed();
  }

  private HostMatrix host(Matrix matrix) {
    if (closed) {
      throw new IllegalStateException("the scope is closed");
    }
    if (matrix instanceof HostMatrix host) {
      return host;
    }
    throw new IllegalArgumentException("the matrix belongs to another backend");
  }

  private static void requireShape(String operation, Matrix matrix, int rows, int columns) {
    if (matrix.rows() != rows || matrix.columns() != columns) {
      throw new IllegalArgumentException(
          operation + " needs a matrix of " + rows + " by " + columns + ", not " + matrix);
    }
  }
}
