package comove.model.internal.quote;

import comove.panel.Period;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * A constant plus a weighted sum of one series' transformed values.
 *
 * @param weights none is zero; never modified
 */
record Sum(double constant, SortedMap<Period, Double> weights) {
  static final Sum ZERO = of(0);

  static Sum of(double constant) {
    return new Sum(constant, new TreeMap<>());
  }

  static Sum of(Period period) {
    return new Sum(0, new TreeMap<>(Map.of(period, 1.0)));
  }

  boolean known() {
    return weights.isEmpty();
  }

  Sum plus(double number) {
    return new Sum(constant + number, weights);
  }

  Sum plus(double multiple, Sum other) {
    SortedMap<Period, Double> sum = new TreeMap<>(weights);
    other.weights.forEach((period, weight) -> sum.merge(period, multiple * weight, Double::sum));
    sum.values().removeIf(weight -> weight == 0);
    return new Sum(constant + multiple * other.constant, sum);
  }

  Sum times(double multiple) {
    return ZERO.plus(multiple, this);
  }

  /** The sum of the squared weights. */
  double squares() {
    return weights.values().stream().mapToDouble(weight -> weight * weight).sum();
  }

  double at(ToDoubleFunction<Period> path) {
    double sum = 0;
    for (Map.Entry<Period, Double> term : weights.entrySet()) {
      sum += term.getValue() * path.applyAsDouble(term.getKey());
    }
    return constant + sum;
  }
}
