package comove.structural.internal;

import comove.model.internal.CommonComponent;
import comove.model.internal.Fit;
import comove.panel.internal.Samples;
import java.util.Arrays;

/** What a fit's estimated factors leave of its series, in standardised units. */
final class Residuals {
  private Residuals() {}

  /** One series' residuals about their mean, by base period and NaN where it is missing. */
  static double[] of(Fit fit, int series) {
    double[] residuals = fit.data().values(series);
    double[] common =
        CommonComponent.of(
            fit.estimated().path(), fit.loadings(series), fit.data().measurement(series));
    for (int t = 0; t < residuals.length; t++) {
      residuals[t] -= common[t];
      common[t] = residuals[t];
    }
    int count = Samples.compact(common);
    double sum = 0;
    for (int t = 0; t < count; t++) {
      sum += common[t];
    }
    double mean = sum / count;
    for (int t = 0; t < residuals.length; t++) {
      residuals[t] -= mean;
    }
    return residuals;
  }

  /** The same with zeros where the series is missing, times a factor. */
  static double[] filled(double[] residuals, double factor) {
    double[] filled = new double[residuals.length];
    Arrays.setAll(filled, t -> Double.isNaN(residuals[t]) ? 0 : factor * residuals[t]);
    return filled;
  }
}
