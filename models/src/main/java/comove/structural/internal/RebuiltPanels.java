package comove.structural.internal;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.backend.internal.random.Streams;
import comove.model.internal.CommonComponent;
import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.statespace.internal.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * Panels like a fit's own, from other paths of the factors: the same series, frequencies, weights
 * and missing values, with Gaussian errors from the fitted process. Values are in transformed
 * units, so the series of a rebuilt panel have no transformation.
 */
final class RebuiltPanels {
  private static final int STREAM = 42;

  private final Fit fit;
  private final Kernels kernels;
  private final List<double[]> recorded = new ArrayList<>();

  /** The series that have an error. */
  private final int[] noisy;

  /** The Cholesky factor of those errors' covariance, if they are correlated. */
  private final double @Nullable [] root;

  /** The periods before the sample that some series' weights reach. */
  private final int lead;

  RebuiltPanels(Fit fit, Kernels kernels) {
    this.fit = fit;
    this.kernels = kernels;
    int size = fit.panel().size();
    int longest = 1;
    for (int i = 0; i < size; i++) {
      recorded.add(fit.panel().values(i));
      longest = Math.max(longest, fit.data().measurement(i).weights().length);
    }
    lead = longest - 1;
    noisy = IntStream.range(0, size).filter(i -> fit.data().measurement(i).factor() < 0).toArray();
    root = fit.extras().keys().has(Extras.ERROR_COVARIANCE) ? errorRoot(fit, noisy) : null;
  }

  private static double[] errorRoot(Fit fit, int[] noisy) {
    int size = fit.panel().size();
    int n = noisy.length;
    double[] all = fit.extras().keys().array(Extras.ERROR_COVARIANCE, size, size);
    double[] root = new double[n * n];
    Arrays.setAll(root, at -> all[noisy[at / n] * size + noisy[at % n]]);
    Cholesky.factor(root, n, "the errors' covariance");
    return root;
  }

  /** The panel of a replication, from its factors by period of the sample. */
  Panel of(double[][] path, long seed, int replication) {
    double[][] errors = errors(lead + path.length, seed, replication);
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < errors.length; i++) {
      Measurement measurement = fit.data().measurement(i);
      double[] values = CommonComponent.of(path, fit.loadings(i), measurement.weights());
      double[] weights =
          measurement.kind() == Measurement.Kind.COMPOUND
              ? new double[] {1}
              : measurement.weights();
      for (int j = 0; j < weights.length; j++) {
        kernels.axpy(values.length, weights[j], errors[i], lead - j, values, 0);
      }
      series.add(series(i, values));
    }
    Panel own = fit.panel();
    return Panel.of(series, own.frequency()).window(own.start(), own.end());
  }

  /** Stationary errors at the base frequency, by series and period. */
  private double[][] errors(int periods, long seed, int replication) {
    var normal = ZigguratSampler.NormalizedGaussian.of(Streams.of(seed, STREAM, replication));
    double[][] errors = new double[recorded.size()][periods];
    double[][] deviates = new double[noisy.length][periods];
    for (int a = 0; a < noisy.length; a++) {
      Arrays.setAll(deviates[a], t -> normal.sample());
      double[] error = errors[noisy[a]];
      if (root == null) {
        double deviation = Math.sqrt(fit.parameters().variance()[noisy[a]]);
        kernels.axpy(periods, deviation, deviates[a], 0, error, 0);
      } else {
        for (int b = 0; b <= a; b++) {
          kernels.axpy(periods, root[a * noisy.length + b], deviates[b], 0, error, 0);
        }
      }
      double ar = fit.parameters().ar()[noisy[a]];
      error[0] /= Math.sqrt(1 - ar * ar);
      for (int t = 1; t < periods; t++) {
        error[t] += ar * error[t - 1];
      }
    }
    return errors;
  }

  /** Series i with these standardised values in the periods in which it is recorded. */
  private Series series(int i, double[] values) {
    Panel panel = fit.panel();
    Series own = panel.series(i);
    Frequency frequency = own.frequency();
    Period first = panel.start().first(frequency);
    double[] kept = new double[first.until(panel.end().last(frequency)) + 1];
    int offset = panel.start().until(first.last(panel.frequency()));
    int ratio = frequency.months() / panel.frequency().months();
    double mean = fit.data().scaling().mean()[i];
    double scale = fit.data().scaling().scale()[i];
    for (int s = 0; s < kept.length; s++) {
      int t = offset + s * ratio;
      boolean missing = t >= values.length || Double.isNaN(recorded.get(i)[t]);
      kept[s] = missing ? Double.NaN : mean + scale * values[t];
    }
    return own.toBuilder()
        .values(first, kept)
        .aggregation(own.aggregation())
        .transformation(Transformation.LEVEL)
        .build();
  }
}
