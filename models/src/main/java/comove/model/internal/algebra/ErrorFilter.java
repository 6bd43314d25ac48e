package comove.model.internal.algebra;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.List;

/**
 * An autoregression of a regression's errors, {@code e[t] = Σ φⱼ e[t − j] + ε[t]}, whose
 * innovations may have any variances. A weighted sum of the errors is one of the innovations, so
 * its variance needs no kernel and no bandwidth.
 */
public final class ErrorFilter {
  private static final int MOST_LAGS = 12;

  private final double[] coefficients;
  private final double[] innovations;

  private ErrorFilter(Kernels kernels, double[] residuals, double[] coefficients) {
    this.coefficients = coefficients;
    innovations = residuals.clone();
    for (int lag = 1; lag <= coefficients.length; lag++) {
      kernels.axpy(residuals.length - lag, -coefficients[lag - 1], residuals, 0, innovations, lag);
    }
  }

  /**
   * By Yule–Walker, with at least one lag and otherwise as many as BIC takes. Residuals are less
   * persistent than errors, since the regressors absorb slow moves; the autocovariances of what
   * they absorb are put back.
   *
   * @param regressors orthonormal
   */
  public static ErrorFilter of(Kernels kernels, double[] residuals, List<double[]> regressors) {
    int n = residuals.length;
    double[] gamma = new double[Math.max(1, Math.min(MOST_LAGS, n / 10)) + 1];
    Arrays.setAll(gamma, lag -> covariance(kernels, residuals, lag));
    double[] partial = partialAutocorrelations(gamma);
    int order = order(partial, n);
    ErrorFilter first =
        new ErrorFilter(kernels, residuals, coefficients(Arrays.copyOf(partial, order)));
    double[] restored = Arrays.copyOf(gamma, order + 1);
    for (double[] unit : regressors) {
      double[] terms = first.terms(unit);
      double absorbed = kernels.dot(n, terms, 0, terms, 0);
      Arrays.setAll(restored, lag -> restored[lag] + absorbed * covariance(kernels, unit, lag));
    }
    partial = partialAutocorrelations(restored);
    // Yule–Walker's own bias is −3ρ/n.
    partial[0] =
        Math.copySign(Math.min(Math.abs(partial[0]) * (1 + 3.0 / n), 1 - 1.0 / n), partial[0]);
    return new ErrorFilter(kernels, residuals, coefficients(partial));
  }

  /** The mean of {@code x[t] x[t − lag]}, with zeros before the start. */
  public static double covariance(Kernels kernels, double[] x, int lag) {
    return kernels.dot(x.length - lag, x, lag, x, 0) / x.length;
  }

  private static int order(double[] partial, int n) {
    int order = 1;
    double gain = 0;
    for (int lag = 2; lag <= partial.length; lag++) {
      gain -= n * Math.log1p(-partial[lag - 1] * partial[lag - 1]) + Math.log(n);
      if (gain > 0) {
        order = lag;
        gain = 0;
      }
    }
    return order;
  }

  /** Levinson and Durbin's recursion. */
  private static double[] partialAutocorrelations(double[] gamma) {
    double[] partial = new double[gamma.length - 1];
    double[] phi = {};
    double variance = gamma[0];
    for (int lag = 1; lag < gamma.length && variance > 0; lag++) {
      double rest = gamma[lag];
      for (int j = 1; j < lag; j++) {
        rest -= phi[j - 1] * gamma[lag - j];
      }
      partial[lag - 1] = rest / variance;
      variance *= 1 - partial[lag - 1] * partial[lag - 1];
      phi = extended(phi, partial[lag - 1]);
    }
    return partial;
  }

  private static double[] coefficients(double[] partial) {
    double[] phi = {};
    for (double last : partial) {
      phi = extended(phi, last);
    }
    return phi;
  }

  private static double[] extended(double[] phi, double last) {
    int q = phi.length;
    double[] longer = new double[q + 1];
    Arrays.setAll(longer, j -> j == q ? last : phi[j] - last * phi[q - 1 - j]);
    return longer;
  }

  public int order() {
    return coefficients.length;
  }

  /** The uncorrelated terms {@code z[t] ε[t]} whose sum is {@code Σ weights[t] e[t]}. */
  public double[] terms(double[] weights) {
    double[] z = new double[weights.length];
    // The next value stays in a register, since each step waits for it.
    double next = 0;
    double first = coefficients[0];
    for (int t = z.length - 1; t >= 0; t--) {
      double sum = weights[t];
      for (int lag = 2; lag <= coefficients.length && t + lag < z.length; lag++) {
        sum += coefficients[lag - 1] * z[t + lag];
      }
      next = sum + first * next;
      z[t] = next;
    }
    for (int t = 0; t < z.length; t++) {
      z[t] *= innovations[t];
    }
    return z;
  }
}
