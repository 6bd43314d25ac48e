package comove.bayes.internal;

import comove.bayes.Hyperparameter;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/** The parameters, which are all that one sweep hands to the next. Arrays are row-major. */
final class State implements Serializable {
  private static final long serialVersionUID = 1L;

  final int factors;

  /** B: for each equation, its lags from the first and then its intercept. */
  final double[] coefficients;

  final double[] covariance;
  final double[] loadings;
  final double[] variances;

  /** d; zero without an instrument. */
  final double[] direction;

  /** σ², as an array of one like the other parts. */
  final double[] noise = {1};

  /** A state of zeros. */
  State(int factors, int lags, int series) {
    this.factors = factors;
    coefficients = new double[factors * (factors * lags + 1)];
    covariance = new double[factors * factors];
    loadings = new double[series * factors];
    variances = new double[series];
    direction = new double[factors];
  }

  /** All the arrays, for copying and storing. */
  List<double[]> parts() {
    return List.of(coefficients, covariance, loadings, variances, direction, noise);
  }

  State copy() {
    State copy = new State(factors, lags(), variances.length);
    for (int part = 0; part < parts().size(); part++) {
      double[] own = parts().get(part);
      System.arraycopy(own, 0, copy.parts().get(part), 0, own.length);
    }
    return copy;
  }

  int lags() {
    return (coefficients.length / factors - 1) / factors;
  }

  /** k × kp: B without its intercepts. */
  double[] transition() {
    int width = factors * lags();
    double[] transition = new double[factors * width];
    Arrays.setAll(transition, at -> coefficients[at + at / width]);
    return transition;
  }

  double[] intercept() {
    double[] intercept = new double[factors];
    Arrays.setAll(intercept, row -> coefficients[(row + 1) * (factors * lags() + 1) - 1]);
    return intercept;
  }

  /** L, where Σ = L L'. */
  SimpleMatrix root() {
    return Matrices.cholesky(Matrices.wrap(covariance, factors), "the innovation covariance");
  }

  /** {@code β q = L' d}. */
  SimpleMatrix whitenedDirection() {
    return root().transpose().mult(Matrices.wrap(direction, factors));
  }

  /** The smoother's parameters, with these values of the instrument if there are any. */
  FactorParameters parameters(Prior prior, double[] instrument) {
    int size = factors * lags();
    double[] initial = new double[size * size];
    for (int a = 0; a < size; a++) {
      initial[a * size + a] = prior.get(Hyperparameter.INITIAL_VARIANCE);
    }
    return new FactorParameters(
        new Dynamics(intercept(), transition(), covariance.clone(), new double[size], initial),
        loadings.clone(),
        new double[variances.length],
        variances.clone(),
        instrument.length == 0
            ? null
            : new FactorParameters.Signal(direction.clone(), noise[0], instrument));
  }

  /** Overwrites one of the parts. */
  static void set(double[] part, SimpleMatrix value) {
    System.arraycopy(value.getDDRM().data, 0, part, 0, part.length);
  }
}
