package comove.structural.internal;

import comove.model.internal.Instrument;
import comove.panel.Period;
import comove.panel.Span;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/** The figures behind a {@link comove.structural.FirstStage}. */
public record Relevance(
    Span span, int observations, double coefficient, double rSquared, double f, double robustF) {
  /** A regression on a constant and the instrument needs a degree of freedom. */
  static final int FEWEST = 3;

  /** Regresses a combination of the residuals on a constant and the instrument of their periods. */
  static Relevance of(Instrument instrument, double[][] residuals, double[] combination) {
    int[] covered =
        IntStream.range(0, residuals.length)
            .filter(t -> !Double.isNaN(instrument.values()[t]))
            .toArray();
    int n = covered.length;
    double[] z = centred(instrument.known());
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
    Period start = Period.parse(instrument.start());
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

  public boolean weak() {
    return !(Math.min(f, robustF) >= 10);
  }

  /** The figures in one line. */
  public String describe() {
    return String.format(
        Locale.ROOT,
        "first stage over %d periods, %s to %s: coefficient %.4g, F %.2f, robust F %.2f,"
            + " R-squared %.4f",
        observations,
        span.from(),
        span.to(),
        coefficient,
        f,
        robustF,
        rSquared);
  }
}
