package comove.bayes.internal;

import comove.model.internal.algebra.Matrices;
import java.io.Serializable;
import java.nio.FloatBuffer;
import org.ejml.simple.SimpleMatrix;

/**
 * Where each parameter stands in a stored draw: B by rows; the lower triangle of L by rows; with an
 * instrument the impact vector, β and σ; and for each series that is not a factor, its free
 * loadings and its variance. Storing L keeps Σ positive definite in single precision.
 */
final class DrawLayout implements Serializable {
  private static final long serialVersionUID = 1L;

  final int factors;
  final int lags;
  final boolean instrumented;

  /** For each series, how many loadings are stored; −1 for a factor, which has no variance. */
  final int[] free;

  private final int[] seriesStart;

  DrawLayout(int factors, int lags, boolean instrumented, int[] free) {
    this.factors = factors;
    this.lags = lags;
    this.instrumented = instrumented;
    this.free = free;
    seriesStart = new int[free.length + 1];
    seriesStart[0] = instrumented ? noise() + 1 : impact(0);
    for (int i = 0; i < free.length; i++) {
      seriesStart[i + 1] = seriesStart[i] + free[i] + 1;
    }
  }

  /** The layout for the first so many series of a target: the panel's own. */
  static DrawLayout of(SampledModel target, int series) {
    return new DrawLayout(
        target.factors(),
        target.lags(),
        target.instrumented(),
        target.rows().stream()
            .limit(series)
            .mapToInt(row -> row.factor() >= 0 ? -1 : row.free())
            .toArray());
  }

  int width() {
    return seriesStart[free.length];
  }

  int coefficient(int row, int column) {
    return row * (factors * lags + 1) + column;
  }

  int intercept(int row) {
    return coefficient(row, factors * lags);
  }

  int root(int row, int column) {
    return coefficient(factors, 0) + row * (row + 1) / 2 + column;
  }

  int impact(int factor) {
    return root(factors, 0) + factor;
  }

  int beta() {
    return impact(factors);
  }

  int noise() {
    return beta() + 1;
  }

  int loading(int series, int factor) {
    return seriesStart[series] + factor;
  }

  int variance(int series) {
    return loading(series, free[series]);
  }

  /** Appends a state as one draw. */
  void put(State state, FloatBuffer out) {
    put(state.coefficients, 0, state.coefficients.length, out);
    SimpleMatrix root = state.root();
    for (int row = 0; row < factors; row++) {
      put(root.getDDRM().data, row * factors, row + 1, out);
    }
    if (instrumented) {
      SimpleMatrix whitened = state.whitenedDirection();
      double beta = whitened.normF();
      put(Matrices.flat(root.mult(whitened).divide(beta)), 0, factors, out);
      out.put((float) beta).put((float) Math.sqrt(state.noise[0]));
    }
    for (int i = 0; i < free.length; i++) {
      if (free[i] >= 0) {
        put(state.loadings, i * factors, free[i], out);
        out.put((float) state.variances[i]);
      }
    }
  }

  private static void put(double[] values, int from, int count, FloatBuffer out) {
    for (int at = from; at < from + count; at++) {
      out.put((float) values[at]);
    }
  }
}
