package comove.panel.internal;

import comove.panel.Aggregation;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The weights of an observation, from the base periods that it and those before it span. */
public final class Spans {
  private Spans() {}

  /**
   * The weights on the latent values, newest first.
   *
   * @param span the base periods in the series' period so many before the observation's own
   * @param perYear the series' periods in a year
   */
  public static double[] weights(Aggregation aggregation, IntUnaryOperator span, int perYear) {
    int own = span.applyAsInt(0);
    return switch (aggregation) {
      case POINT -> equal(1, 1);
      case SUM -> equal(own, 1);
      case AVERAGE -> equal(own, 1.0 / own);
      case MARIANO_MURASAWA -> changeInMean(span, 1);
      case YEAR_ON_YEAR -> changeInMean(span, perYear);
    };
  }

  private static double[] equal(int length, double weight) {
    double[] weights = new double[length];
    Arrays.fill(weights, weight);
    return weights;
  }

  /**
   * A mean level less that so many periods before. A latent change raises all later levels, so its
   * weight is the share of the one period that it reaches, less that of the other.
   */
  private static double[] changeInMean(IntUnaryOperator span, int back) {
    int own = span.applyAsInt(0);
    int earlier = span.applyAsInt(back);
    int since = IntStream.range(0, back).map(span).sum();
    double[] weights = new double[since + earlier - 1];
    for (int lag = 0; lag < weights.length; lag++) {
      weights[lag] =
          lag < since ? Math.min(1, (lag + 1.0) / own) : (double) (weights.length - lag) / earlier;
    }
    return weights;
  }

  /** Overwrites weights so that they have this sum, and returns them. */
  public static double[] scaled(double[] weights, double total) {
    double factor = total / total(weights);
    Arrays.setAll(weights, lag -> factor * weights[lag]);
    return weights;
  }

  /** The sum of some weights. */
  public static double total(double[] weights) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    return sum;
  }
}
