package comove.testing;

import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.panel.Units;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Five years from 1980 of monthly A and quarterly Q in levels, and three indicators. */
public final class QuotedEconomy {
  public static final Period END = Period.parse("1984-08");
  public static final Specification FORM =
      Specification.builder().factors(1).idiosyncratic(Idiosyncratic.AR1).build();

  private QuotedEconomy() {}

  /** A and Q are such that this transformation makes them stationary. */
  public static Panel panel(Transformation form) {
    Panel source = new KnownFavar(2, 4, 60, 0.5, 0).panel;
    List<Series> series = new ArrayList<>(source.series().subList(1, 4));
    double[] monthly = Arrays.stream(source.series(0).values()).map(x -> x - 5).toArray();
    double[] quarterly = source.series(4).values();
    quarterly[0] = 0;
    series.add(levels("A", KnownFavar.START, monthly, form));
    series.add(levels("Q", Period.parse("1980Q1"), quarterly, form));
    return Panel.of(series).window(KnownFavar.START, END);
  }

  private static Series levels(String name, Period start, double[] shocks, Transformation form) {
    double size =
        switch (form) {
          case LOG, LOG_DIFFERENCE -> 0.01;
          case SECOND_LOG_DIFFERENCE, GROWTH_DIFFERENCE -> 0.0005;
          case SECOND_DIFFERENCE -> 0.02;
          case ANNUALISED_PERCENT_CHANGE -> 3;
          default -> 0.7;
        };
    double centre = form == Transformation.LEVEL ? 100 : form == Transformation.LOG ? 4 : 0;
    int reach = form.reach(start.frequency());
    double[] earlier = IntStream.range(0, reach).mapToDouble(t -> 100 + 0.5 * t).toArray();
    double[] later =
        form.invert(
            earlier,
            Arrays.stream(shocks).map(x -> centre + size * x).toArray(),
            start.frequency());
    double[] all = Arrays.copyOf(earlier, reach + later.length);
    System.arraycopy(later, 0, all, reach, later.length);
    return Series.builder(name, start.plus(-reach), all).transformation(form).build();
  }

  public static FactorModel fit(Panel panel) {
    return Em.builder(FORM).maxIterations(8).build().fit(panel);
  }

  /** The panel with one level multiplied by a factor, which NaN makes missing. */
  public static Panel times(Panel panel, String name, String period, double factor) {
    Series old = panel.series(panel.indexOf(name));
    double[] values = old.values();
    values[old.start().until(Period.parse(period))] *= factor;
    List<Series> series = new ArrayList<>(panel.series());
    series.set(panel.indexOf(name), old.toBuilder().values(old.start(), values).build());
    return panel.withSeries(series);
  }

  /** The textbook formula of some units, on a path of levels. */
  public static double inUnits(
      Units units, Period period, Frequency frequency, ToDoubleFunction<Period> level) {
    int n = frequency.perYear();
    ToDoubleFunction<Period> total =
        one -> {
          Period first = one.first(frequency);
          double sum = 0;
          for (int t = 0; t < (units == Units.ANNUAL ? n : 1); t++) {
            sum += level.applyAsDouble(first.plus(t));
          }
          return sum;
        };
    double now = total.applyAsDouble(period);
    if (units == Units.LEVEL) {
      return now;
    }
    double ratio = now / total.applyAsDouble(period.plus(units == Units.YEAR_ON_YEAR ? -n : -1));
    return 100 * ((units == Units.ANNUALISED ? Math.pow(ratio, n) : ratio) - 1);
  }
}
