package comove.backtest;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Workers;
import comove.backtest.Questions.Question;
import comove.model.FactorModel;
import comove.model.internal.Calendars;
import comove.model.internal.Fit;
import comove.model.internal.Scaling;
import comove.model.internal.Terms;
import comove.model.internal.vintage.Vintage;
import comove.nowcast.News;
import comove.nowcast.Track;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.internal.Messages;
import comove.panel.internal.Samples;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * One unit of a backtest: one model, or the benchmarks, over one block of vintages. It sees the
 * data through {@link Archive#at} alone, so nothing that was published later can reach a forecast.
 */
final class Round {
  /**
   * One forecast. A benchmark has no standard error.
   *
   * @param origin its place in the block
   * @param index its place among the origin's cases
   * @param model its place among the models, which the AR and the mean follow
   */
  record Value(int origin, int index, int model, Answer answer) implements Serializable {}

  record Result(List<Value> values, List<String> leftOut, List<String> notes, List<String> warnings)
      implements Serializable {}

  private final Plan plan;
  private final List<Stamp> origins;
  private final Messages unexplained = new Messages();
  private final List<Value> values = new ArrayList<>();

  private Round(Plan plan, int block) {
    this.plan = plan;
    origins = plan.blocks().get(block);
  }

  /** The number of units: for each block, the models and then the benchmarks. */
  static int count(Plan plan) {
    return plan.blocks().size() * (plan.models().size() + 1);
  }

  static Result run(Plan plan, int unit, Compute compute) {
    int model = unit % (plan.models().size() + 1);
    return new Round(plan, unit / (plan.models().size() + 1)).run(model, compute);
  }

  private Result run(int model, Compute compute) {
    Panel first = plan.archive().at(origins.get(0));
    List<String> usable = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    for (int i = 0; i < first.size(); i++) {
      (usable(first.series(i), first.values(i)) ? usable : leftOut).add(first.names().get(i));
    }
    if (usable.isEmpty()) {
      throw new InputException(
          "no series has %d values by %s; start the backtest later"
              .formatted(plan.fewestObservations(), origins.get(0)));
    }
    Panel sample = first.select(usable);
    boolean benchmarks = model == plan.models().size();
    int at = 0;
    Panel latest = first;
    try {
      FactorModel fit =
          benchmarks ? null : plan.models().get(model).estimator().fit(sample, compute);
      for (; at < origins.size(); at++) {
        Workers.checkInterrupt();
        Panel vintage = plan.archive().at(origins.get(at));
        Questions open =
            new Questions(plan.request().cases(origins.get(at).origin()), sample, vintage);
        int origin = at;
        if (fit == null) {
          open.bySeries().forEach((name, own) -> addBenchmarks(origin, name, own, vintage));
        } else if (!open.bySeries().isEmpty()) {
          latest = vintage;
          open.answer(
              fit,
              compute,
              one -> plan.outcomes(one).value(one.period()),
              (one, answer) -> {
                Map<String, Double> news = news(fit, origins.get(origin), one, compute);
                values.add(new Value(origin, one.index(), model, answer.with(news)));
              });
        }
      }
      if (fit == null) {
        return new Result(values, leftOut, List.of(), List.of());
      }
      // The last vintage has all that is new since the fit. Vintages has compared the histories.
      List<String> doubts = Vintage.own(Fit.of(fit)).trusted(latest).surprises(compute);
      return new Result(
          values,
          leftOut,
          Messages.copyOf(fit.notes(), unexplained),
          Messages.copyOf(fit.warnings(), doubts));
    } catch (InputException e) {
      String shortened =
          leftOut.isEmpty() ? "" : ", without the " + leftOut.size() + " series still too short";
      throw new InputException(place(model, at) + shortened + ": " + e.getMessage(), e);
    } catch (NumericalException e) {
      NumericalException located = new NumericalException(place(model, at) + ": " + e.getMessage());
      located.initCause(e);
      throw located;
    }
  }

  /** What moved a forecast since the one before, at this block's parameters, if that is wanted. */
  private Map<String, Double> news(
      FactorModel fit, Stamp stamp, Question question, Compute compute) {
    Plan.Case one = question.asked();
    Optional<Stamp> before = plan.news() ? plan.before(stamp, one.period()) : Optional.empty();
    if (before.isEmpty()) {
      return Map.of();
    }
    try {
      return Track.parts(
          News.builder(fit, one.series(), one.period())
              .vintages(plan.archive().at(before.get()), plan.archive().at(stamp))
              .units(question.units())
              .compute(compute));
    } catch (InputException e) {
      if (unexplained.isEmpty()) {
        unexplained.say("moves are drawn without their news, since %s", e);
      }
      return Map.of();
    }
  }

  private String place(int model, int at) {
    return (model < plan.models().size() ? plan.models().get(model).name() : "the benchmarks")
        + " at the origin "
        + origins.get(at);
  }

  private boolean usable(Series series, double[] grid) {
    double[] known = Samples.known(grid);
    int terms = Terms.seasons(series) + series.regressors().size();
    return known.length >= plan.fewestObservations() + terms && !Scaling.constant(known);
  }

  private void addBenchmarks(int at, String name, List<Question> questions, Panel vintage) {
    int i = vintage.indexOf(name);
    Period first = vintage.period(i, 0);
    int length = first.until(vintage.end().last(first));
    for (Question one : questions) {
      length = Math.max(length, first.until(one.asked().period().last(first)));
    }
    double[] known = Calendars.atEnds(vintage, first, vintage.values(i));
    double[] series = new double[length + 1];
    Arrays.setAll(series, t -> t < known.length ? known[t] : Double.NaN);
    int lags = plan.arLags() < 0 ? first.frequency().perYear() : plan.arLags();
    Autoregression benchmark = Autoregression.byAic(series, lags);
    double[] path = benchmark.complete(series);
    ToDoubleFunction<Period> iterated =
        period -> first.until(period) < 0 ? benchmark.mean() : path[first.until(period)];
    int ar = plan.models().size();
    for (Question one : questions) {
      values.add(new Value(at, one.index(), ar, one.along(iterated)));
      values.add(new Value(at, one.index(), ar + 1, one.along(period -> benchmark.mean())));
    }
  }
}
