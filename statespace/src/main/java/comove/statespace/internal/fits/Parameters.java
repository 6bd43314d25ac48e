package comove.statespace.internal.fits;

import comove.backend.internal.Kernels;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Means;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The parameters of a fit, as bare numbers. A series that is a factor has a loading of 1 on it and
 * zeros for all else, and keeps them.
 *
 * @param transition k × kp: {@code [A₁ … Aₚ]}
 * @param covariance k × k: Q, both triangles
 * @param loadings N × d, the newest lag first
 * @param ar α for each series; zeros unless the shape is autoregressive
 * @param variance σ² for each series
 * @param means μ for each series
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Parameters(
    double[] transition,
    double[] covariance,
    double[] loadings,
    double[] ar,
    double[] variance,
    double[] means)
    implements Serializable {
  /** The least σ², as a share of its series' variance. */
  public static final double VARIANCE_FLOOR = 1e-4;

  /** The parameters of a fit that failed. */
  public static final Parameters NONE =
      new Parameters(
          new double[0], new double[0], new double[0], new double[0], new double[0], new double[0]);

  /** The numbers of a smoother's parameters. */
  public static Parameters of(FactorParameters from) {
    return new Parameters(
        from.dynamics().transition(),
        from.dynamics().innovation().covariance(),
        from.loadings(),
        from.ar(),
        from.variance(),
        IntStream.range(0, from.ar().length).mapToDouble(from.means()::level).toArray());
  }

  /**
   * These parameters as a smoother takes them.
   *
   * @throws comove.backend.NumericalException if the VAR is not stationary
   */
  public FactorParameters forSmoother(Kernels kernels) {
    int k = (int) Math.round(Math.sqrt(covariance.length));
    FactorParameters plain =
        new FactorParameters(
            Dynamics.stationary(kernels, k, transition, covariance), loadings, ar, variance);
    return Arrays.stream(means).allMatch(x -> x == 0) ? plain : plain.with(new Means(means, null));
  }

  public Parameters withMeans(double[] others) {
    return new Parameters(transition, covariance, loadings, ar, variance, others);
  }
}
