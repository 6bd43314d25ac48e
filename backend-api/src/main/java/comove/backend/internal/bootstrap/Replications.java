package comove.backend.internal.bootstrap;

import static comove.backend.internal.bootstrap.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The responses of a VAR's variables in a run of replications, or of draws from anywhere else.
 * Replications are indexed from 0, whatever their numbers were.
 */
public final class Replications implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int horizon;
  private final int variables;
  private final double[] responses;
  private final Status[] status;
  private final double @Nullable [] coefficients;
  private final double @Nullable [] covariances;

  private Replications(
      int horizon,
      int variables,
      double[] responses,
      Status[] status,
      double @Nullable [] coefficients,
      double @Nullable [] covariances) {
    this.horizon = horizon;
    this.variables = variables;
    this.responses = responses;
    this.status = status;
    this.coefficients = coefficients;
    this.covariances = covariances;
  }

  /**
   * Takes over the arrays, without copying them. A replication with a response that is not finite
   * becomes {@link Status#FAILED}, and every response of a failed one becomes NaN.
   *
   * @param responses [horizon][variable][replication], flat, for horizons 0 to {@code horizon}
   */
  public static Replications of(int horizon, int variables, double[] responses, Status[] status) {
    int count = status.length;
    require(horizon >= 0 && variables > 0 && count > 0, "there are no responses");
    require(
        responses.length == length(horizon, variables, count),
        "the responses must be " + (horizon + 1) + " by " + variables + " by " + count);
    for (int row = 0; row < responses.length; row += count) {
      for (int r = 0; r < count; r++) {
        if (!Double.isFinite(responses[row + r])) {
          status[r] = Status.FAILED;
        }
      }
    }
    for (int r = 0; r < count; r++) {
      for (int row = 0; status[r] == Status.FAILED && row < responses.length; row += count) {
        responses[row + r] = Double.NaN;
      }
    }
    return new Replications(horizon, variables, responses, status, null, null);
  }

  /** The length of the flat responses, if an array can hold them. */
  public static int length(int horizon, int variables, int count) {
    return Checks.length("the responses", (horizon + 1L) * variables * count);
  }

  /**
   * These responses with their estimates, whose arrays are taken over.
   *
   * @param coefficients [replication][equation][regressor], flat
   * @param covariances [replication][variable][variable], flat
   */
  public Replications withEstimates(double[] coefficients, double[] covariances) {
    require(
        coefficients.length % (count() * variables) == 0
            && covariances.length == (long) count() * variables * variables,
        "the estimates are not those of " + count() + " replications");
    return new Replications(horizon, variables, responses, status, coefficients, covariances);
  }

  /** Runs of one problem, end to end. Estimates are kept if all have them. */
  public static Replications join(List<Replications> parts) {
    require(!parts.isEmpty(), "there are no replications to join");
    int horizon = parts.get(0).horizon;
    int k = parts.get(0).variables;
    Status[] status =
        parts.stream().flatMap(part -> Arrays.stream(part.status)).toArray(Status[]::new);
    double[] responses = new double[length(horizon, k, status.length)];
    int at = 0;
    for (Replications part : parts) {
      require(part.horizon == horizon && part.variables == k, "the replications differ in shape");
      int count = part.count();
      for (int row = 0; row < (horizon + 1) * k; row++) {
        System.arraycopy(part.responses, row * count, responses, row * status.length + at, count);
      }
      at += count;
    }
    Replications joined = new Replications(horizon, k, responses, status, null, null);
    if (parts.stream().anyMatch(part -> part.coefficients == null)) {
      return joined;
    }
    return joined.withEstimates(
        parts.stream().flatMapToDouble(part -> Arrays.stream(kept(part.coefficients))).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(kept(part.covariances))).toArray());
  }

  public int count() {
    return status.length;
  }

  /** The last horizon. */
  public int horizon() {
    return horizon;
  }

  public int variables() {
    return variables;
  }

  /** [horizon][variable][replication], flat. It is not a copy: do not change it. */
  public double[] responses() {
    return responses;
  }

  public double response(int horizon, int variable, int replication) {
    return responses[(horizon * variables + variable) * count() + replication];
  }

  public Status status(int replication) {
    return status[replication];
  }

  int[] keptBy(BandRequest request) {
    return request.kept(status);
  }

  public Tally tally() {
    return Tally.of(status);
  }

  /** The coefficients behind the responses, after any correction; meaningless if it failed. */
  public double[] coefficients(int replication) {
    return slice(kept(coefficients), replication);
  }

  /** The innovation covariance, k × k; meaningless if the replication failed. */
  public double[] covariance(int replication) {
    return slice(kept(covariances), replication);
  }

  private double[] slice(double[] all, int replication) {
    int size = all.length / count();
    return Arrays.copyOfRange(all, replication * size, (replication + 1) * size);
  }

  private static double[] kept(double @Nullable [] estimates) {
    if (estimates == null) {
      throw new IllegalStateException("these replications were run without their estimates");
    }
    return estimates;
  }
}
