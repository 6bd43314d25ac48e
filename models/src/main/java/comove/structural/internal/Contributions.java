package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.model.internal.Calendars;
import comove.model.internal.CommonComponent;
import comove.model.internal.Fit;
import comove.panel.Panel;
import comove.panel.Period;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.List;

/**
 * The estimated factors as a sum of paths: one for each source of shocks, from period p on, and a
 * baseline that the first p periods and the intercept would have given alone.
 */
public final class Contributions {
  /**
   * One target's history at its own frequency, in its units.
   *
   * @param data NaN where missing
   * @param parts by period: each source, then the baseline, then the idiosyncratic error
   */
  @SuppressWarnings("ArrayRecordComponent") // read-only arrays; never compared
  public record Split(Period start, double[] data, double[][] parts) {}

  private final Fit fit;
  private final Draws fitted;

  /** By source, with the baseline last, period and factor. */
  private final double[][][] paths;

  /** By shock and period; NaN in the first p. */
  private final double[][] innovations;

  public Contributions(Shocks shocks) {
    fit = shocks.fit();
    fitted = shocks.fitted();
    Draws.Var var = fitted.var(0).orElseThrow();
    int k = var.factors();
    int p = fit.shape().lags();
    double[][] path = fit.estimated().path();
    List<double[]> basis = shocks.basis(shocks.estimate(fitted), var);
    int sources = shocks.sources().size();
    paths = new double[sources + 1][path.length][k];
    innovations = new double[k][path.length];
    double[] precision = fit.parameters().dynamics().innovation().precision();
    for (int j = 0; j < k; j++) {
      // The shock with impact b is b'Q⁻¹u.
      double[] reader = flat(wrap(precision, k).mult(wrap(basis.get(j), k)));
      Arrays.fill(innovations[j], 0, p, Double.NaN);
      for (int t = p; t < path.length; t++) {
        innovations[j][t] = Vectors.dot(reader, shocks.var().residuals()[t - p]);
        for (int a = 0; a < k; a++) {
          paths[shocks.source(j)][t][a] += basis.get(j)[a] * innovations[j][t];
        }
      }
    }
    for (int t = 0; t < path.length; t++) {
      paths[sources][t] = (t < p ? path[t] : fit.parameters().dynamics().intercept()).clone();
      for (int source = 0; source <= sources && t >= p; source++) {
        var.addLags(paths[source], t, 1, paths[source][t]);
      }
    }
  }

  /** An identified shock by period, in standard deviations; NaN in the first p periods. */
  public double[] shock(int shock) {
    return innovations[shock].clone();
  }

  public Split split(Responder target) {
    int i = target.series();
    Panel panel = fit.panel();
    Measurement measurement = i < 0 ? Measurement.exact(1) : fit.data().measurement(i);
    double[] loadings = target.loadings(fitted, 0);
    double[] values =
        i < 0
            ? CommonComponent.of(fit.estimated().path(), loadings, measurement)
            : fit.panel().values(i);
    boolean exact = i < 0 || fit.data().measurement(i).factor() >= 0;
    Period start = i < 0 ? panel.start() : panel.period(i, 0);
    double[] data = Calendars.atEnds(panel, start, values);
    int length = data.length;
    int baseline = paths.length - 1;
    double[][] parts = new double[paths.length + 1][length];
    for (int source = 0; source < paths.length; source++) {
      double[] common = CommonComponent.of(paths[source], loadings, measurement);
      for (int s = 0; s < length; s++) {
        int t = panel.place(start.plus(s));
        parts[source][s] = common[t] + (source == baseline && i >= 0 ? fit.data().centre(i, t) : 0);
      }
    }
    for (int s = 0; s < length; s++) {
      int t = panel.place(start.plus(s));
      double rest = data[s];
      for (int source = 0; source < paths.length; source++) {
        rest -= parts[source][s];
      }
      // A factor has no error, so what is left of it comes from before the sample.
      boolean early = exact && t < measurement.ordinary(t).length - 1;
      parts[early ? baseline : baseline + 1][s] += Double.isNaN(rest) ? 0 : rest;
    }
    return new Split(start, data, parts);
  }
}
