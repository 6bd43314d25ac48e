package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import org.ejml.simple.SimpleMatrix;

/**
 * A change of the latent factors, {@code f → H f} with {@code H = [M B; 0 I]}, which leaves the
 * likelihood as it is.
 */
public final class Rotation {
  private final SimpleMatrix forward;
  private final SimpleMatrix backward;

  /** The rotation whose first rows are {@code [M B]}. Where B is zero, zero loadings stay zero. */
  public Rotation(SimpleMatrix latentRows) {
    int latent = latentRows.getNumRows();
    int k = latentRows.getNumCols();
    forward = SimpleMatrix.identity(k);
    backward = SimpleMatrix.identity(k);
    if (latent > 0) {
      SimpleMatrix inverse = latentRows.cols(0, latent).invert();
      forward.insertIntoThis(0, 0, latentRows);
      backward.insertIntoThis(0, 0, inverse.mult(latentRows).negative());
      backward.insertIntoThis(0, 0, inverse);
    }
  }

  /** A path, by period and factor. */
  public double[][] apply(double[][] path) {
    return new SimpleMatrix(path).mult(forward.transpose()).toArray2();
  }

  public FactorParameters apply(FactorParameters parameters) {
    int k = forward.getNumRows();
    SimpleMatrix loadings =
        wrap(parameters.loadings(), parameters.loadings().length / k).mult(backward);
    return new FactorParameters(
        apply(parameters.dynamics()), flat(loadings), parameters.ar(), parameters.variance());
  }

  private Dynamics apply(Dynamics dynamics) {
    int k = dynamics.factors();
    int state = k * dynamics.lags();
    double[] transition = dynamics.transition();
    if (state > 0) {
      // Read as kp rows of k, [A₁ … Aₚ] takes H⁻¹ on every lag in one product.
      double[] right = flat(wrap(transition, state).mult(backward));
      transition = flat(forward.mult(wrap(right, k)));
    }
    double[] covariance = congruent(forward, dynamics.innovation().covariance());
    if (dynamics.isStationary()) {
      // The kernels that loading a run uses, so that a saved model is this one bit for bit.
      return Dynamics.stationary(new PlainKernels(), k, transition, covariance);
    }
    SimpleMatrix stacked = SimpleMatrix.identity(dynamics.lags()).kron(forward);
    return new Dynamics(
        flat(forward.mult(wrap(dynamics.intercept(), k))),
        transition,
        covariance,
        flat(stacked.mult(wrap(dynamics.initial().mean(), state))),
        congruent(stacked, dynamics.initial().covariance()));
  }

  private static double[] congruent(SimpleMatrix by, double[] covariance) {
    return flat(
        Matrices.symmetric(by.mult(wrap(covariance, by.getNumRows())).mult(by.transpose())));
  }
}
