package comove.alternating.internal;

import comove.estimate.internal.Problem;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.Dynamics;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** The M-step of the inner EM for Λ and Σ, from equation 7. */
final class Maximisation {
  private final int latent;
  private final int periods;
  private final double shrinkage;
  private final double[] floors;

  /** The series that do not load on the observed factors. */
  private final int[] slow;

  /**
   * Prepares the step.
   *
   * @param series the position in the panel of each series
   * @param floors the least variance of each
   */
  Maximisation(Problem problem, int[] series, double shrinkage, double[] floors) {
    this.shrinkage = shrinkage;
    this.floors = floors;
    latent = problem.latent();
    periods = problem.data().periods();
    slow =
        IntStream.range(0, series.length)
            .filter(i -> problem.rule() == Problem.Rule.SLOW)
            .filter(i -> problem.data().panel().series(series[i]).slow())
            .toArray();
  }

  /** Λ given the current Σ, and then Σ given Λ; neither step lowers the expected likelihood. */
  Parameters update(Parameters current, Dynamics next, CompletedPanel panel, Expectation moments) {
    SimpleMatrix cross = panel.times(moments.sample(periods));
    // Λ = Σ x f' (Σ f f')⁻¹
    SimpleMatrix loadings = Matrices.divide(cross, moments.squares(), "the factors' moments");
    if (slow.length > 0) {
      loadings = restrict(loadings, current, moments.squares());
    }
    // T Σ = XX' + Λ H' + H Λ',  with H = Λ (Σ f f')/2 − Σ x f'
    SimpleMatrix half = loadings.mult(moments.squares()).scale(0.5).minus(cross);
    return new Parameters(next, loadings, errors(panel.squares(), loadings, half));
  }

  private SimpleMatrix errors(SimpleMatrix squares, SimpleMatrix loadings, SimpleMatrix half) {
    int n = squares.getNumRows();
    boolean correlated = squares.getNumCols() > 1;
    SimpleMatrix errors = new SimpleMatrix(n, squares.getNumCols());
    SimpleMatrix product =
        correlated
            ? loadings.mult(half.transpose())
            : loadings.elementMult(half).mult(SimpleMatrix.ones(half.getNumCols(), 1));
    for (int i = 0; i < n; i++) {
      int own = correlated ? i : 0;
      double variance = (squares.get(i, own) + 2 * product.get(i, own)) / periods;
      errors.set(i, own, Math.max(floors[i], variance));
      for (int j = 0; j < own; j++) {
        double sum = squares.get(i, j) + product.get(i, j) + product.get(j, i);
        errors.set(i, j, (1 - shrinkage) * sum / periods);
        errors.set(j, i, errors.get(i, j));
      }
    }
    return errors;
  }

  /**
   * GLS under zeros in the rows s and columns y: {@code Λ − Σ[·,s] Σ[s,s]⁻¹ Λ[s,y] G[y,y]⁻¹
   * G[y,·]}, where G is the inverse of the factors' moments.
   */
  private SimpleMatrix restrict(SimpleMatrix free, Parameters current, SimpleMatrix squares) {
    int k = squares.getNumRows();
    int[] all = IntStream.range(0, free.getNumRows()).toArray();
    int[] observed = IntStream.range(latent, k).toArray();
    SimpleMatrix inverse = squares.invert();
    SimpleMatrix step =
        Blocks.of(free, slow, observed)
            .mult(Blocks.of(inverse, observed, observed).solve(inverse.rows(latent, k)));
    SimpleMatrix loadings = free.copy();
    if (current.correlated()) {
      SimpleMatrix within = Blocks.of(current.errors(), slow, slow);
      SimpleMatrix solved =
          Matrices.divide(step.transpose(), within, "the slow series' error covariance");
      loadings = free.minus(Blocks.of(current.errors(), all, slow).mult(solved.transpose()));
    }
    for (int s = 0; s < slow.length; s++) {
      for (int a = 0; a < k; a++) {
        loadings.set(slow[s], a, a < latent ? free.get(slow[s], a) - step.get(s, a) : 0);
      }
    }
    return loadings;
  }
}
