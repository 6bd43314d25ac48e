package comove.statespace.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * An observation without error, {@code Σ weights[j] v[variables[j]] = value}, solved for its pivot:
 * the entry of a period that belongs to no other observation.
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
record Constraint(
    int series, int period, double value, int[] variables, double[] weights, int pivot) {

  /** The constraints of one series, whose values are indexed by path period. */
  static List<Constraint> of(
      int series, double[] values, double[] weights, IntUnaryOperator variable) {
    BitSet observed = observed(values);
    List<Constraint> constraints = new ArrayList<>();
    for (int t = observed.nextSetBit(0); t >= 0; t = observed.nextSetBit(t + 1)) {
      int previous = observed.previousSetBit(t - 1);
      int next = observed.nextSetBit(t + 1);
      int[] variables = new int[weights.length];
      int pivot = -1;
      for (int j = 0; j < weights.length; j++) {
        variables[j] = variable.applyAsInt(t - j);
        boolean own = t - j > previous && (next < 0 || t - j <= next - weights.length);
        if (own && weights[j] != 0 && (pivot < 0 || better(weights, j, pivot))) {
          pivot = j;
        }
      }
      if (pivot < 0) {
        throw new IllegalArgumentException(
            "series " + series + " has an observation whose periods all belong to others too");
      }
      constraints.add(new Constraint(series, t, values[t], variables, weights, pivot));
    }
    return constraints;
  }

  /** The positions that are not NaN. */
  static BitSet observed(double[] values) {
    long[] words = new long[(values.length + 63) / 64];
    for (int t = 0; t < values.length; t++) {
      words[t >> 6] |= (Double.isNaN(values[t]) ? 0L : 1L) << t;
    }
    return BitSet.valueOf(words);
  }

  /** A large weight is the stable pivot; among equals the middle one keeps the band narrowest. */
  private static boolean better(double[] weights, int j, int than) {
    int bySize = Double.compare(Math.abs(weights[j]), Math.abs(weights[than]));
    return bySize != 0 ? bySize > 0 : 2 * j < weights.length;
  }

  int pivotVariable() {
    return variables[pivot];
  }

  double pivotWeight() {
    return weights[pivot];
  }
}
