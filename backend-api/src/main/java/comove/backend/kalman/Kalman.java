package comove.backend.kalman;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Rows;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/**
 * The Kalman filter and smoother of any {@link StateSpace} with missing data, and their results.
 *
 * <p>The model and the data go to the backend first and the results come back last: the loops over
 * time transfer and allocate no matrix. Periods count from 0. Reading an output that the run did
 * not keep is an {@link IllegalStateException}.
 */
public final class Kalman {
  /** What a run can keep for each period t. Asking for less saves time and memory. */
  public enum Output {
    /** The mean of x[t], given the data up to t. */
    FILTERED_MEANS,
    /** The covariance of x[t], given the data up to t. */
    FILTERED_COVARIANCES,
    /** The mean of x[t], given all the data. */
    SMOOTHED_MEANS,
    /** The covariance of x[t], given all the data. */
    SMOOTHED_COVARIANCES,
    /** Cov(x[t+1], x[t]), given all the data. The last period has none. */
    LAG_ONE_COVARIANCES
  }

  private final int states;
  private final double[] contributions;
  private final Map<Output, double[][]> stored = new EnumMap<>(Output.class);

  /** {@link #run(Compute, StateSpace, double[][], Output...) Runs} for the filtered moments. */
  public static Kalman filter(Compute compute, StateSpace model, double[][] data) {
    return run(compute, model, data, Output.FILTERED_MEANS, Output.FILTERED_COVARIANCES);
  }

  /** {@link #run(Compute, StateSpace, double[][], Output...) Runs} for every output. */
  public static Kalman smooth(Compute compute, StateSpace model, double[][] data) {
    return run(compute, model, data, Output.values());
  }

  /**
   * Runs the filter, and as much of the smoother as the outputs need, on the backend that {@code
   * compute} chooses for this size. With no output it gives the likelihood alone.
   *
   * @param data [period][series], with NaN for what is missing; not changed. Rows of NaN at the end
   *     give forecasts.
   * @throws NumericalException if the model determines an observation exactly, or overflows
   */
  public static Kalman run(Compute compute, StateSpace model, double[][] data, Output... outputs) {
    Workload workload = workload(model, data.length);
    return run(Selection.select(compute, workload).backend(), model, data, outputs);
  }

  /** The same on a given backend. */
  public static Kalman run(Backend backend, StateSpace model, double[][] data, Output... outputs) {
    Set<Output> wanted = EnumSet.noneOf(Output.class);
    wanted.addAll(Arrays.asList(outputs));
    Observations observations = new Observations(model, data);
    try (Scope scope = backend.open()) {
      var recursions = new Recursions(scope, model, observations, wanted, /* keepFactors= */ false);
      return new Kalman(model.states(), recursions, wanted);
    } catch (NumericalException e) {
      throw explained(e);
    }
  }

  static NumericalException explained(NumericalException cause) {
    NumericalException explained =
        new NumericalException(
            "the Kalman filter broke down ("
                + cause.getMessage()
                + "): the state explodes, or a series without noise is implied by other data");
    explained.initCause(cause);
    return explained;
  }

  /** The size of one run of a constant model that stores everything, for choosing a backend. */
  public static Workload workload(int states, int series, int periods) {
    double m = states;
    double p = series;
    double flops = 14 * m * m * m + 14 * p * m * m + 4 * p * p * m + p * p * p / 3;
    double tapes =
        Tape.values(periods, m)
            + 3 * Tape.values(periods, m * m)
            + Tape.values(periods, p * (2 * m + 1));
    double values = tapes + 3 * p * periods + 5 * (m + p + 1) * (m + p + 1);
    return new Workload(Kalman.class, periods * flops, (long) (Double.BYTES * values))
        .withBreadth(flops);
  }

  /** The same for a model whose equations may change with the period. */
  static Workload workload(StateSpace model, int periods) {
    Workload constant = workload(model.states(), model.series(), periods);
    return constant.withBytes(() -> constant.bytes() + Double.BYTES * ResidentModel.values(model));
  }

  private Kalman(int states, Recursions recursions, Set<Output> wanted) {
    this.states = states;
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

  /** The log-density of each period's values, given the earlier ones. */
  public double[] logLikelihoods() {
    return contributions.clone();
  }

  /** [period][state]: the mean of each period's state, given the data up to then. */
  public double[][] filteredMeans() {
    return Rows.copy(get(Output.FILTERED_MEANS));
  }

  /** [period][state]: the mean of each period's state, given all the data. */
  public double[][] smoothedMeans() {
    return Rows.copy(get(Output.SMOOTHED_MEANS));
  }

  /** The covariance of one period's state, given the data up to then. */
  public double[][] filteredCovariance(int period) {
    return matrix(Output.FILTERED_COVARIANCES, period);
  }

  /** The covariance of one period's state, given all the data. */
  public double[][] smoothedCovariance(int period) {
    return matrix(Output.SMOOTHED_COVARIANCES, period);
  }

  /** The covariance of the next period's state, by row, with this one's, given all the data. */
  public double[][] lagOneCovariance(int period) {
    return matrix(Output.LAG_ONE_COVARIANCES, period);
  }

  private double[][] matrix(Output output, int period) {
    double[][] all = get(output);
    if (period < 0 || period >= all.length) {
      throw new IllegalArgumentException(
          "%s has %d periods, counted from 0, and none is %d"
              .formatted(output, all.length, period));
    }
    return Rows.of(all[period], states);
  }

  /**
   * A whole output: a vector or a row-major matrix for each period. Since it can be large, this
   * alone gives the result's own arrays and no copy.
   */
  public double[][] get(Output output) {
    double[][] values = stored.get(output);
    if (values == null) {
      throw new IllegalStateException(output + " was not asked for");
    }
    return values;
  }
}
