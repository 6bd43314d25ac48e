package comove.structural.internal;

import comove.model.internal.Fit;
import comove.model.internal.Scaling;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An external instrument, lined up with the residuals of the factors' VAR. */
final class Instrument {
  /** A regression on a constant and the instrument needs a degree of freedom. */
  private static final int FEWEST = 3;

  private final Period start;
  private final double[] values;
  private final int[] covered;

  /**
   * Takes the transformed values that lie in the span, if there is one.
   *
   * @throws InputException if they cannot identify a shock of this fit
   */
  Instrument(Fit fit, Series series, @Nullable Span span) {
    Panel panel = fit.panel();
    if (series.frequency() != panel.frequency()) {
      throw new InputException(
          "the instrument %s is %s, but the model's shocks are %s"
              .formatted(series.name(), series.frequency().label(), panel.frequency().label()));
    }
    start = panel.start().plus(fit.shape().lags());
    values = Panel.of(List.of(series)).window(start, panel.end()).values(0);
    for (int t = 0; span != null && t < values.length; t++) {
      if (t < start.until(span.from().first(panel.frequency()))
          || t > start.until(span.to().last(panel.frequency()))) {
        values[t] = Double.NaN;
      }
    }
    covered = IntStream.range(0, values.length).filter(t -> !Double.isNaN(values[t])).toArray();
    if (covered.length < FEWEST) {
      throw new InputException(
          "the instrument %s has %d values%s where the model has residuals, %s to %s; it needs %d"
              .formatted(
                  series.name(),
                  covered.length,
                  span == null ? "" : " in " + span,
                  start,
                  panel.end(),
                  FEWEST));
    }
    if (Scaling.constant(Arrays.stream(covered).mapToDouble(t -> values[t]).toArray())) {
      throw new InputException("the instrument " + series.name() + " is constant in the sample");
    }
  }

  /** A value or NaN for each residual. Do not modify. */
  double[] values() {
    return values;
  }

  /** Regresses a combination of the residuals on a constant and the instrument. */
  Relevance firstStage(double[][] residuals, double[] combination) {
    int n = covered.length;
    double[] z = centred(Arrays.stream(covered).mapToDouble(t -> values[t]).toArray());
    double[] y =
        centred(
            Arrays.stream(covered)
                .mapToDouble(t -> Vectors.dot(combination, residuals[t]))
                .toArray());
    double squares = Vectors.dot(z, z);
    double slope = Vectors.dot(z, y) / squares;
    double unexplained = 0;
    double scores = 0;
    for (int t = 0; t < n; t++) {
      double error = y[t] - slope * z[t];
      unexplained += error * error;
      scores += error * error * z[t] * z[t];
    }
    double explained = slope * slope * squares;
    return new Relevance(
        new Span(start.plus(covered[0]), start.plus(covered[n - 1])),
        n,
        slope,
        explained / (explained + unexplained),
        explained * (n - 2) / unexplained,
        explained * squares / scores);
  }

  private static double[] centred(double[] x) {
    double mean = Arrays.stream(x).average().orElseThrow();
    return Arrays.stream(x).map(value -> value - mean).toArray();
  }
}
