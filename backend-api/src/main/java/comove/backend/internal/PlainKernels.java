package comove.backend.internal;

/** The kernels in plain Java: the twin that the SIMD ones are tested against. */
public final class PlainKernels implements Kernels {
  private static final int COLUMN = LANE_TILE * WIDTH;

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

  @Override
  public void laneTiles(
      int count, double alpha, double[] x, int[] left, int[] right, int from, int to) {
    double[] sums = new double[LANE_TILE * COLUMN];
    for (int n = 0; n < count; n++) {
      int aRow = left[n] < 0 ? COLUMN : WIDTH;
      int bRow = right[n] < 0 ? COLUMN : WIDTH;
      int aStep = COLUMN + WIDTH - aRow;
      int bStep = COLUMN + WIDTH - bRow;
      for (int entry = 0; entry < LANE_TILE * LANE_TILE; entry++) {
        int a = Math.max(left[n], ~left[n]) * WIDTH + entry % LANE_TILE * aRow;
        int b = Math.max(right[n], ~right[n]) * WIDTH + entry / LANE_TILE * bRow;
        for (int lane = 0; lane < WIDTH; lane++) {
          sums[entry * WIDTH + lane] +=
              x[a + lane] * x[b + lane]
                  + x[a + aStep + lane] * x[b + bStep + lane]
                  + x[a + 2 * aStep + lane] * x[b + 2 * bStep + lane];
        }
      }
    }
    for (int at = 0; at < sums.length; at++) {
      x[to * WIDTH + at] = x[from * WIDTH + at] + alpha * sums[at];
    }
  }

  @Override
  public void laneTerms(
      int first,
      int end,
      double[] weight,
      double[] a,
      int[] left,
      double[] b,
      int[] right,
      double[] out,
      int[] to) {
    for (int n = first; n < end; n++) {
      for (int lane = 0; lane < WIDTH; lane++) {
        out[to[n] * WIDTH + lane] +=
            weight[n] * a[left[n] * WIDTH + lane] * b[right[n] * WIDTH + lane];
      }
    }
  }
}
