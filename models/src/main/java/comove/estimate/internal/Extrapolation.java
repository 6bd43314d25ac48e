package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.Kernels;
import comove.model.internal.Limits;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Means;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Varadhan and Roland's (2008) SQUAREM step from three successive EM iterates: {@code θ₀ + 2 s r +
 * s² v}, with {@code r = θ₁ − θ₀} and {@code v = θ₂ − 2 θ₁ + θ₀}. A length s of 1 gives θ₂.
 *
 * <p>The coordinates are the loadings, atanh α, log σ², the means, the transition and the Cholesky
 * factor of the innovation covariance. Linear restrictions on loadings and transition thus survive
 * the step, and are imposed again only against the rounding errors that it magnifies.
 */
final class Extrapolation {
  private static final int PER_SERIES = 3;

  private final FactorParameters like;
  private final double[] origin;
  private final double[] slope;
  private final double[] bend;

  Extrapolation(FactorParameters first, FactorParameters second, FactorParameters third) {
    like = third;
    origin = coordinates(first, third);
    slope = coordinates(second, third);
    bend = coordinates(third, third);
    for (int i = 0; i < origin.length; i++) {
      bend[i] = (bend[i] - slope[i]) - (slope[i] - origin[i]);
      slope[i] -= origin[i];
    }
  }

  /**
   * The length {@code |r| / |v|}, rounded to a quarter power of two so that the rounding errors in
   * v do not reach the step: two backends then take the same steps.
   */
  double length(Kernels kernels) {
    double ratio =
        kernels.dot(slope.length, slope, 0, slope, 0) / kernels.dot(bend.length, bend, 0, bend, 0);
    return ratio > 1 ? Math.pow(2, Math.rint(2 * Math.log(ratio) / Math.log(2)) / 4) : 1;
  }

  /**
   * The means that change in the last iterate come after the rest, each by its root mean square.
   */
  private static double[] coordinates(FactorParameters parameters, FactorParameters last) {
    double[] fixed = coordinates(parameters);
    if (last.means().paths() == null) {
      return fixed;
    }
    DoubleStream.Builder all = DoubleStream.builder();
    Arrays.stream(fixed).forEach(all);
    for (int i = 0; i < last.ar().length; i++) {
      double[] shape = last.means().path(i);
      double[] own = parameters.means().path(i);
      for (int t = 0; shape != null && t < shape.length; t++) {
        all.add(own == null ? 0 : own[t] / Math.sqrt(shape.length));
      }
    }
    return all.build().toArray();
  }

  private static double[] coordinates(FactorParameters parameters) {
    double[] transition = parameters.dynamics().transition();
    double[] factor = parameters.dynamics().innovation().factor();
    int n = parameters.ar().length;
    int at = parameters.loadings().length;
    double[] x =
        Arrays.copyOf(
            parameters.loadings(), at + PER_SERIES * n + transition.length + factor.length);
    for (int i = 0; i < n; i++) {
      x[at++] = ErrorFit.angle(parameters.ar()[i]);
      x[at++] = parameters.variance()[i] > 0 ? Math.log(parameters.variance()[i]) : 0;
      x[at++] = parameters.means().level(i);
    }
    System.arraycopy(transition, 0, x, at, transition.length);
    System.arraycopy(factor, 0, x, at + transition.length, factor.length);
    return x;
  }

  /**
   * The parameters at a length, with α and σ² kept inside their bounds.
   *
   * @throws comove.backend.NumericalException if the VAR is not stationary there
   */
  FactorParameters at(double length, Kernels kernels, Estimand estimand) {
    double[] x = new double[origin.length];
    for (int i = 0; i < x.length; i++) {
      x[i] = origin[i] + length * (2 * slope[i] + length * bend[i]);
    }
    int n = like.ar().length;
    int k = like.dynamics().factors();
    int at = like.loadings().length;
    int end = at + PER_SERIES * n + like.dynamics().transition().length + k * k;
    double[] transition = Arrays.copyOfRange(x, at + PER_SERIES * n, end - k * k);
    SimpleMatrix factor = wrap(Arrays.copyOfRange(x, end - k * k, end), k);
    Dynamics dynamics =
        RestrictedVar.exact(
            estimand.dynamics(), kernels, k, transition, flat(factor.mult(factor.transpose())));
    double[] ar = new double[n];
    double[] variance = new double[n];
    double[] levels = new double[n];
    for (int i = 0; i < n; i++) {
      ar[i] = ErrorFit.ar(x[at + PER_SERIES * i]);
      variance[i] = like.variance()[i] > 0 ? floored(Math.exp(x[at + PER_SERIES * i + 1])) : 0;
      levels[i] = x[at + PER_SERIES * i + 2];
    }
    estimand.loadings().imposeTies(x);
    return new FactorParameters(dynamics, Arrays.copyOf(x, at), ar, variance)
        .with(
            like.means().none()
                ? Means.ZERO
                : new Means(levels, end == x.length ? null : paths(x, end)));
  }

  private double[][] paths(double[] x, int from) {
    double[][] paths = new double[like.ar().length][];
    for (int i = 0, at = from; i < paths.length; i++) {
      double[] shape = like.means().path(i);
      if (shape != null) {
        paths[i] =
            Arrays.stream(x, at, at + shape.length)
                .map(value -> value * Math.sqrt(shape.length))
                .toArray();
        at += shape.length;
      }
    }
    return paths;
  }

  /** A variance on the floor must come back from its logarithm exactly on the floor. */
  private static double floored(double variance) {
    return variance < Limits.VARIANCE_FLOOR * (1 + 1e-9) ? Limits.VARIANCE_FLOOR : variance;
  }
}
