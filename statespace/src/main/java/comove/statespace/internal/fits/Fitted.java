package comove.statespace.internal.fits;

import java.io.Serializable;

/**
 * The end of a given panel's fit, in the basis of the latent factors that EM left it in.
 *
 * @param parameters the best
 * @param path T × k: the posterior mean of the factors at them, over the sample alone
 * @param trace the best log-likelihood after each iteration, so as long as there were iterations
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Fitted(Ending ending, Parameters parameters, double[] path, double[] trace)
    implements Serializable {
  public static final Fitted FAILED =
      new Fitted(Ending.FAILED, Parameters.NONE, new double[0], new double[0]);
}
