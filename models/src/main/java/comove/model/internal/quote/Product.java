package comove.model.internal.quote;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/**
 * {@code factor × exp(exponent) × Π sum^power}. Under every transformation a level has this form,
 * and so has the ratio of two, from which their common past cancels.
 *
 * @param powers never modified
 */
record Product(double factor, Sum exponent, Map<Sum, Double> powers) {
  static Product of(double factor) {
    return new Product(factor, Sum.ZERO, Map.of());
  }

  static Product exp(double factor, Sum exponent) {
    return new Product(factor, exponent, Map.of());
  }

  /** A factor times these powers, of which the known ones join it. */
  static Product of(double factor, Map<Sum, Double> powers) {
    double known = factor;
    Map<Sum, Double> open = new LinkedHashMap<>();
    for (Map.Entry<Sum, Double> term : powers.entrySet()) {
      if (term.getKey().known()) {
        known *= power(term.getKey().constant(), term.getValue());
      } else if (term.getValue() != 0) {
        open.put(term.getKey(), term.getValue());
      }
    }
    return new Product(known, Sum.ZERO, open);
  }

  Product over(Product other) {
    Map<Sum, Double> rest = new LinkedHashMap<>(powers);
    other.powers.forEach((sum, power) -> rest.merge(sum, -power, Double::sum));
    rest.values().removeIf(power -> power == 0);
    return new Product(factor / other.factor, exponent.plus(-1, other.exponent), rest);
  }

  /** This as a function of an array that has each of its sums at the place that is given. */
  ToDoubleFunction<double[]> bind(ToIntFunction<Sum> place) {
    double known = exponent.known() ? factor * Math.exp(exponent.constant()) : factor;
    int exponential = exponent.known() ? -1 : place.applyAsInt(exponent);
    int[] places = powers.keySet().stream().mapToInt(place).toArray();
    double[] raised = powers.values().stream().mapToDouble(power -> power).toArray();
    return sums -> {
      double value = exponential < 0 ? known : known * Math.exp(sums[exponential]);
      for (int j = 0; j < places.length; j++) {
        value *= power(sums[places[j]], raised[j]);
      }
      return value;
    };
  }

  /** A power that keeps the sign, so that it stays monotone in a normal distribution's far tail. */
  static double power(double base, double exponent) {
    return exponent == 1 ? base : Math.copySign(Math.pow(Math.abs(base), exponent), base);
  }
}
