package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.NumericalException;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.restriction.VarRestrictions;
import comove.panel.InputException;
import comove.statespace.internal.Dynamics;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** Estimates of a VAR under restrictions. */
final class RestrictedVar {
  private static final int SHRINKING_STEPS = 20;

  private RestrictedVar() {}

  /**
   * The GLS estimate from the unrestricted one, whose covariance is {@code Q ⊗ S⁻¹} for the moments
   * S of the regressors.
   */
  static SimpleMatrix restrict(
      VarRestrictions restrictions, SimpleMatrix transition, SimpleMatrix q, SimpleMatrix s) {
    int state = s.getNumRows();
    double[] inverse =
        Cholesky.inverse(flat(Matrices.cholesky(s, "the lagged factors' moment matrix")), state);
    double[] x = flat(transition);
    restrictions
        .transition()
        .restrict(
            x,
            (a, b) -> q.get(a / state, b / state) * inverse[a % state * state + b % state],
            IntStream.range(0, x.length).toArray());
    return wrap(x, q.getNumRows());
  }

  /**
   * A stationary VAR inside the restrictions to start from: the nearest to this one, shrunk towards
   * zero as far as needed.
   *
   * @throws InputException if none is found
   */
  static Dynamics start(
      VarRestrictions restrictions, Kernels kernels, int k, double[] transition, double[] q) {
    double[] covariance = restrictions.separate(q.clone());
    for (int step = SHRINKING_STEPS; ; step--) {
      double share = (double) step / SHRINKING_STEPS;
      double[] trial = Arrays.stream(transition).map(x -> share * x).toArray();
      restrictions.transition().project(trial);
      try {
        return Dynamics.stationary(kernels, k, trial, covariance);
      } catch (NumericalException e) {
        if (step == 0) {
          throw new InputException(
              "no stationary VAR was found that satisfies the restrictions on the transition", e);
        }
      }
    }
  }

  /**
   * A stationary VAR from values that satisfy the restrictions but for rounding. It overwrites
   * them.
   *
   * @throws NumericalException if it is not stationary
   */
  static Dynamics exact(
      VarRestrictions restrictions, Kernels kernels, int k, double[] transition, double[] q) {
    restrictions.transition().impose(transition);
    return Dynamics.stationary(kernels, k, transition, restrictions.separate(q));
  }
}
