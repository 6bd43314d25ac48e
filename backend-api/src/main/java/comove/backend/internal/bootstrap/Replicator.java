package comove.backend.internal.bootstrap;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;

/**
 * The bootstrap workload of a backend. Safe to share between threads.
 *
 * <p>A replication's bits depend on the problem and its number alone, never on the range, lane or
 * thread that computes it. An interrupted call throws {@link
 * java.util.concurrent.CancellationException}.
 */
public interface Replicator {
  /** A backend's own replicator, or else the host's. */
  static Replicator of(Backend backend) {
    return backend
        .extension(Replicator.class)
        .orElseGet(() -> new HostReplicator(Kernels.of(backend), Workers.of(backend)));
  }

  /**
   * Runs replications {@code first} to {@code first + count - 1}.
   *
   * @param estimates whether to keep each one's coefficients and innovation covariance
   */
  Replications replicate(
      Bootstrap problem, int first, int count, boolean estimates, Progress progress);

  /**
   * Projects responses from any source onto series, and takes their quantiles.
   *
   * @throws comove.backend.NumericalException if the request keeps no replication
   */
  Bands bands(Replications replications, BandRequest request, Progress progress);

  /** The bands of a range of replications. A device overrides this to return only quantiles. */
  default Bands bands(
      Bootstrap problem, int first, int count, BandRequest request, Progress progress) {
    request.checkVariables(problem.variables());
    return bands(
        replicate(problem, first, count, /* estimates= */ false, progress), request, progress);
  }

  /** The mean coefficients of a range of replications, explosive ones included. */
  default MeanCoefficients meanCoefficients(
      Bootstrap problem, int first, int count, Progress progress) {
    return MeanCoefficients.of(this, problem, first, count, progress);
  }

  /** Throws unless the range has replications and their numbers are from 0 to 2^31 - 1. */
  static void checkRange(int first, int count) {
    Checks.require(
        first >= 0 && count > 0 && count - 1 <= Integer.MAX_VALUE - first,
        "cannot run " + count + " replications from number " + first);
  }
}
