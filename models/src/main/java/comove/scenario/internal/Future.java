package comove.scenario.internal;

import comove.model.internal.ModelPanel;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.Arrays;

/**
 * The periods of one series from the one after its last level to the horizon, and how its
 * transformed values there become levels. A <em>step</em> counts those periods from 0, at the
 * series' own frequency; a <em>place</em> counts base periods from the start of the data.
 */
public final class Future {
  private final ModelPanel data;
  private final int index;
  private final Series series;
  private final Period first;
  private final int steps;

  /** The levels that the first transformed value depends on, oldest first. */
  private final double[] earlier;

  public Future(ModelPanel data, int index, int horizon) {
    this.data = data;
    this.index = index;
    Panel panel = data.panel();
    // A series keeps its values from beyond the panel's window, which the model must not see.
    series = panel.series(index).truncate(panel.end());
    Period own = series.start();
    first =
        series
            .lastObserved()
            .map(last -> last.plus(1))
            .filter(next -> next.compareTo(panel.start()) >= 0)
            .orElse(panel.end().plus(1).first(own));
    steps = first.until(panel.end().plus(horizon).last(own)) + 1;
    earlier = new double[transformation().reach(series.frequency())];
    Arrays.setAll(earlier, k -> series.value(first.plus(k - earlier.length)));
  }

  public int series() {
    return index;
  }

  public String name() {
    return series.name();
  }

  public int steps() {
    return steps;
  }

  public Period period(int step) {
    return first.plus(step);
  }

  public int place(int step) {
    return data.panel().place(period(step));
  }

  /** The place after the last step's. */
  public int end() {
    return place(steps - 1) + 1;
  }

  public double scale() {
    return data.scaling().scale()[index];
  }

  /** A standardised value at a place, in the units of the transformed series. */
  public double transformed(int place, double standardised) {
    return data.centre(index, place) + scale() * standardised;
  }

  /** Whether the data have the levels that later ones continue from. */
  public boolean anchored() {
    return Arrays.stream(earlier).noneMatch(Double::isNaN);
  }

  /** The levels that transformed values lead to, from step 0. */
  public double[] levels(double[] transformed) {
    return series.toLevels(first, transformed);
  }

  /** The level in the period of the last of these transformed values. */
  double level(double[] transformed) {
    return levels(transformed)[transformed.length - 1];
  }

  /**
   * How far the last of these transformed values must move for its level to be the target. It is
   * exactly zero if the level is there already.
   *
   * @throws InputException if the transformation is undefined at the target
   */
  double change(double[] transformed, double target) {
    int last = earlier.length + transformed.length - 1;
    double[] path = Arrays.copyOf(earlier, last + 1);
    System.arraycopy(levels(transformed), 0, path, earlier.length, transformed.length);
    double before = transformation().apply(path, series.frequency())[last];
    path[last] = target;
    double change = transformation().apply(path, series.frequency())[last] - before;
    if (!Double.isFinite(change)) {
      throw new InputException(
          "%s cannot be %s in %s, where its transformation %s would be undefined"
              .formatted(name(), target, period(transformed.length - 1), transformation().label()));
    }
    return change;
  }

  /** The level, or its logarithm if that is what the transformation differences. */
  double straightened(double level) {
    return switch (transformation()) {
      case LOG, LOG_DIFFERENCE, SECOND_LOG_DIFFERENCE, PERCENT_LOG_DIFFERENCE, YEAR_ON_YEAR_LOG ->
          Math.log(level);
      default -> level;
    };
  }

  /** Whether a {@link #straightened} level is linear in the transformed values up to it. */
  boolean linear() {
    return switch (transformation()) {
      case GROWTH_DIFFERENCE, PERCENT_CHANGE, ANNUALISED_PERCENT_CHANGE, YEAR_ON_YEAR -> false;
      default -> true;
    };
  }

  /** The derivatives of the last {@link #straightened} level by each of the transformed values. */
  double[] gradient(double[] transformed) {
    int last = transformed.length - 1;
    double[] levels = levels(transformed);
    double[] gradient = new double[transformed.length];
    for (int s = last; s >= 0; s -= transformation().lag(series.frequency())) {
      double later = s == last ? 0 : gradient[s + 1];
      gradient[s] =
          switch (transformation()) {
            case LEVEL, LOG -> s == last ? 1 : 0;
            case DIFFERENCE, LOG_DIFFERENCE, YEAR_ON_YEAR_DIFFERENCE -> 1;
            case PERCENT_LOG_DIFFERENCE, YEAR_ON_YEAR_LOG -> 0.01;
            case SECOND_DIFFERENCE, SECOND_LOG_DIFFERENCE -> later + 1;
            case GROWTH_DIFFERENCE ->
                later + levels[last] * (s == 0 ? earlier[1] : levels[s - 1]) / levels[s];
            case PERCENT_CHANGE, YEAR_ON_YEAR -> levels[last] / (100 + transformed[s]);
            case ANNUALISED_PERCENT_CHANGE ->
                levels[last] / (100 + transformed[s]) / series.frequency().perYear();
          };
    }
    return gradient;
  }

  private Transformation transformation() {
    return series.transformation();
  }
}
