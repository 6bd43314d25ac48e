package comove.backend.internal.conformance;

/** A Gaussian vector that is conditioned on its own entries, one at a time, by the definition. */
final class ConditionedGaussian {
  private Dense mean;
  private Dense covariance;

  /** The vector {@code mean + weights × independent standard normals}. */
  ConditionedGaussian(Dense mean, Dense weights) {
    this.mean = mean;
    covariance = weights.gram();
  }

  /** Conditions on the value of one entry, and returns its log-density. */
  double observe(int entry, double value) {
    double variance = covariance.get(entry, entry);
    double surprise = value - mean.get(entry, 0);
    Dense column = covariance.block(0, entry, covariance.rows, 1);
    mean = mean.plus(surprise / variance, column);
    covariance = covariance.plus(-1 / variance, column.gram());
    return -0.5 * (Math.log(2 * Math.PI * variance) + surprise * surprise / variance);
  }

  double[] mean(int first, int size) {
    return mean.block(first, 0, size, 1).values;
  }

  double[] covariance(int firstRow, int firstColumn, int size) {
    return covariance.block(firstRow, firstColumn, size, size).values;
  }
}
