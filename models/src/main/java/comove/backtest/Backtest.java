package comove.backtest;

import comove.backend.Compute;
import comove.model.Estimator;
import comove.model.internal.Calendars;
import comove.model.internal.Limits;
import comove.model.internal.many.GatheredUnits;
import comove.model.internal.quote.Choice;
import comove.model.internal.quote.Quotation;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Setting;
import comove.panel.Span;
import comove.panel.Units;
import comove.panel.internal.Messages;
import comove.panel.internal.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A recursive out-of-sample evaluation, as in Bańbura and Modugno (2014). Each fit, with its
 * standardisation, outlier rule and starting values, sees one vintage and nothing else. A value
 * that is already published at an origin is not forecast there.
 *
 * <pre>{@code
 * Backtest test = Backtest.builder(Vintages.pseudoRealTime(panel))
 *     .model("em", Em.of(specification))
 *     .targets("gdp")
 *     .periods(Span.parse("2000Q1:2007Q4"))
 *     .compute();
 * double ratio = test.averageRmsfe("em", "gdp") / test.averageRmsfe(Backtest.AR, "gdp");
 * }</pre>
 */
public final class Backtest {
  /** The equally weighted mean of the models' forecasts, present if there are several. */
  public static final String COMBINATION = "combination";

  /** The benchmark autoregression, with its order chosen by AIC at every origin. */
  public static final String AR = "ar";

  /** The benchmark that forecasts the mean of the vintage. */
  public static final String MEAN = "mean";

  private record Key(String model, String series, int horizon) {}

  private final List<String> models;
  private final List<Prediction> predictions;
  private final Names names;
  private final Map<Key, Score> scores = new LinkedHashMap<>();
  private final List<String> notes;
  private final List<String> warnings;

  private final Run run;

  /** What the fits gave, in all the units that were asked for. */
  private record Run(
      Plan.Request request,
      List<String> models,
      List<Prediction> predictions,
      Map<Units, List<String>> notes,
      List<String> warnings) {}

  private Backtest(Run run, Units units) {
    if (!run.notes.containsKey(units)) {
      throw InputException.of("this backtest did not have %s", Setting.UNITS.to(units));
    }
    this.run = run;
    models = run.models;
    List<Plan.Target> targets =
        run.request.targets().stream().filter(one -> one.asked() == units).toList();
    names = Names.of(targets, Plan.Target::name);
    predictions = run.predictions.stream().filter(one -> one.asked() == units).toList();
    notes = Objects.requireNonNull(run.notes.get(units));
    warnings = run.warnings;
    Map<Key, List<Prediction>> scored =
        predictions.stream()
            .filter(one -> !Double.isNaN(one.actual()))
            .collect(
                Collectors.groupingBy(one -> new Key(one.model(), one.series(), one.horizon())));
    for (Plan.Target target : targets) {
      for (String model : models) {
        for (int horizon : run.request.horizons()) {
          Key key = new Key(model, target.name(), horizon);
          List<Prediction> sample = scored.get(key);
          if (sample != null) {
            scores.put(key, new Score(sample));
          }
        }
      }
    }
    if (scores.isEmpty()) {
      throw new InputException(
          "no forecast can be scored: each target is too short, already published at its origin,"
              + " or has no outcome; change the periods or the horizons");
    }
  }

  /** A builder without models. */
  public static Builder builder(Vintages vintages) {
    return new Builder(vintages);
  }

  /**
   * The same fits, scored in another of the {@link Builder#units}.
   *
   * @throws InputException if those were not asked for, or no forecast can be scored in them
   */
  public Backtest in(Units units) {
    return new Backtest(run, units);
  }

  /** The models in the order given, then {@link #COMBINATION}, {@link #AR} and {@link #MEAN}. */
  public List<String> models() {
    return models;
  }

  /** Every forecast, by origin, target, period and model. */
  public List<Prediction> predictions() {
    return predictions;
  }

  /** The accuracy by target, model and rising horizon, wherever there are outcomes. */
  public List<Score> scores() {
    return List.copyOf(scores.values());
  }

  /**
   * One score.
   *
   * @throws InputException if there is none
   */
  public Score score(String model, String series, int horizon) {
    Score score = scores.get(new Key(model, names.spelling(series), horizon));
    if (score == null) {
      throw new InputException(
          "this backtest has no score of " + model + " for " + series + " at horizon " + horizon);
    }
    return score;
  }

  /**
   * The mean of the RMSFEs over the horizons.
   *
   * @throws InputException if there is none
   */
  public double averageRmsfe(String model, String series) {
    String name = names.spelling(series);
    return scores.values().stream()
        .filter(one -> one.model().equals(model) && one.series().equals(name))
        .mapToDouble(Score::rmsfe)
        .average()
        .orElseThrow(
            () -> new InputException("this backtest has no score of " + model + " for " + series));
  }

  /**
   * What was decided, a line each: inferred delays, series left out of early fits, and the notes of
   * the fits.
   */
  public List<String> notes() {
    return notes;
  }

  /** The warnings of the fits, a line each, with how many fits gave them. */
  public List<String> warnings() {
    return warnings;
  }

  /** Collects the options. */
  public static final class Builder {
    private final Vintages vintages;
    private final Panel latest;
    private final List<Plan.Model> models = new ArrayList<>();
    private List<String> targets = List.of();
    private List<Integer> horizons;
    private @Nullable Span periods;
    private @Nullable List<Period> origins;
    private int refitEvery = 1;
    private int fewestObservations = 12;
    private int arLags = -1;
    private boolean firstRelease;
    private List<Units> units = List.of(Units.TRANSFORMED);

    private Builder(Vintages vintages) {
      this.vintages = vintages;
      latest = vintages.latest();
      int longest = Math.max(1, latest.frequency().perYear() / 2 - 1);
      horizons = IntStream.rangeClosed(-1, longest).boxed().toList();
    }

    /** Adds a model under a name of its own. Without any, the benchmarks run alone. */
    public Builder model(String name, Estimator estimator) {
      if (List.of(COMBINATION, AR, MEAN).contains(name)
          || models.stream().anyMatch(one -> one.name().equals(name))) {
        throw new InputException("the backtest already has a model named " + name);
      }
      models.add(new Plan.Model(name, estimator));
      return this;
    }

    /** The series to forecast; by default, all. One fit serves them all. */
    public Builder targets(String... names) {
      targets = List.of(names);
      return this;
    }

    /**
     * The base periods from the origin to the end of the period that is forecast. For monthly data
     * the default is −1 to 5: from the first month of the quarter before to that of the one after.
     * For weekly data it is −1 to 25, and for other data −1 to 1.
     */
    public Builder horizons(int... periods) {
      if (periods.length == 0
          || Arrays.stream(periods).anyMatch(h -> Math.abs((long) h) > Limits.HORIZON)) {
        throw new InputException(
            "a backtest needs horizons, from -%1$d to %1$d".formatted(Limits.HORIZON));
      }
      horizons = Arrays.stream(periods).distinct().sorted().boxed().toList();
      return this;
    }

    /** Forecasts only periods that end in this span, so that every horizon has the same sample. */
    public Builder periods(Span span) {
      Calendars.requireNamed(latest, span.from());
      Calendars.requireNamed(latest, span.to());
      periods = span;
      return this;
    }

    /**
     * Forecasts only at these origins. By default they are all that {@link #periods} needs; without
     * that, every real vintage, or the last quarter of a pseudo-real-time sample.
     */
    public Builder origins(Collection<Period> chosen) {
      chosen.forEach(vintages::require);
      origins = chosen.stream().distinct().sorted(Comparator.naturalOrder()).toList();
      return this;
    }

    /** Forecasts only at the origins in this span. */
    public Builder origins(Span span) {
      Calendars.requireNamed(latest, span.from());
      Calendars.requireNamed(latest, span.to());
      return origins(vintages.origins().stream().filter(one -> Plan.within(span, one)).toList());
    }

    /**
     * Fits the models at every so many origins, from the first; 1 by default. In between, the last
     * parameters, means and scales are applied to each new vintage.
     */
    public Builder refitEvery(int count) {
      refitEvery = Limits.atLeast(1, count, "the number of origins between fits");
      return this;
    }

    /** Leaves a series out of each fit at which it has fewer values than this; 12 by default. */
    public Builder fewestObservations(int count) {
      fewestObservations = Limits.atLeast(2, count, "the fewest observations of a series");
      return this;
    }

    /** The highest order of the {@link Backtest#AR}; by default, a year of the target's periods. */
    public Builder arLags(int most) {
      arLags = Limits.atLeast(0, most, "the most lags of the benchmark");
      return this;
    }

    /** Scores against the first real vintage that has each outcome; by default, the last. */
    public Builder firstRelease(boolean first) {
      firstRelease = first;
      return this;
    }

    /**
     * The units in which forecasts are made and scored; transformed by default. Under {@link
     * Units#ANNUAL} the periods are calendar years. {@link Backtest#in} gives the further ones,
     * from the same fits.
     */
    public Builder units(Units chosen, Units... further) {
      units = Stream.concat(Stream.of(chosen), Stream.of(further)).distinct().toList();
      return this;
    }

    /** Runs the backtest on the best backend. */
    public Backtest compute() {
      return compute(Compute.auto());
    }

    /**
     * Runs the backtest, with the fits in parallel. A fit that fails ends it, and the message names
     * the model and the origin.
     */
    public Backtest compute(Compute compute) {
      if (firstRelease && !real()) {
        throw new InputException("first releases need real vintages; one panel has no revisions");
      }
      List<Plan.Target> chosen = new ArrayList<>();
      Map<Units, List<String>> notes = new LinkedHashMap<>();
      for (Units asked : units) {
        Choice choice = new Choice(latest, asked, !targets.isEmpty());
        chosen.addAll(chosen(asked, choice));
        notes.put(asked, choice.notes());
      }
      Plan plan = plan(chosen);
      Ledger ledger = new Ledger(plan, latest, firstRelease);
      List<Round.Result> results =
          new GatheredUnits<>(plan, Round.count(plan), Round::run).map(compute, "backtest");
      notes.replaceAll(
          (asked, own) -> Messages.copyOf(vintages.notes(), own, ledger.notes(results)));
      List<String> warnings = Messages.copyOf(vintages.warnings(), ledger.warnings(results));
      Run run =
          new Run(
              plan.request(),
              List.copyOf(ledger.models()),
              ledger.predictions(results),
              notes,
              warnings);
      return new Backtest(run, units.get(0));
    }

    private boolean real() {
      return vintages.archive() instanceof Archive.Recorded;
    }

    private List<Plan.Target> chosen(Units asked, Choice choice) {
      List<Plan.Target> chosen = new ArrayList<>();
      for (String name : targets.isEmpty() ? latest.names() : targets) {
        int i = latest.indexOf(name);
        choice
            .of(i, own -> Quotation.of(latest, i, own))
            .map(own -> new Plan.Target(latest.names().get(i), own.calendar(), asked, own.units()))
            .ifPresent(chosen::add);
      }
      return chosen;
    }

    private Plan plan(List<Plan.Target> chosen) {
      Plan.Request request =
          new Plan.Request(
              chosen.stream().distinct().toList(),
              horizons,
              periods == null ? null : periods.toString());
      List<Period> used =
          candidates().stream()
              .filter(
                  origin ->
                      request.cases(origin).stream()
                          .anyMatch(one -> one.target().asked() == units.get(0)))
              .toList();
      if (used.isEmpty()) {
        throw new InputException(
            "no origin fits these periods and horizons; the vintages run " + vintages.extent());
      }
      List<List<Period>> blocks = new ArrayList<>();
      int step = Math.min(refitEvery, used.size());
      for (int from = 0; from < used.size(); from += step) {
        blocks.add(List.copyOf(used.subList(from, Math.min(used.size(), from + step))));
      }
      return new Plan(
          vintages.archive(), List.copyOf(models), request, blocks, fewestObservations, arLags);
    }

    private List<Period> candidates() {
      if (origins != null) {
        return origins;
      }
      if (real()) {
        return vintages.origins();
      }
      // An origin that is later than this has nothing to forecast inside the sample.
      Period last = latest.end().plus(-horizons.get(0));
      Period first = latest.start().plus(periods == null ? latest.length() * 3 / 4 : 0);
      return vintages.origins().stream()
          .filter(one -> first.compareTo(one) <= 0 && one.compareTo(last) <= 0)
          .toList();
    }
  }
}
