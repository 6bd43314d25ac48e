package comove.bayes.internal;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.model.internal.algebra.Matrices;
import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;

/**
 * Bruns (2019), appendix A.3: the VAR's coefficients. The instrument's equation is linear in them,
 * so it joins their normal conditional exactly, where the paper corrects for it by a Metropolis
 * step that a strong instrument would stall. With D the prior's precision, theirs is
 *
 * <pre>
 *   Σ⁻¹ ⊗ W'W + d d'/σ² ⊗ W'W over the instrument's periods + D
 * </pre>
 *
 * <p>A large VAR is drawn a group of equations at a time, each given the others.
 */
final class CoefficientBlock implements AutoCloseable {
  /** The most coefficients in a group, unless one equation has more. */
  static final int LARGEST = 640;

  private final Minnesota minnesota;
  private final Kernels kernels;
  private final Scope scope;
  private final int k;
  private final int width;
  private final int equations;
  private final double[] precision;
  private final Matrix factor;
  private final Matrix vector;

  CoefficientBlock(SampledModel target, Minnesota minnesota, Backend backend, int largest) {
    this.minnesota = minnesota;
    kernels = Kernels.of(backend);
    k = target.factors();
    width = target.regressors();
    equations = Math.max(1, Math.min(k, largest / width));
    int size = equations * width;
    precision = new double[size * size];
    scope = backend.open();
    factor = scope.allocate(size, size);
    vector = scope.allocate(size, 1);
  }

  /** Overwrites the state's coefficients. */
  void draw(State state, VarSums sums, Variates random) {
    SimpleMatrix inverse = Matrices.wrap(Cholesky.inverse(Matrices.flat(state.root()), k), k);
    // The last group overlaps the one before it, so that all have one size.
    for (int next = 0; next < k; next += equations) {
      int first = Math.min(next, k - equations);
      assemble(state, sums, inverse, first);
      // step = L⁻ᵀ (L⁻¹ gradient + ε), for the precision L L'
      scope.upload(precision, 0, factor);
      scope.cholesky(factor);
      scope.upload(gradient(state, sums, inverse), first * width, vector);
      scope.solve(Scope.Op.PLAIN, factor, vector);
      double[] step = scope.download(vector);
      Arrays.setAll(step, at -> step[at] + random.normal());
      scope.upload(step, 0, vector);
      scope.solve(Scope.Op.TRANSPOSED, factor, vector);
      kernels.axpy(step.length, 1, scope.download(vector), 0, state.coefficients, first * width);
    }
  }

  /** Fills the lower triangle of the precision of the group that starts at an equation. */
  private void assemble(State state, VarSums sums, SimpleMatrix inverse, int first) {
    double[] all = sums.all().getDDRM().data;
    double[] inside = sums.inside().getDDRM().data;
    int stride = sums.all().getNumCols();
    int size = equations * width;
    for (int row = 0; row < size; row++) {
      int i = first + row / width;
      int from = (k + row % width) * stride + k;
      for (int j = first; j <= i; j++) {
        int at = row * size + (j - first) * width;
        double plain = inverse.get(i, j);
        double signal = state.direction[i] * state.direction[j] / state.noise[0];
        for (int b = 0; b < width; b++) {
          precision[at + b] = plain * all[from + b] + signal * inside[from + b];
        }
      }
      precision[row * size + row] += minnesota.precision[first * width + row];
    }
  }

  /** The gradient of the log-posterior: {@code Σ⁻¹ U'W + d (d'U'W − m'W) / σ² + D (μ − B)}. */
  private double[] gradient(State state, VarSums sums, SimpleMatrix inverse) {
    SimpleMatrix operator = sums.innovation(state);
    SimpleMatrix direction = Matrices.wrap(state.direction, k);
    SimpleMatrix noise = direction.transpose().mult(operator);
    noise.set(k + width, -1);
    double[] gradient =
        Matrices.flat(
            inverse
                .mult(operator.mult(sums.all()))
                .plus(1 / state.noise[0], direction.mult(noise.mult(sums.inside())))
                .cols(k, k + width));
    for (int at = 0; at < gradient.length; at++) {
      gradient[at] += minnesota.precision[at] * (minnesota.mean[at] - state.coefficients[at]);
    }
    return gradient;
  }

  @Override
  public void close() {
    scope.close();
  }
}
