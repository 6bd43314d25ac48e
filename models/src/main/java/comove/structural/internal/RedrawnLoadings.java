package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.flat;

import comove.backend.internal.Cholesky;
import comove.backend.internal.random.Philox;
import comove.model.internal.CommonComponent;
import comove.model.internal.Design;
import comove.model.internal.Fit;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.restriction.Restriction;
import comove.panel.InputException;
import comove.panel.Setting;
import comove.statespace.internal.Measurement;
import comove.structural.Resampling;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Loadings estimated again, with the factors fixed, on errors drawn from the fitted process.
 *
 * <p>For X a series' regressors in the periods in which it is recorded and Ω the covariance of its
 * errors there, that GLS estimate is {@code N(λ, (X'Ω⁻¹X)⁻¹)}, so it is drawn without simulating an
 * error. Loadings that are exactly zero were restricted and stay so, as do those of observed
 * factors and anchors.
 */
final class RedrawnLoadings {
  /** Series i takes the replication's random numbers of this purpose plus i. */
  private static final int FIRST_PURPOSE = 16;

  /** The free loadings' positions, and the Cholesky factor of their covariance. */
  @SuppressWarnings("ArrayRecordComponent") // private read-only arrays; never compared
  private record Spread(int[] free, double[] root) {}

  private final Fit fit;
  private final long seed;
  private final Map<Integer, Spread> spreads = new ConcurrentHashMap<>();

  RedrawnLoadings(Fit fit, long seed) {
    if (fit.specification().restrictions().stream()
        .map(Restriction::parse)
        .anyMatch(Restriction::onLoadings)) {
      throw InputException.of(
          "only the estimator can impose this model's restrictions on loadings; use %s",
          Setting.REFIT.to(Resampling.Refit.FULL));
    }
    this.fit = fit;
    this.seed = seed;
  }

  double[] of(int series, int draw) {
    Spread spread = spreads.computeIfAbsent(series, this::spread);
    double[] loadings = fit.loadings(series);
    int n = spread.free().length;
    for (int j = 0; j < n; j++) {
      double deviate = Philox.normal(seed, draw, FIRST_PURPOSE + series, j);
      for (int a = j; a < n; a++) {
        loadings[spread.free()[a]] += spread.root()[a * n + j] * deviate;
      }
    }
    return loadings;
  }

  private Spread spread(int series) {
    String name = fit.panel().names().get(series);
    double[] loadings = fit.loadings(series);
    int[] free = IntStream.range(0, loadings.length).filter(a -> loadings[a] != 0).toArray();
    int n = free.length;
    if (n == 0 || Responder.of(fit, name, Responder.Form.PLAIN).factor() >= 0) {
      return new Spread(new int[0], new double[0]);
    }
    Design design = new Design(fit.panel(), series);
    int[] seen = design.seen();
    Measurement measurement = fit.data().measurement(series);
    // The last regressors are those of the series' mean, because that was estimated too.
    double[][] x = new double[n + design.size()][seen.length];
    int at = n;
    for (double[] column : design.columns()) {
      Arrays.setAll(x[at++], row -> column[seen[row]]);
    }
    for (int a = 0; a < n; a++) {
      double[] unit = new double[loadings.length];
      unit[free[a]] = 1;
      double[] common = CommonComponent.of(fit.estimated().path(), unit, measurement);
      Arrays.setAll(x[a], row -> common[seen[row]]);
    }
    double ar = fit.parameters().ar()[series];
    boolean compound = measurement.kind() == Measurement.Kind.COMPOUND;
    whiten(x, seen, ar, compound ? Measurement.exact(1) : measurement);
    SimpleMatrix white = new SimpleMatrix(x);
    SimpleMatrix variance =
        SimpleMatrix.identity(x.length).scale(fit.parameters().variance()[series] / (1 - ar * ar));
    String what = "the covariance of the loadings of " + name;
    SimpleMatrix covariance = Matrices.divide(variance, white.mult(white.transpose()), what);
    return new Spread(free, flat(Matrices.cholesky(covariance.extractMatrix(0, n, 0, n), what)));
  }

  /**
   * Overwrites each row with {@code L⁻¹} times it, for errors that weight a unit-variance AR(1).
   */
  private static void whiten(double[][] rows, int[] seen, double ar, Measurement measurement) {
    int n = seen.length;
    if (measurement.weights().length == 1) {
      for (int s = n - 1; s >= 0; s--) {
        double decay = s == 0 ? 0 : Math.pow(ar, seen[s] - seen[s - 1]);
        for (double[] row : rows) {
          row[s] -= s == 0 ? 0 : decay * row[s - 1];
          row[s] /= measurement.weights()[0] * Math.sqrt(1 - decay * decay);
        }
      }
      return;
    }
    int periods = seen[n - 1] + 1;
    int lead = measurement.lead(periods);
    double[][] weights =
        Arrays.stream(seen).mapToObj(measurement::ordinary).toArray(double[][]::new);
    double[] powers = new double[lead + periods];
    Arrays.setAll(powers, gap -> Math.pow(ar, gap));
    double[] root = new double[n * n];
    for (int r = 0; r < n; r++) {
      for (int s = 0; s <= r; s++) {
        for (int i = 0; i < weights[r].length; i++) {
          for (int j = 0; j < weights[s].length; j++) {
            root[r * n + s] +=
                weights[r][i] * weights[s][j] * powers[Math.abs(seen[r] - i - seen[s] + j)];
          }
        }
        root[s * n + r] = root[r * n + s];
      }
    }
    Cholesky.factor(root, n, "the covariance of an aggregated error");
    for (double[] row : rows) {
      Cholesky.forward(root, n, row, 0);
    }
  }
}
