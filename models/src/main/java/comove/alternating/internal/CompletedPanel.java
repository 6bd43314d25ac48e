package comove.alternating.internal;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;
import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.model.Idiosyncratic;
import comove.panel.InputException;
import comove.panel.Setting;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * The completed panel X, n × T, on the backend, and the products that the inner EM needs of it.
 *
 * <p>With {@code Λ'Σ⁻¹Λ = V D V'}, the pseudo-series {@code z = D^(−1/2) V'Λ'Σ⁻¹ x} have loadings
 * {@code D^(1/2) V'} and unit errors, and say all that x does about the factors.
 */
final class CompletedPanel implements AutoCloseable {
  /** An error with less of its variance left, given those before it, is their combination. */
  private static final double COLLINEAR = 1e-9;

  /** An eigenvalue below this share of the largest is a direction that no series loads on. */
  private static final double UNLOADED = 1e-13;

  private final Backend backend;
  private final Scope scope;
  private final List<String> names;
  private final int n;
  private final int periods;
  private final Matrix panel;
  private final Matrix thin;
  private final Matrix paths;
  private final Matrix gram;
  private final Matrix factor;
  private final Matrix work;
  private final Matrix diagonal;
  private final Matrix information;
  private final Matrix eigenvalues;
  private SimpleMatrix squares;
  private boolean correlated;

  /**
   * At most k pseudo-series.
   *
   * @param remainder the log-likelihood of X less that of the pseudo-series
   */
  record Collapsed(SimpleMatrix values, SimpleMatrix loadings, double remainder) {}

  /** Σ⁻¹Λ, and {@code T log|Σ| + tr(Σ⁻¹XX')}. */
  private record Weighted(SimpleMatrix loadings, double deviance) {}

  /** Only a {@code full} panel has room for {@link #correlate}. */
  CompletedPanel(Backend backend, List<String> names, int periods, int k, boolean full) {
    this.backend = backend;
    this.names = names;
    this.periods = periods;
    n = names.size();
    squares = new SimpleMatrix(n, 1);
    scope = backend.open();
    try {
      panel = scope.allocate(n, periods);
      thin = scope.allocate(n, k);
      paths = scope.allocate(k, periods);
      information = scope.allocate(k, k);
      eigenvalues = scope.allocate(1, k);
      int square = full ? n : 0;
      gram = scope.allocate(square, square);
      factor = scope.allocate(square, square);
      work = scope.allocate(square, square);
      diagonal = scope.allocate(1, square);
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }

  /** Replaces X with these row-major values. */
  void set(double[] values) {
    scope.upload(values, 0, panel);
    if (correlated) {
      correlate();
    } else {
      for (int i = 0; i < n; i++) {
        squares.set(i, Kernels.of(backend).dot(periods, values, i * periods, values, i * periods));
      }
    }
  }

  /** From now on keeps all of XX', from which the M-step makes a full Σ. */
  void correlate() {
    correlated = true;
    scope.syrk(1, PLAIN, panel, 0, gram);
    double[] sums = scope.download(gram);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        sums[j * n + i] = sums[i * n + j];
      }
    }
    scope.upload(sums, 0, gram);
    squares = wrap(sums, n);
  }

  /** XX', or a column with its diagonal before {@link #correlate}. */
  SimpleMatrix squares() {
    return squares;
  }

  /** XF', for the k × T factors F. */
  SimpleMatrix times(SimpleMatrix factors) {
    scope.upload(flat(factors), 0, paths);
    scope.gemm(1, PLAIN, panel, TRANSPOSED, paths, 0, thin);
    return wrap(scope.download(thin), n);
  }

  /**
   * The pseudo-series under these parameters.
   *
   * @throws InputException if Σ is singular
   */
  Collapsed collapse(Parameters parameters) {
    Weighted weighted = parameters.correlated() ? byCovariance(parameters) : byVariance(parameters);
    scope.upload(flat(parameters.loadings().transpose().mult(weighted.loadings())), 0, information);
    scope.eigen(information, eigenvalues);
    double[] values = scope.download(eigenvalues);
    int k = values.length;
    double[] roots =
        Arrays.stream(values).filter(d -> d > UNLOADED * values[k - 1]).map(Math::sqrt).toArray();
    int rank = roots.length;
    if (rank == 0) {
      throw new NumericalException("no series loads on the factors");
    }
    SimpleMatrix axes = wrap(scope.download(information), k).rows(k - rank, k);
    SimpleMatrix projection =
        SimpleMatrix.diag(Arrays.stream(roots).map(root -> 1 / root).toArray()).mult(axes);

    Matrix weights = thin.block(0, 0, n, rank);
    Matrix pseudo = paths.block(0, 0, rank, periods);
    scope.upload(flat(weighted.loadings().mult(projection.transpose())), 0, weights);
    scope.gemm(1, TRANSPOSED, weights, PLAIN, panel, 0, pseudo);
    double[] z = scope.download(pseudo);
    double deviance =
        (double) periods * (n - rank) * Math.log(2 * Math.PI)
            + weighted.deviance()
            - Kernels.of(backend).dot(z.length, z, 0, z, 0);
    return new Collapsed(wrap(z, rank), SimpleMatrix.diag(roots).mult(axes), -deviance / 2);
  }

  private Weighted byVariance(Parameters parameters) {
    SimpleMatrix weighted = parameters.loadings().copy();
    double deviance = 0;
    for (int i = 0; i < n; i++) {
      double variance = parameters.variance(i);
      deviance += periods * Math.log(variance) + squares.get(i, correlated ? i : 0) / variance;
      for (int a = 0; a < weighted.getNumCols(); a++) {
        weighted.set(i, a, weighted.get(i, a) / variance);
      }
    }
    return new Weighted(weighted, deviance);
  }

  private Weighted byCovariance(Parameters parameters) {
    double[] pivots;
    try {
      scope.upload(flat(parameters.errors()), 0, factor);
      scope.cholesky(factor);
      scope.diagonal(factor, diagonal);
      pivots = scope.download(diagonal);
    } catch (NumericalException e) {
      throw singular(firstDependent(parameters.errors()));
    }
    double deviance = 0;
    for (int i = 0; i < n; i++) {
      if (!(pivots[i] * pivots[i] > COLLINEAR * parameters.variance(i))) {
        throw singular(i);
      }
      deviance += 2.0 * periods * Math.log(pivots[i]);
    }
    scope.add(1, PLAIN, gram, 0, work);
    scope.upload(flat(parameters.loadings()), 0, thin);
    for (Matrix target : List.of(work, thin)) {
      scope.solve(PLAIN, factor, target);
      scope.solve(TRANSPOSED, factor, target);
    }
    scope.diagonal(work, diagonal);
    deviance += Arrays.stream(scope.download(diagonal)).sum();
    return new Weighted(wrap(scope.download(thin), n), deviance);
  }

  /** The backend does not say where a factorisation failed, so the host repeats it. */
  private int firstDependent(SimpleMatrix covariance) {
    double[] l = flat(covariance);
    Cholesky.tryFactor(l, n);
    for (int i = 0; i < n; i++) {
      double explained = Kernels.of(backend).dot(i, l, i * n, l, i * n);
      if (!(explained < (1 - COLLINEAR) * covariance.get(i, i))) {
        return i;
      }
    }
    return n - 1;
  }

  private InputException singular(int series) {
    return InputException.of(
        "the error covariance is singular: the error of %s is a combination of those before it;"
            + " use %s or %s, or leave it out with %s",
        names.get(series),
        Setting.ERROR_SHRINKAGE.to(0.1),
        Setting.IDIOSYNCRATIC.to(Idiosyncratic.IID),
        Setting.DROP);
  }

  @Override
  public void close() {
    scope.close();
  }
}
