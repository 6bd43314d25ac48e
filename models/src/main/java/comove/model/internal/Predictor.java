package comove.model.internal;

import java.util.Optional;
import java.util.SortedMap;

/** Estimates of series given some data, in standardised units, for one thread. */
public interface Predictor extends AutoCloseable {
  /** A conditional mean and variance. */
  record Prediction(double mean, double variance) {}

  /**
   * One estimate.
   *
   * @param period counted from the start of the data; it may lie before or after them
   * @param latent whether the value at the base frequency is wanted, and not what the series
   *     records
   */
  Prediction predict(int series, int period, boolean latent);

  /** The variance of a weighted sum of what a series records in some periods. */
  double variance(int series, SortedMap<Integer, Double> weights);

  /**
   * The posterior predictive draws of what a series records in a period. Those at one index make
   * one path. Only a Bayesian fit has them.
   */
  default Optional<double[]> draws(int series, int period) {
    return Optional.empty();
  }

  /**
   * Quantiles of the posterior predictive distribution of what {@link #predict} estimates, one for
   * each probability. Only a Bayesian fit has them, and then for every series and period.
   */
  default Optional<double[]> quantiles(
      int series, int period, boolean latent, double... probabilities) {
    return Optional.empty();
  }

  /** Whether a series' observations may cover several base periods, whatever its own weights. */
  default boolean aggregated(int series) {
    return false;
  }

  @Override
  void close();
}
