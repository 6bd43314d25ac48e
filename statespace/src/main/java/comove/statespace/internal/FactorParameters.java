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
 * @param errorCovariance if some series are {@linkplain Measurement.Kind#CORRELATED correlated},
 *     their errors' covariance, with a row and a column for every series
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of workspace arrays; never compared
public record FactorParameters(
    Dynamics dynamics,
    double[] loadings,
    double[] ar,
    double[] variance,
    @Nullable Signal signal,
    Means means,
    Volatility volatility,
    double @Nullable [] errorCovariance) {

  public FactorParameters(Dynamics dynamics, double[] loadings, double[] ar, double[] variance) {
    this(dynamics, loadings, ar, variance, null);
  }

  public FactorParameters(
      Dynamics dynamics,
      double[] loadings,
      double[] ar,
      double[] variance,
      @Nullable Signal signal) {
    this(dynamics, loadings, ar, variance, signal, Means.ZERO, Volatility.CONSTANT, null);
  }

  public FactorParameters with(Means other) {
    return new FactorParameters(
        dynamics, loadings, ar, variance, signal, other, volatility, errorCovariance);
  }

  public FactorParameters with(Volatility other) {
    return new FactorParameters(
        dynamics, loadings, ar, variance, signal, means, other, errorCovariance);
  }

  public FactorParameters withErrorCovariance(double[] other) {
    return new FactorParameters(dynamics, loadings, ar, variance, signal, means, volatility, other);
  }

  /**
   * An instrument {@code m[t] = direction' u[t] + noise}.
   *
   * @param values one for each sample period, NaN where missing and in the path's first p periods,
   *     which have no innovation
   */
  public record Signal(double[] direction, double variance, double[] values) {}
}
