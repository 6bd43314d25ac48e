package comove.statespace.internal.fits;

import java.io.Serializable;

/**
 * The end of a replication: normalised, aligned, and in the original's units.
 *
 * @param logLikelihood the best, of the replication's own standardised panel
 * @param parameters the best, with the transition less any bias
 * @param responses (horizon + 1) × k: the factors' responses to the bootstrap's shock
 */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Replicated(
    Ending ending, int iterations, double logLikelihood, Parameters parameters, double[] responses)
    implements Serializable {
  /** A drawn factor or a response that is not below this in size fails its replication. */
  public static final double OVERFLOW = 1e100;

  public static final Replicated FAILED =
      new Replicated(Ending.FAILED, 0, Double.NaN, Parameters.NONE, new double[0]);
}
