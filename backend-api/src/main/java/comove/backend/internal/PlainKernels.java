package comove.backend.internal;

/** The kernels in plain Java: the twin that the SIMD ones are tested against. */
public final class PlainKernels implements Kernels {
  @Override
  public void multiplyAdd(
      int m,
      int n,
      int depth,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aStep,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    for (int i = 0; i < m; i++) {
      int out = cAt + i * cRow;
      int d = 0;
      for (; d + 4 <= depth; d += 4) {
        int at = aAt + i * aRow + d * aStep;
        double a0 = alpha * a[at];
        double a1 = alpha * a[at + aStep];
        double a2 = alpha * a[at + 2 * aStep];
        double a3 = alpha * a[at + 3 * aStep];
        int b0 = bAt + d * bRow;
        int b1 = b0 + bRow;
        int b2 = b1 + bRow;
        int b3 = b2 + bRow;
        for (int j = 0; j < n; j++) {
          c[out + j] += (a0 * b[b0 + j] + a1 * b[b1 + j]) + (a2 * b[b2 + j] + a3 * b[b3 + j]);
        }
      }
      for (; d < depth; d++) {
        axpy(n, alpha * a[aAt + i * aRow + d * aStep], b, bAt + d * bRow, c, out);
      }
    }
  }

  @Override
  public void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt) {
    for (int j = 0; j < n; j++) {
      y[yAt + j] += alpha * x[xAt + j];
    }
  }

  @Override
  public double dot(int n, double[] x, int xAt, double[] y, int yAt) {
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += x[xAt + j] * y[yAt + j];
    }
    return sum;
  }

  @Override
  public void filter(
      int n, double alpha, double beta, int lag, double[] x, int xAt, double[] y, int yAt) {
    for (int j = 0; j < n; j++) {
      double value = alpha * x[xAt + j] + beta * x[xAt + j - lag];
      y[yAt + j] = Double.isNaN(value) ? 0 : value;
    }
  }

  @Override
  public void laneProducts(
      int depth,
      double alpha,
      double[] a,
      int aAt,
      int aStep,
      double[] b,
      int bAt,
      int bStep,
      double[] c,
      int cAt) {
    for (int lane = 0; lane < LANES; lane += 4) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int d = 0, x = aAt + lane, y = bAt + lane; d < depth; d++, x += aStep, y += bStep) {
        s0 += a[x] * b[y];
        s1 += a[x + 1] * b[y + 1];
        s2 += a[x + 2] * b[y + 2];
        s3 += a[x + 3] * b[y + 3];
      }
      c[cAt + lane] += alpha * s0;
      c[cAt + lane + 1] += alpha * s1;
      c[cAt + lane + 2] += alpha * s2;
      c[cAt + lane + 3] += alpha * s3;
    }
  }
}
