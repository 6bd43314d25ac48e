package comove.backtest;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Workers;
import comove.model.FactorModel;
import comove.model.internal.ModelPanel;
import comove.model.internal.Scaling;
import comove.model.internal.Terms;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.InputException;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.internal.Messages;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One unit of a backtest: one model, or the benchmarks, over one block of origins. It sees the data
 * through {@link Archive#at} alone, so nothing that was published later can reach a forecast.
 */
final class Round {
  /**
   * One forecast. A benchmark has no standard error.
   *
   * @param origin its place in the block
   * @param index its place among the origin's cases
   * @param model its place among the models, which the AR and the mean follow
   */
  record Value(int origin, int index, int model, double mean, double standardError)
      implements Serializable {}

  record Result(List<Value> values, List<String> leftOut, List<String> notes, List<String> warnings)
      implements Serializable {}

  private final Plan plan;
  private final List<Period> origins;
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
    // The last forecast has met all that is new since the fit.
    List<String> doubts = List.of();
    try {
      FactorModel fit =
          benchmarks ? null : plan.models().get(model).estimator().fit(sample, compute);
      for (; at < origins.size(); at++) {
        Workers.checkInterrupt();
        Panel vintage = plan.archive().at(origins.get(at));
        List<Plan.Case> cases = plan.request().cases(origins.get(at));
        Map<String, List<Integer>> open = open(cases, sample, vintage);
        if (fit == null) {
          addBenchmarks(at, cases, open, vintage);
        } else if (!open.isEmpty()) {
          Forecast forecast = forecast(fit, vintage, cases, open, compute);
          addForecasts(at, model, cases, open, forecast);
          doubts = forecast.warnings();
        }
      }
      return fit == null
          ? new Result(values, leftOut, List.of(), List.of())
          : new Result(values, leftOut, fit.notes(), Messages.copyOf(fit.warnings(), doubts));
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

  private String place(int model, int at) {
    return (model < plan.models().size() ? plan.models().get(model).name() : "the benchmarks")
        + " at the origin "
        + origins.get(at);
  }

  private boolean usable(Series series, double[] grid) {
    double[] known = Arrays.stream(grid).filter(value -> !Double.isNaN(value)).toArray();
    int terms = Terms.seasons(series) + series.regressors().size();
    return known.length >= plan.fewestObservations() + terms && !Scaling.constant(known);
  }

  /** By series, the places of the cases that can be forecast and are not yet published. */
  private static Map<String, List<Integer>> open(
      List<Plan.Case> cases, Panel sample, Panel vintage) {
    Panel published = vintage.withOutliers(OutlierRule.NONE);
    Map<String, double[]> known = new HashMap<>();
    Map<String, List<Integer>> open = new LinkedHashMap<>();
    for (int index = 0; index < cases.size(); index++) {
      String name = cases.get(index).series();
      if (sample.contains(name) && vintage.contains(name)) {
        double[] series =
            known.computeIfAbsent(name, key -> published.values(vintage.indexOf(key)));
        int t = ModelPanel.place(vintage, cases.get(index).period());
        if (t >= series.length || (t >= 0 && Double.isNaN(series[t]))) {
          open.computeIfAbsent(name, key -> new ArrayList<>()).add(index);
        }
      }
    }
    return open;
  }

  private static Forecast forecast(
      FactorModel fit,
      Panel vintage,
      List<Plan.Case> cases,
      Map<String, List<Integer>> open,
      Compute compute) {
    List<Integer> places =
        open.values().stream()
            .flatMap(List::stream)
            .map(index -> ModelPanel.place(vintage, cases.get(index).period()))
            .sorted()
            .toList();
    return Forecast.builder(fit)
        .data(vintage)
        .series(open.keySet().toArray(String[]::new))
        .from(vintage.start().plus(places.get(0)))
        .horizon(Math.max(0, places.get(places.size() - 1) + 1 - vintage.length()))
        .compute(compute);
  }

  private void addForecasts(
      int at,
      int model,
      List<Plan.Case> cases,
      Map<String, List<Integer>> open,
      Forecast forecast) {
    for (List<Integer> indices : open.values()) {
      for (int index : indices) {
        Estimate estimate = forecast.get(cases.get(index).series(), cases.get(index).period());
        values.add(new Value(at, index, model, estimate.value(), estimate.standardError()));
      }
    }
  }

  private void addBenchmarks(
      int at, List<Plan.Case> cases, Map<String, List<Integer>> open, Panel vintage) {
    int ar = plan.models().size();
    open.forEach(
        (name, indices) -> {
          Period last = cases.get(indices.get(indices.size() - 1)).period();
          Period first = vintage.start().first(last);
          double[] onGrid = vintage.values(vintage.indexOf(name));
          int length = Math.max(first.until(last), first.until(vintage.end().last(last)));
          double[] series = new double[length + 1];
          Arrays.setAll(
              series,
              t -> {
                int place = ModelPanel.place(vintage, first.plus(t));
                return place < onGrid.length ? onGrid[place] : Double.NaN;
              });
          int lags = plan.arLags() < 0 ? last.frequency().perYear() : plan.arLags();
          Autoregression benchmark = Autoregression.byAic(series, lags);
          double[] path = benchmark.complete(series);
          for (int index : indices) {
            double value = path[first.until(cases.get(index).period())];
            values.add(new Value(at, index, ar, value, Double.NaN));
            values.add(new Value(at, index, ar + 1, benchmark.mean(), Double.NaN));
          }
        });
  }
}
