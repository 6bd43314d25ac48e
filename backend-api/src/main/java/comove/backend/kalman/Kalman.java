package comove.backend.kalman;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.Workload;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/**
 * The Kalman filter and smoother of any {@link StateSpace} with missing data, and their results.
 *
 * <p>The model and the data go to the backend first and the results come back last: the loops over
 * time transfer and allocate no matrix.
 */
public final class Kalman {
  /** What can be stored: for each period t, a vector or a row-major matrix. */
  public enum Output {
    /** The mean of x[t], given the data up to t. */
    FILTERED_MEANS,
    FILTERED_COVARIANCES,
    /** The mean of x[t], given all the data. */
    SMOOTHED_MEANS,
    SMOOTHED_COVARIANCES,
    /** Cov(x[t+1], x[t]), given all the data. The last period has none. */
    LAG_ONE_COVARIANCES
  }

  private final double[] contributions;
  private final Map<Output, double[][]> stored = new EnumMap<>(Output.class);

  /**
   * Runs the filter, and as much of the smoother as the outputs need.
   *
   * @param data one row for each period, with NaN for what is missing
   * @throws NumericalException if the model determines an observation exactly, or overflows
   */
  public static Kalman run(Backend backend, StateSpace model, double[][] data, Output... outputs) {
    if (data.length == 0) {
      throw new IllegalArgumentException("the Kalman filter needs at least one period");
    }
    Set<Output> wanted = EnumSet.noneOf(Output.class);
    wanted.addAll(Arrays.asList(outputs));
    Observations observations = new Observations(model, data);
    try (Scope scope = backend.open()) {
      return new Kalman(new Recursions(scope, model, observations, wanted), wanted);
    } catch (NumericalException e) {
      NumericalException explained =
          new NumericalException(
              "the Kalman filter broke down ("
                  + e.getMessage()
                  + "): the state explodes, or a series without noise is implied by other data");
      explained.initCause(e);
      throw explained;
    }
  }

  /** The size of one run that stores everything, for choosing a backend. */
  public static Workload workload(int states, int series, int periods) {
    double m = states;
    double p = series;
    double flops = 14 * m * m * m + 14 * p * m * m + 4 * p * p * m + p * p * p / 3;
    double values = periods * (3 * m * m + 2 * p * m + 3 * p) + 4 * p * p + 8 * m * m;
    return new Workload(Kalman.class, periods * flops, (long) (Double.BYTES * values));
  }

  private Kalman(Recursions recursions, Set<Output> wanted) {
    recursions.filter();
    contributions = recursions.logLikelihoods();
    // The smoother overwrites the filtered moments.
    if (wanted.contains(Output.FILTERED_MEANS)) {
      store(Output.FILTERED_MEANS, recursions.means.download(/* last= */ false));
    }
    if (wanted.contains(Output.FILTERED_COVARIANCES)) {
      store(
          Output.FILTERED_COVARIANCES, recursions.covariances.downloadSymmetric(/* last= */ false));
    }
    recursions.smooth();
    if (wanted.contains(Output.SMOOTHED_MEANS)) {
      store(Output.SMOOTHED_MEANS, recursions.means.download(/* last= */ true));
    }
    if (wanted.contains(Output.SMOOTHED_COVARIANCES)) {
      store(
          Output.SMOOTHED_COVARIANCES, recursions.covariances.downloadSymmetric(/* last= */ true));
    }
    if (wanted.contains(Output.LAG_ONE_COVARIANCES)) {
      double[][] lagged = recursions.lagged.download(/* last= */ true);
      store(Output.LAG_ONE_COVARIANCES, Arrays.copyOf(lagged, lagged.length - 1));
    }
    if (!Double.isFinite(logLikelihood())) {
      throw new NumericalException("the log-likelihood is " + logLikelihood());
    }
  }

  private void store(Output output, double[][] periods) {
    // An overflow carries forwards in the filter and backwards in the smoother, so it shows at an
    // end.
    for (int t = 0; t < periods.length; t += Math.max(1, periods.length - 1)) {
      if (!Arrays.stream(periods[t]).allMatch(Double::isFinite)) {
        throw new NumericalException("the moments overflow");
      }
    }
    stored.put(output, periods);
  }

  /** The exact Gaussian log-likelihood of the observed values. */
  public double logLikelihood() {
    return Arrays.stream(contributions).sum();
  }

  /** The log-density of each period's values, given the earlier ones. Not a copy. */
  public double[] logLikelihoods() {
    return contributions;
  }

  /** An output that was asked for, by period. Not a copy. */
  public double[][] get(Output output) {
    double[][] values = stored.get(output);
    if (values == null) {
      throw new IllegalStateException(output + " was not asked for");
    }
    return values;
  }
}
