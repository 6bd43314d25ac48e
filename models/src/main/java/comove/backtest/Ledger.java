package comove.backtest;

import comove.model.internal.quote.Quotation;
import comove.model.internal.quote.Quoted;
import comove.model.internal.saved.Parcel;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Setting;
import comove.panel.Units;
import comove.panel.internal.Messages;
import comove.panel.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sets the results of a backtest's units beside the outcomes, which the units never see. */
final class Ledger {
  private static final int MOST_REMARKS = 5;

  private final Plan plan;
  private final List<String> models = new ArrayList<>();
  private final Map<Plan.Target, Map<Period, Double>> outcomes = new HashMap<>();

  /**
   * Collects the outcomes.
   *
   * @throws InputException if the vintages measure a target in different ways
   */
  Ledger(Plan plan, Panel latest, boolean firstRelease) {
    this.plan = plan;
    plan.models().forEach(model -> models.add(model.name()));
    if (combines()) {
      models.add(Backtest.COMBINATION);
    }
    models.addAll(List.of(Backtest.AR, Backtest.MEAN));
    Period earliest = plan.blocks().get(0).get(0).plus(plan.request().horizons().get(0));
    for (Plan.Target target : plan.request().targets()) {
      Series series = latest.series(latest.indexOf(target.name()));
      outcomes.put(target, outcomes(series, target.units(), earliest, firstRelease));
    }
  }

  private Map<Period, Double> outcomes(
      Series target, Units units, Period earliest, boolean firstRelease) {
    Map<Period, Double> found = new HashMap<>();
    for (Parcel parcel : plan.archive().panels()) {
      Panel panel = parcel.panel().withOutliers(OutlierRule.NONE);
      if (!panel.contains(target.name())) {
        continue;
      }
      int i = panel.indexOf(target.name());
      if (panel.series(i).transformation() != target.transformation()
          || !panel.series(i).start().sharesCalendar(target.start())) {
        throw InputException.of(
            "the vintage that ends in %s has %s at another transformation or frequency than the"
                + " last one; set them with %s and %s",
            panel.end(), target.name(), Setting.TRANSFORM, Setting.FREQUENCY);
      }
      published(panel, i, units, earliest)
          .forEach(
              (period, value) ->
                  found.merge(period, value, (earlier, later) -> firstRelease ? earlier : later));
    }
    return found;
  }

  /** The values of a vintage from some period on, but for those in periods that are excluded. */
  private static Map<Period, Double> published(Panel panel, int i, Units units, Period earliest) {
    Map<Period, Double> found = new HashMap<>();
    int from = Math.max(0, panel.place(earliest));
    if (units == Units.TRANSFORMED) {
      double[] values = panel.values(i);
      IntStream.range(from, values.length).forEach(t -> found.put(panel.period(i, t), values[t]));
    } else {
      Quotation quotation = Quotation.ofPublished(panel, i, units);
      Period first = panel.start().plus(from).last(quotation.calendar());
      Stream.iterate(first, period -> panel.place(period) < panel.length(), one -> one.plus(1))
          .filter(
              period -> panel.exclusions().stream().noneMatch(span -> Plan.within(span, period)))
          .forEach(period -> found.put(period, quotation.published(period)));
    }
    found.values().removeIf(value -> value.isNaN());
    return found;
  }

  private boolean combines() {
    return plan.models().size() > 1;
  }

  List<String> models() {
    return models;
  }

  /** Every forecast, by origin, target, period and model. */
  List<Prediction> predictions(List<Round.Result> results) {
    int units = plan.models().size() + 1;
    List<Prediction> predictions = new ArrayList<>();
    for (int block = 0; block < plan.blocks().size(); block++) {
      Map<Integer, Map<Integer, List<Round.Value>>> byOrigin = new TreeMap<>();
      for (Round.Result result : results.subList(block * units, (block + 1) * units)) {
        for (Round.Value value : result.values()) {
          byOrigin
              .computeIfAbsent(value.origin(), key -> new TreeMap<>())
              .computeIfAbsent(value.index(), key -> new ArrayList<>())
              .add(value);
        }
      }
      List<Period> origins = plan.blocks().get(block);
      byOrigin.forEach(
          (at, byCase) -> {
            Period origin = origins.get(at);
            List<Plan.Case> cases = plan.request().cases(origin);
            byCase.forEach((index, values) -> add(origin, cases.get(index), values, predictions));
          });
    }
    return predictions;
  }

  /** Adds one case, whose values are those of the models, the AR and the mean, in that order. */
  private void add(Period origin, Plan.Case one, List<Round.Value> values, List<Prediction> out) {
    double actual =
        outcomes.getOrDefault(one.target(), Map.of()).getOrDefault(one.period(), Double.NaN);
    int fitted = plan.models().size();
    int name = 0;
    double sum = 0;
    for (Round.Value value : values) {
      if (value.model() == fitted && combines()) {
        out.add(
            new Prediction(
                models.get(name++), origin, one, Quoted.normal(sum / fitted, Double.NaN), actual));
      }
      out.add(new Prediction(models.get(name++), origin, one, value.forecast(), actual));
      sum += value.forecast().value();
    }
  }

  /** The series that were left out of some fits, and then the commonest notes of the fits. */
  List<String> notes(List<Round.Result> results) {
    return Messages.copyOf(leftOut(results), commonest(results, Round.Result::notes, "notes"));
  }

  private List<String> leftOut(List<Round.Result> results) {
    int units = plan.models().size() + 1;
    Map<String, String> until = new LinkedHashMap<>();
    for (int block = 0; block < plan.blocks().size(); block++) {
      List<Period> origins = plan.blocks().get(block);
      for (String name : results.get(block * units).leftOut()) {
        until.put(name, origins.get(origins.size() - 1).toString());
      }
    }
    if (until.isEmpty()) {
      return List.of();
    }
    List<String> named = new ArrayList<>();
    until.forEach((name, origin) -> named.add(name + " (up to " + origin + ")"));
    return List.of(
        "left out while constant or shorter than %d values: %s"
            .formatted(plan.fewestObservations(), Text.list(named)));
  }

  List<String> warnings(List<Round.Result> results) {
    return commonest(results, Round.Result::warnings, "warnings");
  }

  /** The commonest remarks of one kind, each with the number of fits that gave it. */
  private List<String> commonest(
      List<Round.Result> results, Function<Round.Result, List<String>> remarks, String kind) {
    Map<Message, Integer> counts = new LinkedHashMap<>();
    results.forEach(
        result ->
            Message.in(remarks.apply(result)).forEach(one -> counts.merge(one, 1, Integer::sum)));
    int fits = plan.blocks().size() * plan.models().size();
    Messages lines = new Messages();
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(MOST_REMARKS)
        .forEach(one -> lines.say("in %d of %d fits, %s", one.getValue(), fits, one.getKey()));
    if (counts.size() > MOST_REMARKS) {
      lines.add("the fits gave " + (counts.size() - MOST_REMARKS) + " rarer " + kind + " as well");
    }
    return lines;
  }
}
