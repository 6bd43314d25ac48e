package comove.statespace.internal.fits;

import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;

/**
 * One EM fit of a panel that is given.
 *
 * @param shape with at least one lag
 * @param panel standardised; it may be read from any thread. Each series has fixed weights.
 * @param start a stationary VAR, and parameters that respect the zeros and the bounds
 * @param tolerance the relative gain in a cycle below which the fit has converged; 0 for never
 * @param maxIterations the most passes of the smoother
 */
public record FitProblem(
    FactorShape shape,
    FactorPanel panel,
    Zeros zeros,
    Parameters start,
    double tolerance,
    int maxIterations) {
  public FitProblem {
    int k = shape.factors();
    int n = panel.size();
    if (shape.lags() < 1 || maxIterations < 1 || !(tolerance >= 0)) {
      throw new IllegalArgumentException(
          "no fit has %d lags, %d iterations and the tolerance %s"
              .formatted(shape.lags(), maxIterations, tolerance));
    }
    if (start.transition().length != k * k * shape.lags()
        || start.loadings().length != n * shape.regressors()
        || zeros.freeLoadings().length != start.loadings().length
        || zeros.freeMeans().length != n
        || zeros.block().length != k) {
      throw new IllegalArgumentException(
          "the start or the zeros do not fit " + n + " series and " + shape);
    }
  }
}
