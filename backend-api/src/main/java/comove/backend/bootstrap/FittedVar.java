package comove.backend.bootstrap;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.internal.Rows;
import comove.backend.internal.bootstrap.Bootstrap;
import java.util.Arrays;

/**
 * A VAR with an intercept, by least squares on a backend's primitives. It is fitted to the data
 * less their means, which changes only the intercept and keeps digits when the means are large.
 */
final class FittedVar {
  final int variables;
  final int lags;

  /** [period][variable], less the means. */
  final double[][] centred;

  /** k rows of {@code [A1 ... Ap c]}. */
  final double[][] coefficients;

  final double[][] residuals;

  /** Row-major, with the observations less the regressors as divisor. */
  final double[] covariance;

  private final double[] means;

  FittedVar(Backend backend, double[][] data, int lags) {
    this.lags = lags;
    variables = Rows.width("data", data);
    int k = variables;
    means = new double[k];
    Arrays.setAll(means, i -> Arrays.stream(data).mapToDouble(row -> row[i]).sum() / data.length);
    centred = new double[data.length][k];
    for (int t = 0; t < data.length; t++) {
      for (int i = 0; i < k; i++) {
        centred[t][i] = data[t][i] - means[i];
      }
    }
    int steps = data.length - lags;
    int n = k * lags + 1;
    try (Scope scope = backend.open()) {
      // With [X Y]'[X Y] = L L', the coefficients are L₁₁⁻ᵀ L₂₁'.
      Matrix both = scope.upload(regressorsAndTargets(), steps, n + k);
      Matrix l = factor(scope, both);
      Matrix b = scope.allocate(n, k);
      scope.add(1, TRANSPOSED, l.block(n, 0, k, n), 0, b);
      scope.solve(TRANSPOSED, l.block(0, 0, n, n), b);
      // U = Y − X B
      Matrix u = scope.allocate(steps, k);
      scope.add(1, PLAIN, both.block(0, n, steps, k), 0, u);
      scope.gemm(-1, PLAIN, both.block(0, 0, steps, n), PLAIN, b, 1, u);
      Matrix s = scope.allocate(k, k);
      scope.symmetricGemm(1.0 / (steps - n), TRANSPOSED, u, PLAIN, u, 0, s);
      coefficients = Rows.transposed(Rows.of(scope.download(b), k));
      residuals = Rows.of(scope.download(u), k);
      covariance = scope.download(s);
    }
  }

  /** A row {@code [y[t−1] ... y[t−p] 1 y[t]]} for each period after the first p. */
  private double[] regressorsAndTargets() {
    int k = variables;
    int width = k * lags + 1 + k;
    double[] rows = new double[Math.multiplyExact(centred.length - lags, width)];
    for (int t = lags, at = 0; t < centred.length; t++, at += width) {
      for (int lag = 1; lag <= lags; lag++) {
        System.arraycopy(centred[t - lag], 0, rows, at + (lag - 1) * k, k);
      }
      rows[at + k * lags] = 1;
      System.arraycopy(centred[t], 0, rows, at + k * lags + 1, k);
    }
    return rows;
  }

  /** The Cholesky factor of the cross-products, by the replications' own test of singularity. */
  private static Matrix factor(Scope scope, Matrix columns) {
    int n = columns.columns();
    Matrix l = scope.allocate(n, n);
    Matrix diagonals = scope.allocate(2, n);
    double[] found;
    try {
      scope.syrk(1, TRANSPOSED, columns, 0, l);
      scope.diagonal(l, diagonals.block(0, 0, 1, n));
      scope.cholesky(l);
      scope.diagonal(l, diagonals.block(1, 0, 1, n));
      found = scope.download(diagonals);
    } catch (NumericalException e) {
      throw collinear();
    }
    for (int i = 0; i < n; i++) {
      if (!(found[n + i] * found[n + i] > Bootstrap.SINGULAR * found[i])) {
        throw collinear();
      }
    }
    return l;
  }

  private static IllegalArgumentException collinear() {
    return new IllegalArgumentException(
        "the data are collinear: a variable is constant, or follows exactly from the others and the lags; leave it out");
  }

  /** {@code [A1 ... Ap c]} for the data as they were given: c gains {@code (I − Σ A) means}. */
  double[][] uncentredCoefficients() {
    double[][] rows = Rows.copy(coefficients);
    int state = variables * lags;
    for (int i = 0; i < variables; i++) {
      rows[i][state] += means[i];
      for (int j = 0; j < state; j++) {
        rows[i][state] -= rows[i][j] * means[j % variables];
      }
    }
    return rows;
  }

  /** [horizon][variable]: {@code r[h] = A1 r[h−1] + ... + Ap r[h−p]}, from {@code r[0]}. */
  double[][] responses(double[] impact, int horizon) {
    double[][] r = new double[horizon + 1][variables];
    r[0] = impact;
    for (int h = 1; h <= horizon; h++) {
      for (int i = 0; i < variables; i++) {
        for (int j = 0; j < variables * Math.min(lags, h); j++) {
          r[h][i] += coefficients[i][j] * r[h - 1 - j / variables][j % variables];
        }
        if (!Double.isFinite(r[h][i])) {
          throw new NumericalException("the VAR explodes: its responses overflow at horizon " + h);
        }
      }
    }
    return r;
  }
}
