package comove.alternating.internal;

/** One row of the paper's Q: {@code value = Σ weights[l] x[period − l]}, in standardised units. */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Observation(int period, double value, double[] weights) {
  /** The first period of the window, which may lie before the sample. */
  int first() {
    return period - weights.length + 1;
  }
}
