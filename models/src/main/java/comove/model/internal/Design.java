package comove.model.internal;

import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.LeastSquares;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Regressor;
import comove.panel.Series;
import comove.panel.Setting;
import comove.panel.internal.Gap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The regression that one series' mean is: a constant, each season but the last against the last,
 * and each regressor that the observations can tell from those before it.
 */
public final class Design {
  private final Series series;
  private final int periods;
  private final int[] seen;
  private final double[] values;
  private final List<double[]> columns = new ArrayList<>();
  private final List<String> used = new ArrayList<>();
  private final List<String> idle = new ArrayList<>();
  private final LeastSquares basis = new LeastSquares(new PlainKernels());

  /** The design of series i on its transformed values alone. */
  public Design(Panel panel, int i) {
    this(panel, i, List.of());
  }

  /**
   * The design of series i, with these levels after gaps among its observations.
   *
   * @throws InputException if it has seasons and misses one
   */
  public Design(Panel panel, int i, List<Gap> gaps) {
    series = panel.series(i);
    periods = panel.length();
    double[] all = panel.values(i);
    Map<Integer, Gap> sums = new HashMap<>();
    for (Gap gap : gaps) {
      sums.put(panel.place(gap.period()), gap);
      all[panel.place(gap.period())] = gap.value();
    }
    seen = IntStream.range(0, periods).filter(t -> !Double.isNaN(all[t])).toArray();
    values = pick(all);
    // An ordinary value is the sum of one.
    List<Gap> dates =
        Arrays.stream(seen)
            .mapToObj(
                t -> sums.getOrDefault(t, new Gap(panel.period(i, t), all[t], new double[] {1})))
            .toList();
    add(dates, date -> 1);
    int seasons = Terms.seasons(series);
    if (!IntStream.range(0, seasons - 1)
        .allMatch(s -> add(dates, date -> contrast(s, seasons - 1, Terms.season(date))))) {
      throw InputException.of(
          "%s is not observed in each of its %d seasons; leave it out of %s, or set its %s",
          series.name(), seasons, Setting.SEASONAL, Setting.FREQUENCY);
    }

    for (Regressor regressor : series.regressors()) {
      (add(dates, regressor::value) ? used : idle).add(regressor.name());
    }
  }

  private static int contrast(int own, int last, int season) {
    return (season == own ? 1 : 0) - (season == last ? 1 : 0);
  }

  private boolean add(List<Gap> dates, ToDoubleFunction<Period> value) {
    double[] column = dates.stream().mapToDouble(date -> date.sum(value)).toArray();
    return basis.add(column) && columns.add(column);
  }

  private double[] pick(double[] grid) {
    return Arrays.stream(seen).mapToDouble(t -> grid[t]).toArray();
  }

  /** The number of columns. */
  public int size() {
    return columns.size();
  }

  /** The base periods in which the series is observed. Do not modify. */
  public int[] seen() {
    return seen;
  }

  /** The columns, the constant first, by base period and NaN where the series is missing. */
  public List<double[]> columns() {
    List<double[]> grids = new ArrayList<>();
    for (double[] column : columns) {
      double[] grid = new double[periods];
      Arrays.fill(grid, Double.NaN);
      for (int j = 0; j < seen.length; j++) {
        grid[seen[j]] = column[j];
      }
      grids.add(grid);
    }
    return grids;
  }

  /** The regressors that have no column. */
  public List<String> idle() {
    return idle;
  }

  /** The least-squares coefficients of the series itself. */
  double[] coefficients() {
    return basis.regress(values.clone());
  }

  /** The sum of squares that they leave. */
  double squares() {
    return Arrays.stream(basis.residual(values)).map(e -> e * e).sum();
  }

  /**
   * Some terms, with a multiple of a coefficient for each column added. The constant is skipped.
   */
  Terms plus(Terms terms, double multiple, double[] coefficients) {
    double[] seasonal = Arrays.copyOf(terms.seasonal(), Terms.seasons(series));
    int at = 1;
    for (int s = 0; s < seasonal.length - 1; s++, at++) {
      seasonal[s] += multiple * coefficients[at];
      seasonal[seasonal.length - 1] -= multiple * coefficients[at];
    }
    Map<String, Double> effects = new LinkedHashMap<>();
    for (Regressor regressor : series.regressors()) {
      int column = used.indexOf(regressor.name());
      double old = terms.effects().getOrDefault(regressor.name(), 0.0);
      effects.put(regressor.name(), column < 0 ? 0 : old + multiple * coefficients[at + column]);
    }
    return new Terms(seasonal, effects);
  }
}
