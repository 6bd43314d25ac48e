package comove.statespace.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;

/**
 * A VAR with the distribution of its first p periods. Arrays are row-major and must not be
 * modified. A <em>state</em> stacks p periods of the factors, the newest first.
 */
public final class Dynamics {
  private final int factors;
  private final int lags;
  private final double[] intercept;
  private final double[] transition;
  private final Gaussian innovation;
  private final Gaussian initial;
  private final boolean stationary;

  /** A normal distribution with the forms of its covariance that a likelihood needs. */
  @SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
  public record Gaussian(
      double[] mean,
      double[] covariance,
      double[] factor,
      double[] precision,
      double logDeterminant) {
    static Gaussian of(double[] mean, double[] covariance, String what) {
      double[] factor = covariance.clone();
      double logDeterminant = Cholesky.factor(factor, mean.length, what);
      return new Gaussian(
          mean, covariance, factor, Cholesky.inverse(factor, mean.length), logDeterminant);
    }
  }

  /**
   * A VAR that may have unit roots.
   *
   * @param transition k × kp: {@code [A₁ … Aₚ]}
   * @throws NumericalException if a covariance is not positive definite
   */
  public Dynamics(
      double[] intercept,
      double[] transition,
      double[] covariance,
      double[] initialMean,
      double[] initialCovariance) {
    this(intercept, transition, covariance, initialMean, initialCovariance, false);
  }

  private Dynamics(
      double[] intercept,
      double[] transition,
      double[] covariance,
      double[] initialMean,
      double[] initialCovariance,
      boolean stationary) {
    this.stationary = stationary;
    this.factors = intercept.length;
    this.lags = initialMean.length / factors;
    this.intercept = intercept;
    this.transition = transition;
    this.innovation = Gaussian.of(new double[factors], covariance, "the innovation covariance");
    this.initial = Gaussian.of(initialMean, initialCovariance, "the initial covariance");
  }

  /**
   * A VAR with mean zero that starts from its stationary distribution.
   *
   * @throws NumericalException if there is none
   */
  public static Dynamics stationary(
      Kernels kernels, int factors, double[] transition, double[] covariance) {
    int size = transition.length / factors;
    double[] noise = new double[size * size];
    for (int a = 0; a < Math.min(factors, size); a++) {
      System.arraycopy(covariance, a * factors, noise, a * size, factors);
    }
    double[] stationary = Lyapunov.solve(kernels, size, companion(factors, transition), noise);
    return new Dynamics(
        new double[factors], transition, covariance, new double[size], stationary, true);
  }

  /** The kp × kp matrix that advances a state. */
  public static double[] companion(int factors, double[] transition) {
    int size = transition.length / factors;
    double[] companion = new double[size * size];
    System.arraycopy(transition, 0, companion, 0, transition.length);
    for (int a = factors; a < size; a++) {
      companion[a * size + a - factors] = 1;
    }
    return companion;
  }

  public int factors() {
    return factors;
  }

  public int lags() {
    return lags;
  }

  /** Whether the VAR has mean zero and starts from its stationary distribution. */
  public boolean isStationary() {
    return stationary;
  }

  public double[] intercept() {
    return intercept;
  }

  /** k × kp: {@code [A₁ … Aₚ]}. */
  public double[] transition() {
    return transition;
  }

  public Gaussian innovation() {
    return innovation;
  }

  /** The distribution of the state made of the path's first p periods. */
  public Gaussian initial() {
    return initial;
  }
}
