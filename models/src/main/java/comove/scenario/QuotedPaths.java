package comove.scenario;

import comove.backend.internal.Workers;
import comove.model.internal.ModelPanel;
import comove.model.internal.Paths;
import comove.model.internal.Predictor;
import comove.model.internal.Smoothed.Cell;
import comove.model.internal.quote.Choice;
import comove.model.internal.quote.Outlook;
import comove.model.internal.quote.Quotation;
import comove.model.internal.quote.Quote;
import comove.model.internal.quote.Quoted;
import comove.model.internal.quote.Reach;
import comove.panel.InputException;
import comove.panel.Period;
import comove.panel.Units;
import comove.scenario.internal.Conditional;
import comove.scenario.internal.Future;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/** The outcomes of {@link Part#QUOTED}. */
final class QuotedPaths {
  private record Row(Period period, Units units, Quote quote) {}

  private final ModelPanel data;
  private final Map<Integer, List<Row>> rows = new LinkedHashMap<>();

  /** The values that the quotes depend on. */
  private final Set<Cell> cells = new HashSet<>();

  QuotedPaths(ModelPanel data, List<Future> shown, Choice choice) {
    this.data = data;
    for (Future future : shown) {
      int i = future.series();
      choice.of(i, units -> rows(future, units)).ifPresent(own -> rows.put(i, own));
      for (Row row : rows.getOrDefault(i, List.of())) {
        row.quote.periods().forEach(period -> cells.add(new Cell(i, data.panel().place(period))));
      }
    }
  }

  private List<Row> rows(Future future, Units units) {
    Quotation quotation = Quotation.of(data.panel(), future.series(), units);
    Period first = future.period(0).first(quotation.calendar());
    List<Row> own = new ArrayList<>();
    for (int step = 0; step <= first.until(future.period(future.steps() - 1).last(first)); step++) {
      Quote quote = quotation.quote(first.plus(step));
      if (Reach.of(data.panel(), quote.periods()).before() > 0) {
        throw new InputException("it depends on unpublished values from before the sample");
      }
      own.add(new Row(first.plus(step), units, quote));
    }
    return own;
  }

  /** The place after the last that the paths must cover. */
  int end() {
    return cells.stream().mapToInt(cell -> cell.period() + 1).max().orElse(0);
  }

  /** The outcomes by series, with bands if the paths are those of a distribution. */
  Map<Integer, List<Outcome>> outcomes(Paths baseline, Paths scenario) {
    if (baseline instanceof Conditional without && scenario instanceof Conditional with) {
      Predictor before = without.predictor(cells);
      Predictor after = with.predictor(cells);
      return outcomes(
          i -> Outlook.of(before, data, i), i -> Outlook.of(after, data, i), Outlook::distribution);
    }
    return outcomes(
        i -> along(baseline, i),
        i -> along(scenario, i),
        (outlook, quote) -> Quoted.normal(outlook.value(quote), Double.NaN));
  }

  private Outlook along(Paths paths, int i) {
    return Outlook.along(
        period -> {
          int t = data.panel().place(period);
          return data.centre(i, t) + data.scaling().scale()[i] * paths.series(i, t);
        });
  }

  private Map<Integer, List<Outcome>> outcomes(
      IntFunction<Outlook> baseline,
      IntFunction<Outlook> scenario,
      BiFunction<Outlook, Quote, Quoted> summary) {
    Map<Integer, List<Outcome>> outcomes = new LinkedHashMap<>();
    rows.forEach(
        (i, own) -> {
          Workers.checkInterrupt();
          Outlook without = baseline.apply(i);
          Outlook with = scenario.apply(i);
          String name = data.panel().names().get(i);
          outcomes.put(
              i,
              own.stream()
                  .map(
                      row ->
                          new Outcome(
                              name,
                              row.period,
                              row.units,
                              without.value(row.quote),
                              summary.apply(with, row.quote)))
                  .toList());
        });
    return outcomes;
  }
}
