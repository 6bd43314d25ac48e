package comove.model.internal;

import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Regressor;
import comove.panel.Series;
import comove.panel.internal.Text;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The part of one series' mean that changes over time, in the units of the transformed series.
 *
 * @param seasonal a factor for each of its periods in the year, summing to zero; or none
 * @param effects the coefficient of each regressor, by name
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Terms(double[] seasonal, Map<String, Double> effects) implements Serializable {
  public static final Terms NONE = new Terms(new double[0], Map.of());

  public Terms {
    effects = Collections.unmodifiableMap(new LinkedHashMap<>(effects));
  }

  /** Whether a series asks for seasons or regressors. */
  public static boolean wanted(Series series) {
    return series.seasonal() || !series.regressors().isEmpty();
  }

  /** The number of seasonal factors that a series has. */
  public static int seasons(Series series) {
    return series.seasonal() ? series.frequency().perYear() : 0;
  }

  /** The place of one of a series' periods in the year, from 0. A 53rd week counts as the 52nd. */
  static int season(Period period) {
    return Math.min(period.number(), period.frequency().perYear()) - 1;
  }

  public boolean none() {
    return seasonal.length == 0 && effects.isEmpty();
  }

  /** Their sum for series i in a base period, which may lie outside the panel. */
  double at(Panel panel, int i, int t) {
    if (none()) {
      return 0;
    }
    Period period = panel.period(i, t);
    double sum = seasonal.length == 0 ? 0 : seasonal[season(period)];
    for (Regressor regressor : panel.series(i).regressors()) {
      sum += effects.getOrDefault(regressor.name(), 0.0) * regressor.value(period);
    }
    return sum;
  }

  /** A note if series i needs a regressor beyond its data in some of these base periods. */
  public static Optional<String> carried(Panel panel, int i, int from, int to) {
    List<String> names =
        panel.series(i).regressors().stream()
            .filter(one -> !one.covers(panel.period(i, from)) || !one.covers(panel.period(i, to)))
            .map(Regressor::name)
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "these regressors keep their nearest value where their data do not reach; extend them to assume another: "
                + Text.list(names));
  }
}
