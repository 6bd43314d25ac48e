package comove.alternating.internal;

/**
 * One row of the paper's Q: {@code value = Σ weights[l] x[period − l]}, in standardised units. Its
 * window overlaps those of its two neighbours at most.
 */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Observation(int period, double value, double[] weights) {
  /** The first period of the window, which may lie before the sample. */
  int first() {
    return period - weights.length + 1;
  }

  /** The inner product of this row of Q and an earlier one. */
  double overlap(Observation earlier) {
    double sum = 0;
    for (int t = Math.max(first(), earlier.first()); t <= earlier.period; t++) {
      sum += weights[period - t] * earlier.weights[earlier.period - t];
    }
    return sum;
  }
}
