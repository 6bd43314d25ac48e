package comove.scenario.internal;

import comove.model.internal.Predictor;
import comove.model.internal.Smoothed.Cell;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * A scenario's distribution. Its smoother takes the whole way y to the impulses as data, where only
 * their levels are given: {@code Var(z | levels) = Var(z | y) + Var(E[z | y] | levels)}.
 *
 * @param moves for each independent direction in which y is free, what one standard deviation along
 *     it does to the conditional means
 */
record Loosened(Predictor given, List<Map<Cell, Double>> moves) implements Predictor {
  @Override
  public Prediction predict(int series, int period, boolean latent) {
    Prediction fixed = given.predict(series, period, latent);
    return new Prediction(fixed.mean(), fixed.variance() + spread(series, Map.of(period, 1.0)));
  }

  @Override
  public double variance(int series, SortedMap<Integer, Double> weights) {
    return given.variance(series, weights) + spread(series, weights);
  }

  private double spread(int series, Map<Integer, Double> weights) {
    double squares = 0;
    for (Map<Cell, Double> move : moves) {
      double sum = 0;
      for (Map.Entry<Integer, Double> term : weights.entrySet()) {
        sum += term.getValue() * move.getOrDefault(new Cell(series, term.getKey()), Double.NaN);
      }
      squares += sum * sum;
    }
    return squares;
  }

  /** The smoother is the scenario's to close. */
  @Override
  public void close() {}
}
