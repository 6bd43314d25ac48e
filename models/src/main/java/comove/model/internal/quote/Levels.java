package comove.model.internal.quote;

import comove.panel.InputException;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * The levels x of a series: as published, or else continued by transformed values y from the last
 * published level, or backwards from the first. Offsets count from the series' start, and a step is
 * the lag of its differences.
 */
final class Levels {
  /** The most steps over which a level is continued; a sum's variance costs as many. */
  private static final int MOST_STEPS = 1_200;

  private final Series series;
  private final Transformation form;
  private final double[] published;
  private final int lag;

  Levels(Series series) {
    this.series = series;
    form = series.transformation();
    published = series.values();
    lag = form.lag(series.frequency());
  }

  /** Whether a level is a sum of transformed values, which nothing keeps from changing sign. */
  static boolean additive(Transformation form) {
    return switch (form) {
      case LEVEL, DIFFERENCE, SECOND_DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE -> true;
      default -> false;
    };
  }

  /**
   * The level in a period.
   *
   * @throws InputException if no published level is near enough
   */
  Product at(Period period) {
    int t = series.start().until(period);
    if (known(t)) {
      return Product.of(published[t]);
    }
    int q = form.differences() == 0 ? t : nearest(t, this::known, MOST_STEPS);
    return switch (form) {
      case LEVEL -> linear(Sum.of(period));
      case LOG -> Product.exp(1, Sum.of(period));
      case DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE -> linear(change(q, t).plus(published[q]));
      case SECOND_DIFFERENCE -> linear(secondChange(q, t, x -> x).plus(published[q]));
      case LOG_DIFFERENCE -> Product.exp(published[q], change(q, t));
      case PERCENT_LOG_DIFFERENCE, YEAR_ON_YEAR_LOG ->
          Product.exp(published[q], change(q, t).times(0.01));
      case SECOND_LOG_DIFFERENCE -> Product.exp(published[q], secondChange(q, t, Math::log));
      case PERCENT_CHANGE, YEAR_ON_YEAR, GROWTH_DIFFERENCE -> compounded(q, t, 1);
      case ANNUALISED_PERCENT_CHANGE -> compounded(q, t, 1.0 / series.frequency().perYear());
    };
  }

  private static Product linear(Sum level) {
    return Product.of(1, Map.of(level, 1.0));
  }

  private boolean known(int t) {
    return t >= 0 && t < published.length && !Double.isNaN(published[t]);
  }

  /** The last offset before t that passes a test, or else the first after it. */
  private int nearest(int t, IntPredicate test, int mostSteps) {
    for (int direction : new int[] {-lag, lag}) {
      for (int steps = 1; steps <= mostSteps; steps++) {
        if (test.test(t + steps * direction)) {
          return t + steps * direction;
        }
      }
    }
    throw new InputException(
        "it has no published levels to continue from within %d periods of %s"
            .formatted(mostSteps * lag, series.start().plus(t)));
  }

  /** Σ weight(u) y[u] over the steps from &lt; u ≤ to. */
  private Sum sum(int from, int to, IntToDoubleFunction weight) {
    SortedMap<Period, Double> weights = new TreeMap<>();
    for (int u = from + lag; u <= to; u += lag) {
      weights.put(series.start().plus(u), weight.applyAsDouble(u));
    }
    return new Sum(0, weights);
  }

  /** s[t] − s[q], where y is the difference of s. */
  private Sum change(int q, int t) {
    return t > q ? sum(q, t, u -> 1) : sum(t, q, u -> -1);
  }

  /** s[t] − s[q], where y is the second difference of s, and s a function of the level. */
  private Sum secondChange(int q, int t, DoubleUnaryOperator s) {
    // s[t] − s[q] = (t − q) g + bend(t), and another published level p gives the slope g at q
    int p = nearest(q, this::known, MOST_STEPS);
    double rise = s.applyAsDouble(published[q]) - s.applyAsDouble(published[p]);
    return bend(q, t).plus((double) (t - q) / (q - p), bend(q, p).plus(rise));
  }

  private Sum bend(int q, int t) {
    return t > q ? sum(q, t, u -> t - u + 1) : sum(t + 1, q, u -> u - t - 1);
  }

  /** x[q] times, or over, a power of the growth factor of each step between q and t. */
  private Product compounded(int q, int t, double power) {
    Map<Sum, Double> factors = new LinkedHashMap<>();
    for (int u = Math.max(q, t); u > Math.min(q, t); u -= lag) {
      factors.put(growthFactor(u), t > q ? power : -power);
    }
    return Product.of(published[q], factors);
  }

  private Sum growthFactor(int u) {
    if (form != Transformation.GROWTH_DIFFERENCE) {
      return Sum.of(series.start().plus(u)).times(0.01).plus(1);
    }
    int a = nearest(u, s -> known(s) && known(s - 1), Quote.MOST_TERMS);
    return change(a, u).plus(published[a] / published[a - 1]);
  }
}
