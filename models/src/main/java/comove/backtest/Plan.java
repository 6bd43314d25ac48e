package comove.backtest;

import comove.model.Estimator;
import comove.panel.Period;
import comove.panel.Span;
import comove.panel.Units;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The input of every unit of a backtest.
 *
 * @param blocks the origins, in runs that share the fit made at their first
 * @param arLags the most lags of the benchmark, or −1 for a year of them
 */
record Plan(
    Archive archive,
    List<Model> models,
    Request request,
    List<List<Period>> blocks,
    int fewestObservations,
    int arLags)
    implements Serializable {

  record Model(String name, Estimator estimator) implements Serializable {}

  /**
   * A series in some units.
   *
   * @param calendar any of the periods that are forecast
   * @param asked the units that were asked for, which stand for {@code units}
   */
  record Target(String name, Period calendar, Units asked, Units units) implements Serializable {}

  /** One forecast that is wanted at an origin. */
  record Case(Target target, Period period, int horizon) {
    String series() {
      return target.name();
    }
  }

  /**
   * What to forecast.
   *
   * @param periods the span that the forecast periods lie in, if there is one
   */
  record Request(List<Target> targets, List<Integer> horizons, @Nullable String periods)
      implements Serializable {
    /** The forecasts of one origin, by target and then by period. */
    List<Case> cases(Period origin) {
      Span span = periods == null ? null : Span.parse(periods);
      List<Case> cases = new ArrayList<>();
      for (Target target : targets) {
        for (int horizon : horizons) {
          Period end = origin.plus(horizon);
          Period period = end.last(target.calendar());
          if (period.last(origin).equals(end) && (span == null || within(span, end))) {
            cases.add(new Case(target, period, horizon));
          }
        }
      }
      return cases;
    }
  }

  /** Whether a base period overlaps a span. */
  static boolean within(Span span, Period period) {
    return span.from().first(period).until(period) >= 0
        && period.until(span.to().last(period)) >= 0;
  }
}
