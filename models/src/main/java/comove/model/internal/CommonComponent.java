package comove.model.internal;

import comove.model.internal.json.JsonObject;
import comove.statespace.internal.Measurement;
import java.util.Arrays;

/**
 * The part of one series that the estimated factors explain, in its transformed units:
 *
 * <pre>
 *   common[t] = mean[t] + scale Σⱼ w[t,j] Σₗ λ[l]' f[t−j−l]
 * </pre>
 *
 * <p>It is NaN where it would need a factor from before the sample, and throughout for a series
 * that is recorded at irregular dates, which has no fixed weights.
 */
public final class CommonComponent {
  /** The option of a fit that names its irregular series. */
  public static final String KINDS = "kinds";

  private final double[] data;
  private final double[] values;
  private final double[] effects;

  public CommonComponent(Fit fit, int series) {
    data = fit.panel().values(series);
    effects = new double[data.length];
    values = new double[data.length];
    Arrays.fill(values, Double.NaN);
    if (irregular(fit, series)) {
      return;
    }
    Measurement measurement = fit.data().measurement(series);
    double[] common = of(fit.estimated().path(), fit.loadings(series), measurement);
    Scaling scaling = fit.data().scaling();
    for (int t = 0; t < values.length; t++) {
      if (t >= measurement.ordinary(t).length - 1 + fit.shape().loadingLags()) {
        effects[t] = scaling.effect(fit.panel(), series, t);
        values[t] = fit.data().centre(series, t) + scaling.scale()[series] * common[t];
      }
    }
  }

  /**
   * What a series with these loadings and weights records of a path of the factors, by period.
   * Before the sample the factors are taken to be as in its first period.
   */
  public static double[] of(double[][] path, double[] loadings, Measurement measurement) {
    int k = path[0].length;
    double[] latent = new double[path.length];
    double[] common = new double[path.length];
    for (int lag = 0; lag < loadings.length / k; lag++) {
      for (int t = 0; t < path.length; t++) {
        double[] factors = path[Math.max(0, t - lag)];
        double sum = latent[t];
        for (int a = 0; a < k; a++) {
          // A factor on which the series does not load may be unknown.
          sum += loadings[lag * k + a] == 0 ? 0 : loadings[lag * k + a] * factors[a];
        }
        latent[t] = sum;
      }
    }
    for (int t = 0; t < path.length; t++) {
      double[] weights = measurement.ordinary(t);
      for (int j = 0; j < weights.length; j++) {
        common[t] += weights[j] * latent[Math.max(0, t - j)];
      }
    }
    return common;
  }

  private static boolean irregular(Fit fit, int series) {
    JsonObject options = fit.origin().options();
    return options.has(KINDS)
        && options.object(KINDS).keys().stream()
            .anyMatch(name -> fit.panel().contains(name) && fit.panel().indexOf(name) == series);
  }

  /** The component in each base period. */
  public double[] values() {
    return values.clone();
  }

  /**
   * One less the sum of squares of the series about the component, over that about its mean, in the
   * periods that have both; NaN if the series does not vary in them. Seasons and regressors count
   * in neither.
   */
  public double rSquared() {
    int count = 0;
    double mean = 0;
    double total = 0;
    double residual = 0;
    for (int t = 0; t < data.length; t++) {
      double error = data[t] - values[t];
      if (!Double.isNaN(error)) {
        double step = data[t] - effects[t] - mean;
        mean += step / ++count;
        total += step * (data[t] - effects[t] - mean);
        residual += error * error;
      }
    }
    return total > 0 ? 1 - residual / total : Double.NaN;
  }
}
