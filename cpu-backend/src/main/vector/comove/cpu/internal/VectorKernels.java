package comove.cpu.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.PlainKernels;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. Loaded by name, because its module may be absent.
 *
 * <p>Accumulators are named variables and no vector crosses a method boundary: the JIT keeps
 * vectors in registers only then.
 */
public final class VectorKernels implements Kernels {
  static final VectorSpecies<Double> SPECIES =
      DoubleVector.SPECIES_PREFERRED.length() > WIDTH
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;
  private static final int V = SPECIES.length();

  /** Shallower products come from small fits, where compiling one more kernel costs too much. */
  private static final int DEEP = 128;

  /** From one column of a tile of lanes to the next. */
  private static final int COLUMN = LANE_TILE * WIDTH;

  private static final Kernels PLAIN = new PlainKernels();

  /** Throws {@link UnsupportedOperationException} where a fused multiply-add would be emulated. */
  public VectorKernels() {
    boolean avx2 = IntVector.SPECIES_PREFERRED.vectorBitSize() >= 256;
    if (!avx2 && !"aarch64".equals(System.getProperty("os.arch"))) {
      throw new UnsupportedOperationException("the processor has neither AVX2 nor NEON");
    }
  }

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
    int j = 0;
    for (; j + 2 * V <= n && m >= 4; j += 2 * V) {
      int i = 0;
      // Sixes go in pairs, so that they leave the fours no new remainder.
      for (int end = depth >= DEEP ? m / 12 * 12 : 0; i < end; i += 6) {
        sixByTwo(
            depth,
            alpha,
            a,
            aAt + i * aRow,
            aRow,
            aStep,
            b,
            bAt + j,
            bRow,
            c,
            cAt + i * cRow + j,
            cRow);
      }
      for (; i + 4 <= m; i += 4) {
        fourByTwo(
            depth,
            alpha,
            a,
            aAt + i * aRow,
            aRow,
            aStep,
            b,
            bAt + j,
            bRow,
            c,
            cAt + i * cRow + j,
            cRow);
      }
      for (; i < m; i++) {
        int out = cAt + i * cRow + j;
        oneByOne(depth, alpha, a, aAt + i * aRow, aStep, b, bAt + j, bRow, c, out);
        oneByOne(depth, alpha, a, aAt + i * aRow, aStep, b, bAt + j + V, bRow, c, out + V);
      }
    }
    for (; j + V <= n; j += V) {
      int i = 0;
      for (; i + 8 <= m; i += 8) {
        eightByOne(
            depth,
            alpha,
            a,
            aAt + i * aRow,
            aRow,
            aStep,
            b,
            bAt + j,
            bRow,
            c,
            cAt + i * cRow + j,
            cRow);
      }
      for (; i < m; i++) {
        oneByOne(depth, alpha, a, aAt + i * aRow, aStep, b, bAt + j, bRow, c, cAt + i * cRow + j);
      }
    }
    if (j < n) {
      PLAIN.multiplyAdd(
          m, n - j, depth, alpha, a, aAt, aRow, aStep, b, bAt + j, bRow, c, cAt + j, cRow);
    }
  }

  /** Six rows of C, two vectors wide: the most that AVX2's sixteen registers hold. */
  private static void sixByTwo(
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
    DoubleVector left0 = DoubleVector.zero(SPECIES);
    DoubleVector right0 = DoubleVector.zero(SPECIES);
    DoubleVector left1 = DoubleVector.zero(SPECIES);
    DoubleVector right1 = DoubleVector.zero(SPECIES);
    DoubleVector left2 = DoubleVector.zero(SPECIES);
    DoubleVector right2 = DoubleVector.zero(SPECIES);
    DoubleVector left3 = DoubleVector.zero(SPECIES);
    DoubleVector right3 = DoubleVector.zero(SPECIES);
    DoubleVector left4 = DoubleVector.zero(SPECIES);
    DoubleVector right4 = DoubleVector.zero(SPECIES);
    DoubleVector left5 = DoubleVector.zero(SPECIES);
    DoubleVector right5 = DoubleVector.zero(SPECIES);
    for (int d = 0; d < depth; d++, aAt += aStep, bAt += bRow) {
      DoubleVector left = DoubleVector.fromArray(SPECIES, b, bAt);
      DoubleVector right = DoubleVector.fromArray(SPECIES, b, bAt + V);
      DoubleVector a0 = DoubleVector.broadcast(SPECIES, a[aAt]);
      left0 = a0.fma(left, left0);
      right0 = a0.fma(right, right0);
      DoubleVector a1 = DoubleVector.broadcast(SPECIES, a[aAt + aRow]);
      left1 = a1.fma(left, left1);
      right1 = a1.fma(right, right1);
      DoubleVector a2 = DoubleVector.broadcast(SPECIES, a[aAt + 2 * aRow]);
      left2 = a2.fma(left, left2);
      right2 = a2.fma(right, right2);
      DoubleVector a3 = DoubleVector.broadcast(SPECIES, a[aAt + 3 * aRow]);
      left3 = a3.fma(left, left3);
      right3 = a3.fma(right, right3);
      DoubleVector a4 = DoubleVector.broadcast(SPECIES, a[aAt + 4 * aRow]);
      left4 = a4.fma(left, left4);
      right4 = a4.fma(right, right4);
      DoubleVector a5 = DoubleVector.broadcast(SPECIES, a[aAt + 5 * aRow]);
      left5 = a5.fma(left, left5);
      right5 = a5.fma(right, right5);
    }
    DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
    left0.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right0.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left1.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right1.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left2.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right2.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left3.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right3.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left4.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right4.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left5.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right5.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
  }

  /** Four rows of C, two vectors wide. */
  private static void fourByTwo(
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
    DoubleVector left0 = DoubleVector.zero(SPECIES);
    DoubleVector right0 = DoubleVector.zero(SPECIES);
    DoubleVector left1 = DoubleVector.zero(SPECIES);
    DoubleVector right1 = DoubleVector.zero(SPECIES);
    DoubleVector left2 = DoubleVector.zero(SPECIES);
    DoubleVector right2 = DoubleVector.zero(SPECIES);
    DoubleVector left3 = DoubleVector.zero(SPECIES);
    DoubleVector right3 = DoubleVector.zero(SPECIES);
    for (int d = 0; d < depth; d++, aAt += aStep, bAt += bRow) {
      DoubleVector left = DoubleVector.fromArray(SPECIES, b, bAt);
      DoubleVector right = DoubleVector.fromArray(SPECIES, b, bAt + V);
      DoubleVector a0 = DoubleVector.broadcast(SPECIES, a[aAt]);
      left0 = a0.fma(left, left0);
      right0 = a0.fma(right, right0);
      DoubleVector a1 = DoubleVector.broadcast(SPECIES, a[aAt + aRow]);
      left1 = a1.fma(left, left1);
      right1 = a1.fma(right, right1);
      DoubleVector a2 = DoubleVector.broadcast(SPECIES, a[aAt + 2 * aRow]);
      left2 = a2.fma(left, left2);
      right2 = a2.fma(right, right2);
      DoubleVector a3 = DoubleVector.broadcast(SPECIES, a[aAt + 3 * aRow]);
      left3 = a3.fma(left, left3);
      right3 = a3.fma(right, right3);
    }
    DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
    left0.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right0.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left1.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right1.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left2.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right2.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
    cAt += cRow;
    left3.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    right3.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt + V)).intoArray(c, cAt + V);
  }

  /** Eight rows of C, one vector wide. */
  private static void eightByOne(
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
    DoubleVector sum0 = DoubleVector.zero(SPECIES);
    DoubleVector sum1 = DoubleVector.zero(SPECIES);
    DoubleVector sum2 = DoubleVector.zero(SPECIES);
    DoubleVector sum3 = DoubleVector.zero(SPECIES);
    DoubleVector sum4 = DoubleVector.zero(SPECIES);
    DoubleVector sum5 = DoubleVector.zero(SPECIES);
    DoubleVector sum6 = DoubleVector.zero(SPECIES);
    DoubleVector sum7 = DoubleVector.zero(SPECIES);
    for (int d = 0; d < depth; d++, aAt += aStep, bAt += bRow) {
      DoubleVector row = DoubleVector.fromArray(SPECIES, b, bAt);
      sum0 = DoubleVector.broadcast(SPECIES, a[aAt]).fma(row, sum0);
      sum1 = DoubleVector.broadcast(SPECIES, a[aAt + aRow]).fma(row, sum1);
      sum2 = DoubleVector.broadcast(SPECIES, a[aAt + 2 * aRow]).fma(row, sum2);
      sum3 = DoubleVector.broadcast(SPECIES, a[aAt + 3 * aRow]).fma(row, sum3);
      sum4 = DoubleVector.broadcast(SPECIES, a[aAt + 4 * aRow]).fma(row, sum4);
      sum5 = DoubleVector.broadcast(SPECIES, a[aAt + 5 * aRow]).fma(row, sum5);
      sum6 = DoubleVector.broadcast(SPECIES, a[aAt + 6 * aRow]).fma(row, sum6);
      sum7 = DoubleVector.broadcast(SPECIES, a[aAt + 7 * aRow]).fma(row, sum7);
    }
    DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
    sum0.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum1.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum2.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum3.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum4.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum5.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum6.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
    cAt += cRow;
    sum7.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
  }

  /** One row of C, one vector wide. */
  private static void oneByOne(
      int depth,
      double alpha,
      double[] a,
      int aAt,
      int aStep,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    for (int d = 0; d < depth; d++, aAt += aStep, bAt += bRow) {
      sum =
          DoubleVector.broadcast(SPECIES, a[aAt]).fma(DoubleVector.fromArray(SPECIES, b, bAt), sum);
    }
    DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
    sum.fma(scale, DoubleVector.fromArray(SPECIES, c, cAt)).intoArray(c, cAt);
  }

  @Override
  public void tileProduct(
      int depth, double alpha, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt) {
    for (int j = 0; j < WIDTH; j += V) {
      DoubleVector sum0 = DoubleVector.zero(SPECIES);
      DoubleVector sum1 = DoubleVector.zero(SPECIES);
      DoubleVector sum2 = DoubleVector.zero(SPECIES);
      DoubleVector sum3 = DoubleVector.zero(SPECIES);
      DoubleVector sum4 = DoubleVector.zero(SPECIES);
      DoubleVector sum5 = DoubleVector.zero(SPECIES);
      DoubleVector sum6 = DoubleVector.zero(SPECIES);
      DoubleVector sum7 = DoubleVector.zero(SPECIES);
      for (int d = 0, x = aAt, y = bAt + j; d < depth; d++, x += WIDTH, y += WIDTH) {
        DoubleVector row = DoubleVector.fromArray(SPECIES, b, y);
        sum0 = DoubleVector.broadcast(SPECIES, a[x]).fma(row, sum0);
        sum1 = DoubleVector.broadcast(SPECIES, a[x + 1]).fma(row, sum1);
        sum2 = DoubleVector.broadcast(SPECIES, a[x + 2]).fma(row, sum2);
        sum3 = DoubleVector.broadcast(SPECIES, a[x + 3]).fma(row, sum3);
        sum4 = DoubleVector.broadcast(SPECIES, a[x + 4]).fma(row, sum4);
        sum5 = DoubleVector.broadcast(SPECIES, a[x + 5]).fma(row, sum5);
        sum6 = DoubleVector.broadcast(SPECIES, a[x + 6]).fma(row, sum6);
        sum7 = DoubleVector.broadcast(SPECIES, a[x + 7]).fma(row, sum7);
      }
      DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
      int out = cAt + j;
      sum0.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum1.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum2.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum3.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum4.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum5.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum6.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum7.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
    }
  }

  @Override
  public void squareProduct(
      double alpha, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt) {
    for (int j = 0; j < WIDTH; j += V) {
      DoubleVector sum0 = DoubleVector.zero(SPECIES);
      DoubleVector sum1 = DoubleVector.zero(SPECIES);
      DoubleVector sum2 = DoubleVector.zero(SPECIES);
      DoubleVector sum3 = DoubleVector.zero(SPECIES);
      DoubleVector sum4 = DoubleVector.zero(SPECIES);
      DoubleVector sum5 = DoubleVector.zero(SPECIES);
      DoubleVector sum6 = DoubleVector.zero(SPECIES);
      DoubleVector sum7 = DoubleVector.zero(SPECIES);
      for (int d = 0, x = aAt, y = bAt + j; d < WIDTH; d++, x++, y += WIDTH) {
        DoubleVector row = DoubleVector.fromArray(SPECIES, b, y);
        sum0 = DoubleVector.broadcast(SPECIES, a[x]).fma(row, sum0);
        sum1 = DoubleVector.broadcast(SPECIES, a[x + WIDTH]).fma(row, sum1);
        sum2 = DoubleVector.broadcast(SPECIES, a[x + 2 * WIDTH]).fma(row, sum2);
        sum3 = DoubleVector.broadcast(SPECIES, a[x + 3 * WIDTH]).fma(row, sum3);
        sum4 = DoubleVector.broadcast(SPECIES, a[x + 4 * WIDTH]).fma(row, sum4);
        sum5 = DoubleVector.broadcast(SPECIES, a[x + 5 * WIDTH]).fma(row, sum5);
        sum6 = DoubleVector.broadcast(SPECIES, a[x + 6 * WIDTH]).fma(row, sum6);
        sum7 = DoubleVector.broadcast(SPECIES, a[x + 7 * WIDTH]).fma(row, sum7);
      }
      DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
      int out = cAt + j;
      sum0.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum1.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum2.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum3.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum4.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum5.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum6.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      out += WIDTH;
      sum7.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
    }
  }

  @Override
  public void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
    int j = 0;
    for (; j + V <= n; j += V) {
      DoubleVector.fromArray(SPECIES, x, xAt + j)
          .fma(scale, DoubleVector.fromArray(SPECIES, y, yAt + j))
          .intoArray(y, yAt + j);
    }
    for (; j < n; j++) {
      y[yAt + j] += alpha * x[xAt + j];
    }
  }

  @Override
  public void gather(
      int n,
      int first,
      int end,
      double[] weights,
      int[] rows,
      double[] x,
      int xAt,
      double[] y,
      int yAt) {
    int j = 0;
    for (; j + 7 * V <= n; j += 7 * V) {
      VectorGathers.seven(first, end, weights, rows, x, xAt + j, y, yAt + j);
    }
    for (; j + 2 * V <= n; j += 2 * V) {
      VectorGathers.two(first, end, weights, rows, x, xAt + j, y, yAt + j);
    }
    for (int s = first; s < end && j < n; s++) {
      axpy(n - j, weights[s], x, rows[s] + xAt + j, y, yAt + j);
    }
  }

  @Override
  public void gatherProducts(
      int n, int first, int end, int[] places, double[] weights, double[] x, double[] y, int yRow) {
    for (int j = 0; j < n; j += 2 * V) {
      VectorGathers.products(j, first, end, places, weights, x, y, yRow);
    }
  }

  @Override
  public double dot(int n, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector sums = DoubleVector.zero(SPECIES);
    int j = 0;
    for (; j + V <= n; j += V) {
      sums =
          DoubleVector.fromArray(SPECIES, x, xAt + j)
              .fma(DoubleVector.fromArray(SPECIES, y, yAt + j), sums);
    }
    // reduceLanes adds in one order when interpreted and in another when compiled.
    double[] lanes = new double[V];
    sums.intoArray(lanes, 0);
    double sum = 0;
    for (double lane : lanes) {
      sum += lane;
    }
    for (; j < n; j++) {
      sum += x[xAt + j] * y[yAt + j];
    }
    return sum;
  }

  @Override
  public void filter(
      int n, double alpha, double beta, int lag, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector now = DoubleVector.broadcast(SPECIES, alpha);
    DoubleVector before = DoubleVector.broadcast(SPECIES, beta);
    DoubleVector zero = DoubleVector.zero(SPECIES);
    int j = 0;
    for (; j + V <= n; j += V) {
      DoubleVector value =
          DoubleVector.fromArray(SPECIES, x, xAt + j - lag)
              .fma(before, DoubleVector.fromArray(SPECIES, x, xAt + j).mul(now));
      zero.blend(value, value.eq(value)).intoArray(y, yAt + j);
    }
    PLAIN.filter(n - j, alpha, beta, lag, x, xAt + j, y, yAt + j);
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
    for (int lane = 0; lane < LANES; lane += 4 * V) {
      DoubleVector sum0 = DoubleVector.zero(SPECIES);
      DoubleVector sum1 = DoubleVector.zero(SPECIES);
      DoubleVector sum2 = DoubleVector.zero(SPECIES);
      DoubleVector sum3 = DoubleVector.zero(SPECIES);
      for (int d = 0, x = aAt + lane, y = bAt + lane; d < depth; d++, x += aStep, y += bStep) {
        sum0 =
            DoubleVector.fromArray(SPECIES, a, x).fma(DoubleVector.fromArray(SPECIES, b, y), sum0);
        sum1 =
            DoubleVector.fromArray(SPECIES, a, x + V)
                .fma(DoubleVector.fromArray(SPECIES, b, y + V), sum1);
        sum2 =
            DoubleVector.fromArray(SPECIES, a, x + 2 * V)
                .fma(DoubleVector.fromArray(SPECIES, b, y + 2 * V), sum2);
        sum3 =
            DoubleVector.fromArray(SPECIES, a, x + 3 * V)
                .fma(DoubleVector.fromArray(SPECIES, b, y + 3 * V), sum3);
      }
      DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
      int out = cAt + lane;
      sum0.fma(scale, DoubleVector.fromArray(SPECIES, c, out)).intoArray(c, out);
      sum1.fma(scale, DoubleVector.fromArray(SPECIES, c, out + V)).intoArray(c, out + V);
      sum2.fma(scale, DoubleVector.fromArray(SPECIES, c, out + 2 * V)).intoArray(c, out + 2 * V);
      sum3.fma(scale, DoubleVector.fromArray(SPECIES, c, out + 3 * V)).intoArray(c, out + 3 * V);
    }
  }

  @Override
  public void laneTiles(
      int count, double alpha, double[] x, int[] left, int[] right, int from, int to) {
    for (int lane = 0; lane < WIDTH; lane += V) {
      DoubleVector sum00 = DoubleVector.zero(SPECIES);
      DoubleVector sum10 = DoubleVector.zero(SPECIES);
      DoubleVector sum20 = DoubleVector.zero(SPECIES);
      DoubleVector sum01 = DoubleVector.zero(SPECIES);
      DoubleVector sum11 = DoubleVector.zero(SPECIES);
      DoubleVector sum21 = DoubleVector.zero(SPECIES);
      DoubleVector sum02 = DoubleVector.zero(SPECIES);
      DoubleVector sum12 = DoubleVector.zero(SPECIES);
      DoubleVector sum22 = DoubleVector.zero(SPECIES);
      for (int n = 0; n < count; n++) {
        // No branches: the first transpose would throw the compiled code away.
        int aTurned = left[n] >> 31;
        int bTurned = right[n] >> 31;
        int a = (left[n] ^ aTurned) * WIDTH + lane;
        int b = (right[n] ^ bTurned) * WIDTH + lane;
        int aRow = WIDTH + (aTurned & (COLUMN - WIDTH));
        int bRow = WIDTH + (bTurned & (COLUMN - WIDTH));
        for (int d = 0;
            d < LANE_TILE;
            d++, a += COLUMN + WIDTH - aRow, b += COLUMN + WIDTH - bRow) {
          DoubleVector a0 = DoubleVector.fromArray(SPECIES, x, a);
          DoubleVector a1 = DoubleVector.fromArray(SPECIES, x, a + aRow);
          DoubleVector a2 = DoubleVector.fromArray(SPECIES, x, a + 2 * aRow);
          DoubleVector b0 = DoubleVector.fromArray(SPECIES, x, b);
          sum00 = a0.fma(b0, sum00);
          sum10 = a1.fma(b0, sum10);
          sum20 = a2.fma(b0, sum20);
          DoubleVector b1 = DoubleVector.fromArray(SPECIES, x, b + bRow);
          sum01 = a0.fma(b1, sum01);
          sum11 = a1.fma(b1, sum11);
          sum21 = a2.fma(b1, sum21);
          DoubleVector b2 = DoubleVector.fromArray(SPECIES, x, b + 2 * bRow);
          sum02 = a0.fma(b2, sum02);
          sum12 = a1.fma(b2, sum12);
          sum22 = a2.fma(b2, sum22);
        }
      }
      DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
      int in = from * WIDTH + lane;
      int out = to * WIDTH + lane;
      sum00.fma(scale, DoubleVector.fromArray(SPECIES, x, in)).intoArray(x, out);
      sum10.fma(scale, DoubleVector.fromArray(SPECIES, x, in + WIDTH)).intoArray(x, out + WIDTH);
      sum20
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 2 * WIDTH))
          .intoArray(x, out + 2 * WIDTH);
      sum01
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 3 * WIDTH))
          .intoArray(x, out + 3 * WIDTH);
      sum11
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 4 * WIDTH))
          .intoArray(x, out + 4 * WIDTH);
      sum21
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 5 * WIDTH))
          .intoArray(x, out + 5 * WIDTH);
      sum02
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 6 * WIDTH))
          .intoArray(x, out + 6 * WIDTH);
      sum12
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 7 * WIDTH))
          .intoArray(x, out + 7 * WIDTH);
      sum22
          .fma(scale, DoubleVector.fromArray(SPECIES, x, in + 8 * WIDTH))
          .intoArray(x, out + 8 * WIDTH);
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
    for (int lane = 0; lane < WIDTH; lane += V) {
      for (int n = first; n < end; n++) {
        int at = to[n] * WIDTH + lane;
        DoubleVector.fromArray(SPECIES, a, left[n] * WIDTH + lane)
            .mul(DoubleVector.broadcast(SPECIES, weight[n]))
            .fma(
                DoubleVector.fromArray(SPECIES, b, right[n] * WIDTH + lane),
                DoubleVector.fromArray(SPECIES, out, at))
            .intoArray(out, at);
      }
    }
  }
}
