package comove.statespace.internal.fits;

import comove.backend.internal.bootstrap.Bootstrap;

/**
 * All that decides a replication of a whole fit, except its number.
 *
 * @param original the fit that is replicated. Its panel gives the missing pattern, which every
 *     replication shares, and its start both generates the series and starts their fits.
 * @param factors draws the T periods of the factors, and has the seed, the instrument, the bias,
 *     the shock and the horizon; what it says of least squares is ignored
 */
public record DrawnFits(FitProblem original, Bootstrap factors, Errors errors, Basis basis) {
  public DrawnFits {
    if (factors.variables() != original.shape().factors()
        || factors.lags() != original.shape().lags()
        || factors.periods() != original.panel().periods()) {
      throw new IllegalArgumentException("the bootstrap does not draw the factors of this fit");
    }
  }
}
