package comove.nowcast;

import comove.backend.Compute;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.model.internal.quote.Choice;
import comove.model.internal.quote.Outlook;
import comove.model.internal.quote.Quotation;
import comove.model.internal.quote.Quote;
import comove.model.internal.quote.Reach;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Takes a decomposition to other units. Between two paths of the target, the quoted value moves by
 * a weighted sum of their differences, with the weights of {@link Quote#slopes}. That sum is linear
 * in the data, so it splits as a single value does. A value of the target that is published, and
 * that the model does not see, counts directly.
 */
final class Conversion {
  /** A remainder below this share of the values is rounding. */
  private static final double ROUNDING = 1e-10;

  private final Fit fit;
  private final ExplainedValue target;
  private final Panel older;
  private final Panel newer;
  private final Quotation was;
  private final Quotation now;
  private final Quote whole;

  /** The target's periods that matter in either vintage. */
  private final SortedSet<Period> periods = new TreeSet<>();

  /**
   * What a vintage says.
   *
   * @param path the target's transformed values: as published, or else as expected
   * @param unseen the periods whose published value is not the one that the model has
   */
  private record Reading(Estimate estimate, Map<Period, Double> path, Set<Period> unseen) {
    double at(Period period) {
      return Objects.requireNonNull(path.get(period));
    }
  }

  private Conversion(Fit fit, ExplainedValue asked, Units units, Panel older, Panel newer) {
    this.fit = fit;
    this.older = older;
    this.newer = newer;
    was = Quotation.of(older, asked.series(), units);
    now = Quotation.of(newer, asked.series(), units);
    target = asked.on(fit.panel(), units);
    target.place(newer); // refuses a period that is too far away
    whole = now.unwound(target.period(), was);
    periods.add(target.period().last(newer.series(target.series()).start()));
    for (Quote quote : List.of(whole, was.quote(target.period()), now.quote(target.period()))) {
      periods.addAll(quote.periods());
    }
  }

  /** The conversion of a target between two vintages, unless it stays in transformed units. */
  static Optional<Conversion> of(
      Fit fit, ExplainedValue target, Units asked, Panel older, Panel newer, List<String> notes) {
    Choice choice = new Choice(fit.panel(), asked, /* named= */ true);
    Optional<Conversion> conversion =
        choice
            .of(
                target.series(),
                units ->
                    units == Units.TRANSFORMED
                        ? Optional.<Conversion>empty()
                        : Optional.of(new Conversion(fit, target, units, older, newer)))
            .orElseThrow();
    notes.addAll(choice.notes());
    return conversion;
  }

  private Reading read(Panel vintage, Quotation quotation, Compute compute) {
    int i = target.series();
    ModelPanel data = fit.data().with(vintage);
    double[] seen = vintage.values(i);
    Reach reach = Reach.of(vintage, periods);
    try (Predictor predictor =
        Method.of(fit).predictor(fit, data, reach.before(), reach.after(), compute)) {
      Outlook outlook = Outlook.of(predictor, data, i);
      Map<Period, Double> path = new HashMap<>();
      Set<Period> unseen = new HashSet<>();
      for (Period period : periods) {
        int t = vintage.place(period);
        double published = quotation.transformed(period);
        path.put(period, Double.isNaN(published) ? outlook.mean(period) : published);
        if (!Double.isNaN(published) && (t < 0 || seen[t] != published)) {
          unseen.add(period);
        }
      }
      Quote quote = quotation.quote(target.period());
      return new Reading(
          new Estimate(target.name(), target.period(), now.units(), outlook.distribution(quote)),
          path,
          unseen);
    }
  }

  private SortedMap<Period, Double> slopes(ToDoubleFunction<Period> from, Reading to) {
    SortedMap<Period, Double> slopes =
        whole.slopes(from, to::at, fit.data().scaling().scale()[target.series()]);
    // The decomposition must smooth over the same periods as the readings did.
    periods.forEach(period -> slopes.putIfAbsent(period, 0.0));
    return slopes;
  }

  /** The news, given that of any weighted sum of the target's transformed values. */
  Update.Steps news(
      Function<ExplainedValue, List<Impact>> linear, List<String> notes, Compute compute) {
    Reading from = read(older, was, compute);
    Reading to = read(newer, now, compute);
    SortedMap<Period, Double> slopes = slopes(from::at, to);
    List<Impact> direct = new ArrayList<>();
    for (Period period : periods) {
      if (from.unseen.contains(period) || to.unseen.contains(period)) {
        double slope = Objects.requireNonNull(slopes.put(period, 0.0));
        double impact = slope * (to.at(period) - from.at(period));
        if (impact != 0) {
          direct.add(
              new Impact(
                  Double.isNaN(was.transformed(period))
                      ? Impact.Kind.RELEASE
                      : Impact.Kind.REVISION,
                  target.name(),
                  period,
                  now.transformed(period),
                  from.at(period),
                  slope,
                  impact));
        }
      }
    }
    addLevels(from, to, direct, notes);
    List<Impact> impacts = new ArrayList<>(linear.apply(target.summing(slopes)));
    impacts.addAll(direct);
    impacts.sort(Update.order(newer));
    return new Update.Steps(from.estimate, to.estimate, List.copyOf(impacts));
  }

  /** Adds what the target's levels do apart from its path, as when the one it starts from moves. */
  private void addLevels(Reading from, Reading to, List<Impact> impacts, List<String> notes) {
    double before = from.estimate.value();
    double after = to.estimate.value();
    double rest = (after - whole.along(to::at)) - (before - whole.along(from::at));
    double size = Math.abs(before) + Math.abs(after) + (now.units() == Units.LEVEL ? 0 : 1);
    if (Math.abs(rest) > ROUNDING * size) {
      Impact.Kind kind = now.revises(was) ? Impact.Kind.REVISION : Impact.Kind.RELEASE;
      impacts.add(new Impact(kind, target.name(), target.period(), before + rest, before, 1, rest));
      notes.add(
          "the row of %s %s with weight 1 is the effect of the levels that it continues from"
              .formatted(target.name(), target.period()));
    }
  }

  /** An estimate and its parts. */
  record Parts(Estimate estimate, double baseline, List<Contribution> observations) {}

  /** The contributions in the newer vintage, given those to any weighted sum. */
  Parts contributions(Function<ExplainedValue, List<Contribution>> linear, Compute compute) {
    Reading to = read(newer, now, compute);
    ModelPanel data = fit.data().with(newer);
    ToDoubleFunction<Period> usual = period -> data.centre(target.series(), newer.place(period));
    SortedMap<Period, Double> slopes = slopes(usual, to);
    List<Contribution> direct = new ArrayList<>();
    for (Period period : to.unseen) {
      double slope = Objects.requireNonNull(slopes.put(period, 0.0));
      double part = slope * (to.at(period) - usual.applyAsDouble(period));
      direct.add(new Contribution(target.name(), period, to.at(period), slope, part));
    }
    List<Contribution> all = new ArrayList<>(linear.apply(target.summing(slopes)));
    all.addAll(direct);
    all.sort(
        Comparator.comparingInt((Contribution one) -> newer.indexOf(one.series()))
            .thenComparing(Contribution::period));
    double sum = all.stream().mapToDouble(Contribution::contribution).sum();
    return new Parts(to.estimate, to.estimate.value() - sum, all);
  }
}
