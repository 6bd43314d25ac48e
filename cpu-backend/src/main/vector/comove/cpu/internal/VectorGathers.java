package comove.cpu.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Weighted sums of scattered rows, a few vectors wide, written as {@link VectorKernels} explains.
 */
final class VectorGathers {
  private static final VectorSpecies<Double> SPECIES = VectorKernels.SPECIES;
  private static final int V = SPECIES.length();

  private VectorGathers() {}

  static void seven(
      int first, int end, double[] weights, int[] rows, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector sum0 = DoubleVector.fromArray(SPECIES, y, yAt);
    DoubleVector sum1 = DoubleVector.fromArray(SPECIES, y, yAt + V);
    DoubleVector sum2 = DoubleVector.fromArray(SPECIES, y, yAt + 2 * V);
    DoubleVector sum3 = DoubleVector.fromArray(SPECIES, y, yAt + 3 * V);
    DoubleVector sum4 = DoubleVector.fromArray(SPECIES, y, yAt + 4 * V);
    DoubleVector sum5 = DoubleVector.fromArray(SPECIES, y, yAt + 5 * V);
    DoubleVector sum6 = DoubleVector.fromArray(SPECIES, y, yAt + 6 * V);
    for (int s = first; s < end; s++) {
      DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[s]);
      int at = rows[s] + xAt;
      sum0 = DoubleVector.fromArray(SPECIES, x, at).fma(weight, sum0);
      sum1 = DoubleVector.fromArray(SPECIES, x, at + V).fma(weight, sum1);
      sum2 = DoubleVector.fromArray(SPECIES, x, at + 2 * V).fma(weight, sum2);
      sum3 = DoubleVector.fromArray(SPECIES, x, at + 3 * V).fma(weight, sum3);
      sum4 = DoubleVector.fromArray(SPECIES, x, at + 4 * V).fma(weight, sum4);
      sum5 = DoubleVector.fromArray(SPECIES, x, at + 5 * V).fma(weight, sum5);
      sum6 = DoubleVector.fromArray(SPECIES, x, at + 6 * V).fma(weight, sum6);
    }
    sum0.intoArray(y, yAt);
    sum1.intoArray(y, yAt + V);
    sum2.intoArray(y, yAt + 2 * V);
    sum3.intoArray(y, yAt + 3 * V);
    sum4.intoArray(y, yAt + 4 * V);
    sum5.intoArray(y, yAt + 5 * V);
    sum6.intoArray(y, yAt + 6 * V);
  }

  static void two(
      int first, int end, double[] weights, int[] rows, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector sum0 = DoubleVector.fromArray(SPECIES, y, yAt);
    DoubleVector sum1 = DoubleVector.fromArray(SPECIES, y, yAt + V);
    for (int s = first; s < end; s++) {
      DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[s]);
      int at = rows[s] + xAt;
      sum0 = DoubleVector.fromArray(SPECIES, x, at).fma(weight, sum0);
      sum1 = DoubleVector.fromArray(SPECIES, x, at + V).fma(weight, sum1);
    }
    sum0.intoArray(y, yAt);
    sum1.intoArray(y, yAt + V);
  }

  /** Two vectors of each of six sums. */
  static void products(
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
