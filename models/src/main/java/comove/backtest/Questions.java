package comove.backtest;

import comove.backend.Compute;
import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.model.internal.quote.Choice;
import comove.model.internal.quote.Outlook;
import comove.model.internal.quote.Quotation;
import comove.model.internal.quote.Quote;
import comove.model.internal.quote.Quoted;
import comove.model.internal.quote.Reach;
import comove.model.internal.vintage.Vintage;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.InputException;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Units;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** The cases of one origin that can be forecast and are not yet published. */
final class Questions {
  /**
   * One of them.
   *
   * @param index its place among the origin's cases
   */
  record Question(int index, Plan.Case asked, Quote quote) {
    boolean transformed() {
      return asked.target().units() == Units.TRANSFORMED;
    }

    /** The answer of a forecast of the transformed values that is a path alone. */
    Quoted along(ToDoubleFunction<Period> path) {
      return Quoted.normal(Outlook.along(path).value(quote), Double.NaN);
    }
  }

  private final Panel vintage;
  private final Map<Plan.Target, Quotation> quotations = new HashMap<>();
  private final Map<String, List<Question>> bySeries = new LinkedHashMap<>();

  /** The open cases among the series of a fit's sample. */
  Questions(List<Plan.Case> cases, Panel sample, Panel vintage) {
    this.vintage = vintage;
    Panel published = vintage.withOutliers(OutlierRule.NONE);
    Map<String, double[]> known = new HashMap<>();
    for (int index = 0; index < cases.size(); index++) {
      Plan.Case one = cases.get(index);
      int t = vintage.place(one.period());
      if (t < 0 || !sample.contains(one.series()) || !vintage.contains(one.series())) {
        continue;
      }
      int i = vintage.indexOf(one.series());
      Optional<Quote> open;
      if (one.target().units() == Units.TRANSFORMED) {
        double[] values = known.computeIfAbsent(one.series(), key -> published.values(i));
        boolean unknown = t >= values.length || Double.isNaN(values[t]);
        open = unknown ? Optional.of(Quote.transformed(one.period())) : Optional.empty();
      } else {
        open = quote(one, i).filter(quote -> !quote.known());
      }
      if (open.isPresent()) {
        bySeries
            .computeIfAbsent(one.series(), key -> new ArrayList<>())
            .add(new Question(index, one, open.get()));
      }
    }
  }

  /** A case's quote, unless it has no value in units that the user did not name. */
  private Optional<Quote> quote(Plan.Case one, int i) {
    Units units = one.target().units();
    try {
      return Optional.of(
          quotations
              .computeIfAbsent(one.target(), key -> Quotation.of(vintage, i, units))
              .quote(one.period()));
    } catch (InputException e) {
      if (one.target().asked() == Units.QUOTED) {
        return Optional.empty();
      }
      throw Choice.refusal(one.series(), units, e);
    }
  }

  Map<String, List<Question>> bySeries() {
    return bySeries;
  }

  private List<Question> all(boolean transformed) {
    return bySeries.values().stream()
        .flatMap(List::stream)
        .filter(one -> one.transformed() == transformed)
        .toList();
  }

  /** Gives a model's answers. */
  void answer(FactorModel model, Compute compute, BiConsumer<Question, Quoted> answers) {
    if (!all(false).isEmpty()) {
      Fit fit = Fit.of(model);
      Panel aligned = Vintage.own(fit).next(vintage).panel();
      quoted(fit, fit.data().with(aligned), all(false), compute, answers);
    }
    if (!all(true).isEmpty()) {
      transformed(model, all(true), compute, answers);
    }
  }

  private static void quoted(
      Fit fit,
      ModelPanel data,
      List<Question> questions,
      Compute compute,
      BiConsumer<Question, Quoted> answers) {
    Reach reach =
        Reach.of(
            data.panel(), questions.stream().flatMap(one -> one.quote.periods().stream()).toList());
    try (Predictor predictor =
        Method.of(fit).predictor(fit, data, reach.before(), reach.after(), compute)) {
      Map<Integer, Outlook> outlooks = new HashMap<>();
      for (Question one : questions) {
        Outlook outlook =
            outlooks.computeIfAbsent(
                data.panel().indexOf(one.asked.series()), i -> Outlook.of(predictor, data, i));
        answers.accept(one, outlook.distribution(one.quote));
      }
    }
  }

  private void transformed(
      FactorModel model,
      List<Question> questions,
      Compute compute,
      BiConsumer<Question, Quoted> answers) {
    List<Integer> places =
        questions.stream().map(one -> vintage.place(one.asked.period())).sorted().toList();
    Forecast forecast =
        Forecast.builder(model)
            .data(vintage)
            .series(questions.stream().map(one -> one.asked.series()).toArray(String[]::new))
            .from(vintage.start().plus(places.get(0)))
            .horizon(Math.max(0, places.get(places.size() - 1) + 1 - vintage.length()))
            .compute(compute);
    for (Question one : questions) {
      Estimate estimate = forecast.get(one.asked.series(), one.asked.period());
      answers.accept(
          one,
          Quoted.of(
              estimate.value(),
              estimate.standardError(),
              estimate.median(),
              estimate::lower,
              estimate::upper));
    }
  }
}
