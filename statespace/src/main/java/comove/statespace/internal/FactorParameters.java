package comove.statespace.internal;

import org.jspecify.annotations.Nullable;

/**
 * The parameters of one pass. Arrays are shared, never copied and never modified.
 *
 * @param dynamics the VAR and the distribution of its first periods
 * @param loadings d for each series, the newest lag first; ignored for a series that is a factor
 * @param ar α for each series, inside (−1, 1)
 * @param variance σ² for each series, positive
 * @param signal a further measurement of the VAR's innovations, if there is one
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of workspace arrays; never compared
public record FactorParameters(
    Dynamics dynamics, double[] loadings, double[] ar, double[] variance, @Nullable Signal signal) {

  public FactorParameters(Dynamics dynamics, double[] loadings, double[] ar, double[] variance) {
    this(dynamics, loadings, ar, variance, null);
  }

  /**
   * An instrument {@code m[t] = direction' u[t] + noise}.
   *
   * @param values one for each sample period, NaN where missing and in the path's first p periods,
   *     which have no innovation
   */
  public record Signal(double[] direction, double variance, double[] values) {}
}
