package comove.statespace.internal.fits;

/** How a fit ended. A GPU reports the ordinal. */
public enum Ending {
  CONVERGED,
  /** It reached its limit of iterations. Its results are valid. */
  STOPPED,
  /** It broke down, and has no results. */
  FAILED
}
