package comove.cpu.internal;

import comove.backend.internal.PanelKernels;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The loops for large panels on the Vector API, written as {@link VectorKernels} explains. */
final class VectorPanelKernels implements PanelKernels {
  private static final VectorSpecies<Double> SPECIES = VectorKernels.SPECIES;
  private static final int V = SPECIES.length();

  @Override
  public void residuals(
      int n, int depth, double[][] x, double[] a, double[] b, int row, double[] out) {
    if (n < 2 * V) {
      PanelKernels.super.residuals(n, depth, x, a, b, row, out);
      return;
    }
    for (int j = 0; j < n; j += 2 * V) {
      // The last block overlaps the one before it.
      residualBlock(Math.min(j, n - 2 * V), depth, x, a, b, row, out);
    }
  }

  private static void residualBlock(
      int j, int depth, double[][] x, double[] a, double[] b, int row, double[] out) {
    DoubleVector left0 = DoubleVector.zero(SPECIES);
    DoubleVector right0 = DoubleVector.zero(SPECIES);
    DoubleVector left1 = DoubleVector.zero(SPECIES);
    DoubleVector right1 = DoubleVector.zero(SPECIES);
    DoubleVector left2 = DoubleVector.zero(SPECIES);
    DoubleVector right2 = DoubleVector.zero(SPECIES);
    DoubleVector left3 = DoubleVector.zero(SPECIES);
    DoubleVector right3 = DoubleVector.zero(SPECIES);
    for (int d = 0, at = j; d < depth; d++, at += row) {
      DoubleVector left = DoubleVector.fromArray(SPECIES, b, at);
      DoubleVector right = DoubleVector.fromArray(SPECIES, b, at + V);
      DoubleVector a0 = DoubleVector.broadcast(SPECIES, a[d]);
      left0 = a0.fma(left, left0);
      right0 = a0.fma(right, right0);
      DoubleVector a1 = DoubleVector.broadcast(SPECIES, a[d + depth]);
      left1 = a1.fma(left, left1);
      right1 = a1.fma(right, right1);
      DoubleVector a2 = DoubleVector.broadcast(SPECIES, a[d + 2 * depth]);
      left2 = a2.fma(left, left2);
      right2 = a2.fma(right, right2);
      DoubleVector a3 = DoubleVector.broadcast(SPECIES, a[d + 3 * depth]);
      left3 = a3.fma(left, left3);
      right3 = a3.fma(right, right3);
    }
    DoubleVector.fromArray(SPECIES, x[0], j).sub(left0).intoArray(out, j);
    DoubleVector.fromArray(SPECIES, x[0], j + V).sub(right0).intoArray(out, j + V);
    DoubleVector.fromArray(SPECIES, x[1], j).sub(left1).intoArray(out, j + row);
    DoubleVector.fromArray(SPECIES, x[1], j + V).sub(right1).intoArray(out, j + V + row);
    DoubleVector.fromArray(SPECIES, x[2], j).sub(left2).intoArray(out, j + 2 * row);
    DoubleVector.fromArray(SPECIES, x[2], j + V).sub(right2).intoArray(out, j + V + 2 * row);
    DoubleVector.fromArray(SPECIES, x[3], j).sub(left3).intoArray(out, j + 3 * row);
    DoubleVector.fromArray(SPECIES, x[3], j + V).sub(right3).intoArray(out, j + V + 3 * row);
  }

  @Override
  public double differenceSquares(int n, double rho, int lag, double[] x, int at) {
    DoubleVector before = DoubleVector.broadcast(SPECIES, -rho);
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector left = DoubleVector.zero(SPECIES);
    DoubleVector right = DoubleVector.zero(SPECIES);
    int j = at;
    for (; j + 2 * V <= at + n; j += 2 * V) {
      DoubleVector first =
          DoubleVector.fromArray(SPECIES, x, j - lag)
              .fma(before, DoubleVector.fromArray(SPECIES, x, j));
      DoubleVector second =
          DoubleVector.fromArray(SPECIES, x, j + V - lag)
              .fma(before, DoubleVector.fromArray(SPECIES, x, j + V));
      first = zero.blend(first, first.eq(first));
      second = zero.blend(second, second.eq(second));
      left = first.fma(first, left);
      right = second.fma(second, right);
    }
    // reduceLanes adds in one order when interpreted and in another when compiled.
    double[] lanes = new double[V];
    left.add(right).intoArray(lanes, 0);
    double sum = PanelKernels.super.differenceSquares(at + n - j, rho, lag, x, j);
    for (double lane : lanes) {
      sum += lane;
    }
    return sum;
  }

  @Override
  public void whiten(int n, double[][] x, double[] rho, int lag, double[] out, int at, int row) {
    int end = 1 + Math.max(0, n - 2) / V * V;
    double[] x0 = x[0];
    double[] x1 = x[1];
    double[] x2 = x[2];
    double[] x3 = x[3];
    DoubleVector rho0 = DoubleVector.broadcast(SPECIES, -rho[0]);
    DoubleVector rho1 = DoubleVector.broadcast(SPECIES, -rho[1]);
    DoubleVector rho2 = DoubleVector.broadcast(SPECIES, -rho[2]);
    DoubleVector rho3 = DoubleVector.broadcast(SPECIES, -rho[3]);
    DoubleVector zero = DoubleVector.zero(SPECIES);
    for (int j = 1; j < end; j += V) {
      DoubleVector now0 =
          DoubleVector.fromArray(SPECIES, x0, j - lag)
              .fma(rho0, DoubleVector.fromArray(SPECIES, x0, j));
      DoubleVector next0 =
          DoubleVector.fromArray(SPECIES, x0, j + 1 - lag)
              .fma(rho0, DoubleVector.fromArray(SPECIES, x0, j + 1));
      zero.blend(next0, next0.eq(next0))
          .fma(rho0, zero.blend(now0, now0.eq(now0)))
          .intoArray(out, at + j);
      DoubleVector now1 =
          DoubleVector.fromArray(SPECIES, x1, j - lag)
              .fma(rho1, DoubleVector.fromArray(SPECIES, x1, j));
      DoubleVector next1 =
          DoubleVector.fromArray(SPECIES, x1, j + 1 - lag)
              .fma(rho1, DoubleVector.fromArray(SPECIES, x1, j + 1));
      zero.blend(next1, next1.eq(next1))
          .fma(rho1, zero.blend(now1, now1.eq(now1)))
          .intoArray(out, at + j + row);
      DoubleVector now2 =
          DoubleVector.fromArray(SPECIES, x2, j - lag)
              .fma(rho2, DoubleVector.fromArray(SPECIES, x2, j));
      DoubleVector next2 =
          DoubleVector.fromArray(SPECIES, x2, j + 1 - lag)
              .fma(rho2, DoubleVector.fromArray(SPECIES, x2, j + 1));
      zero.blend(next2, next2.eq(next2))
          .fma(rho2, zero.blend(now2, now2.eq(now2)))
          .intoArray(out, at + j + 2 * row);
      DoubleVector now3 =
          DoubleVector.fromArray(SPECIES, x3, j - lag)
              .fma(rho3, DoubleVector.fromArray(SPECIES, x3, j));
      DoubleVector next3 =
          DoubleVector.fromArray(SPECIES, x3, j + 1 - lag)
              .fma(rho3, DoubleVector.fromArray(SPECIES, x3, j + 1));
      zero.blend(next3, next3.eq(next3))
          .fma(rho3, zero.blend(now3, now3.eq(now3)))
          .intoArray(out, at + j + 3 * row);
    }
    for (int m = 0; m < ROWS; m++) {
      PanelKernels.whiten(0, 1, n, x[m], rho[m], lag, out, at + m * row);
      PanelKernels.whiten(end, n, n, x[m], rho[m], lag, out, at + m * row);
    }
  }

  @Override
  public void gatherProducts(
      int n, int first, int end, int[] places, double[] weights, double[] x, double[] y, int yRow) {
    for (int j = 0; j < n; j += 2 * V) {
      gatherBlock(j, first, end, places, weights, x, y, yRow);
    }
  }

  private static void gatherBlock(
      int j, int first, int end, int[] places, double[] weights, double[] x, double[] y, int yRow) {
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
    for (int s = 2 * first; s < 2 * end; s += 2) {
      int at = places[s];
      DoubleVector left = DoubleVector.fromArray(SPECIES, x, places[s + 1] + j);
      DoubleVector right = DoubleVector.fromArray(SPECIES, x, places[s + 1] + j + V);
      DoubleVector a0 = DoubleVector.broadcast(SPECIES, weights[at]);
      left0 = a0.fma(left, left0);
      right0 = a0.fma(right, right0);
      DoubleVector a1 = DoubleVector.broadcast(SPECIES, weights[at + 1]);
      left1 = a1.fma(left, left1);
      right1 = a1.fma(right, right1);
      DoubleVector a2 = DoubleVector.broadcast(SPECIES, weights[at + 2]);
      left2 = a2.fma(left, left2);
      right2 = a2.fma(right, right2);
      DoubleVector a3 = DoubleVector.broadcast(SPECIES, weights[at + 3]);
      left3 = a3.fma(left, left3);
      right3 = a3.fma(right, right3);
      DoubleVector a4 = DoubleVector.broadcast(SPECIES, weights[at + 4]);
      left4 = a4.fma(left, left4);
      right4 = a4.fma(right, right4);
      DoubleVector a5 = DoubleVector.broadcast(SPECIES, weights[at + 5]);
      left5 = a5.fma(left, left5);
      right5 = a5.fma(right, right5);
    }
    int at = j;
    left0.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right0.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
    at += yRow;
    left1.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right1.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
    at += yRow;
    left2.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right2.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
    at += yRow;
    left3.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right3.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
    at += yRow;
    left4.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right4.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
    at += yRow;
    left5.add(DoubleVector.fromArray(SPECIES, y, at)).intoArray(y, at);
    right5.add(DoubleVector.fromArray(SPECIES, y, at + V)).intoArray(y, at + V);
  }
}
