package comove.nowcast;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.Alternating;
import comove.backtest.Backtest;
import comove.backtest.Score;
import comove.backtest.Vintages;
import comove.bayes.Gibbs;
import comove.estimate.Em;
import comove.estimate.Pca;
import comove.estimate.TwoStep;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Smoothed;
import comove.panel.Aggregation;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.scenario.Impulse;
import comove.scenario.Part;
import comove.scenario.WhatIf;
import comove.statespace.internal.conformance.JointGaussian;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One factor, seen through series of every calendar. */
class AnyCalendarTest {
  private static final Period MONTH = Period.parse("2000-01");
  private static final Period WEEK = Period.parse("2000-01-08");
  private static final Specification IID = Specification.builder().factors(1).build();
  private static final Estimator EM =
      Em.builder(Specification.builder().factors(1).idiosyncratic(Idiosyncratic.AR1).build())
          .maxIterations(25)
          .build();

  private final Random random = new Random(5);
  private double[] factor = {};

  /** Four indicators of a new factor. */
  private List<Series> indicators(Period start, int periods) {
    factor = new double[periods];
    for (int t = 1; t < periods; t++) {
      factor[t] = 0.8 * factor[t - 1] + random.nextGaussian();
    }
    List<Series> series = new ArrayList<>();
    IntStream.range(0, 4).forEach(i -> series.add(Series.of("x" + i, start, latent(0))));
    return series;
  }

  private double[] latent(double mean) {
    return Arrays.stream(factor).map(f -> mean + f + 0.3 * random.nextGaussian()).toArray();
  }

  /** Levels whose transformed values are latent ones, scaled, with some left out. */
  private Series levels(Transformation code, double scale, int... missing) {
    double[] changes = Arrays.stream(latent(2)).map(x -> scale * x).toArray();
    double[] levels = code.invert(new double[] {100, 100}, changes, Frequency.MONTHLY);
    IntStream.of(missing).forEach(t -> levels[t] = NaN);
    return Series.builder("u", MONTH, levels).transformation(code).build();
  }

  private static Panel plus(List<Series> series, Series... more) {
    List<Series> all = new ArrayList<>(series);
    all.addAll(List.of(more));
    return Panel.of(all);
  }

  /** The means of base-period values over so many periods of a calendar. */
  private static double[] means(double[] path, Period start, Period first, int count) {
    return IntStream.range(0, count)
        .mapToObj(first::plus)
        .mapToDouble(
            period ->
                Arrays.stream(
                        path, start.until(period.first(start)), start.until(period.last(start)) + 1)
                    .average()
                    .orElseThrow())
        .toArray();
  }

  private static double[] cumulated(double[] changes) {
    double[] levels = changes.clone();
    Arrays.parallelPrefix(levels, Double::sum);
    return levels;
  }

  /**
   * The errors' deviation about their bias, which in so short a sample is the error of the means.
   */
  private static double spread(Score score) {
    return Math.sqrt(score.rmsfe() * score.rmsfe() - score.bias() * score.bias());
  }

  /** A series' loading in its own units, over that of the first indicator. */
  private static double relativeLoading(FactorModel model, String name) {
    return model.loadings(name)[0]
        * model.scale(name)
        / (model.loadings("x0")[0] * model.scale("x0"));
  }

  private static double value(Forecast forecast, String name, Period period) {
    return forecast.get(name, period).value();
  }

  @Test
  void theChangesInAGapAddUpToTheLevelAfterIt() {
    List<Series> others = indicators(MONTH, 80);
    Series series = levels(Transformation.LOG_DIFFERENCE, 0.01, 77, 78);
    Panel panel = plus(others, series);
    double known = Math.log(series.value(MONTH.plus(79)) / series.value(MONTH.plus(76)));
    Estimator gibbs = Gibbs.builder(IID).chains(1).burnIn(20).draws(40).build();
    for (Estimator estimator : List.of(EM, Pca.of(IID), Alternating.builder(IID).build(), gibbs)) {
      Forecast forecast = Forecast.builder(estimator.fit(panel)).series("u").horizon(0).compute();
      assertThat(forecast.estimates()).hasSize(3).noneMatch(Estimate::observed);
      assertThat(forecast.estimates().stream().mapToDouble(Estimate::value).sum())
          .isCloseTo(known, within(1e-10));
    }
  }

  @Test
  void secondDifferencesLeadToEveryLevelThatIsKnown() {
    List<Series> others = indicators(MONTH, 60);
    Series series = levels(Transformation.SECOND_LOG_DIFFERENCE, 1e-4, 50, 51, 53, 58);
    Forecast forecast =
        Forecast.builder(EM.fit(plus(others, series)))
            .series("u")
            .from(MONTH.plus(48))
            .horizon(0)
            .compute();
    double[] path =
        series.toLevels(
            MONTH.plus(48), forecast.estimates().stream().mapToDouble(Estimate::value).toArray());
    for (int t : new int[] {52, 54, 55, 57, 59}) {
      assertThat(path[t - 48]).isCloseTo(series.value(MONTH.plus(t)), within(1e-8));
    }
  }

  @Test
  void aSeriesOfNothingButGapsIsEstimatedFromItsSums() {
    List<Series> others = indicators(MONTH, 300);
    int[] missing = IntStream.range(0, 300).filter(t -> t % 5 != 0 && t % 5 != 2).toArray();
    FactorModel model = EM.fit(plus(others, levels(Transformation.DIFFERENCE, 1, missing)));
    assertThat(model.mean("u") - model.mean("x0")).isCloseTo(2, within(0.1));
    assertThat(relativeLoading(model, "u")).isCloseTo(1, within(0.05));
  }

  @Test
  void newsSeesTheLevelAfterAGapAndThenOnlyItsDivision() {
    List<Series> others = indicators(MONTH, 70);
    Series whole = levels(Transformation.DIFFERENCE, 1);
    double[] holed = whole.values();
    holed[68] = NaN;
    Panel before = plus(others, whole.truncate(MONTH.plus(67)));
    Panel gap = plus(others, whole.toBuilder().values(MONTH, holed).build());
    double sum = holed[69] - holed[67];
    holed[69] += 1;
    Panel revised = plus(others, whole.toBuilder().values(MONTH, holed).build());
    Panel filled = plus(others, whole);
    FactorModel model = EM.fit(before);
    Period next = MONTH.plus(70);

    List<Panel> vintages = List.of(before, gap, revised, filled);
    for (Panel older : vintages) {
      for (Panel newer : vintages) {
        News news = News.builder(model, "u", next).vintages(older, newer).compute();
        assertThat(news.after().value())
            .isCloseTo(
                value(Forecast.builder(model).data(newer).compute(), "u", next), within(1e-10));
        assertThat(news.impacts().stream().mapToDouble(Impact::impact).sum())
            .isCloseTo(news.after().value() - news.before().value(), within(1e-10));
      }
    }
    List<Impact> first = News.builder(model, "u", next).vintages(before, gap).compute().impacts();
    assertThat(first).extracting(Impact::period).containsExactly(MONTH.plus(69));
    assertThat(first.get(0).actual()).isCloseTo(sum, within(1e-10));
    List<Impact> second = News.builder(model, "u", next).vintages(gap, filled).compute().impacts();
    assertThat(second)
        .extracting(Impact::kind)
        .containsExactly(Impact.Kind.RELEASE, Impact.Kind.RELEASE);
    assertThat(second.get(0).expected() + second.get(1).expected()).isCloseTo(sum, within(1e-10));

    Contributions parts = Contributions.builder(model, "u", next).data(gap).compute();
    assertThat(
            parts.baseline()
                + parts.observations().stream().mapToDouble(Contribution::contribution).sum())
        .isCloseTo(parts.estimate().value(), within(1e-10));
  }

  @Test
  void aCompoundErrorSaysThatItCannotCrossAGap() {
    List<Series> others = indicators(MONTH, 90);
    double[] levels = means(cumulated(latent(1)), MONTH, Period.parse("2000Q1"), 30);
    levels[20] = NaN;
    Series series =
        Series.builder("q", Period.parse("2000Q1"), levels)
            .transformation(Transformation.DIFFERENCE)
            .build();
    Specification compound =
        IID.toBuilder().lowFrequencyErrors(LowFrequencyErrors.COMPOUND).build();
    assertThat(Forecast.builder(Em.of(compound).fit(plus(others, series))).compute().notes())
        .singleElement()
        .asString()
        .contains("COMPOUND", "level after a gap", " q;");
  }

  @Test
  void aFiscalYearFitsAsTheSameDataDoOnTheUsualCalendar() {
    List<Series> usual = indicators(MONTH, 126);
    double[] years = means(latent(1), MONTH, Period.parse("2000"), 10);
    List<Series> later =
        usual.stream().map(one -> Series.of(one.name(), MONTH.plus(3), one.values())).toList();
    Period march = Period.ending(Frequency.ANNUAL, LocalDate.of(2001, 3, 31));
    FactorModel calendar = EM.fit(plus(usual, Series.of("y", Period.parse("2000"), years)));
    Panel panel = plus(later, Series.of("y", march, years));
    FactorModel fiscal = EM.fit(panel);
    double expected = value(Forecast.builder(calendar).compute(), "y", Period.parse("2010"));
    Period named = Period.parse("2011-03");
    assertThat(value(Forecast.builder(fiscal).compute(), "y", named))
        .isCloseTo(expected, within(1e-12));
    assertThat(Contributions.builder(fiscal, "y", named).compute().estimate().value())
        .isCloseTo(expected, within(1e-10));
    WhatIf scenario = WhatIf.builder(fiscal).impulse(Impulse.set("y", 4).in(named)).compute();
    assertThat(scenario.get("y", Part.LEVEL, named).scenario()).isCloseTo(4, within(1e-9));
  }

  @Test
  void yearOnYearRatesAreNowcastAsWellAsQuarterlyOnes() {
    List<Series> others = indicators(MONTH, 180);
    Period first = Period.parse("2000Q1");
    double[] levels = means(cumulated(latent(1)), MONTH, first, 60);
    double[] errors = new double[2];
    List<Transformation> codes =
        List.of(Transformation.DIFFERENCE, Transformation.YEAR_ON_YEAR_DIFFERENCE);
    for (int at = 0; at < 2; at++) {
      Series series =
          Series.builder("y", first, levels).transformation(codes.get(at)).delay(2).build();
      errors[at] =
          spread(
              Backtest.builder(Vintages.pseudoRealTime(plus(others, series)))
                  .model("em", EM)
                  .targets("y")
                  .periods(Span.parse("2010Q1:2014Q4"))
                  .horizons(0)
                  .refitEvery(100)
                  .compute()
                  .score("em", "y", 0));
    }
    assertThat(errors[1] / errors[0]).isBetween(0.9, 1.1);
  }

  @Test
  void everyEstimatorFindsTheMonthlyChangesInYearOnYearRates() {
    List<Series> others = indicators(MONTH, 150);
    Series series =
        Series.builder("p", MONTH, cumulated(latent(1)))
            .transformation(Transformation.YEAR_ON_YEAR_DIFFERENCE)
            .build();
    Estimator gibbs = Gibbs.builder(IID).chains(1).burnIn(60).draws(60).build();
    for (Estimator estimator :
        List.of(EM, TwoStep.of(IID), Pca.of(IID), Alternating.builder(IID).build(), gibbs)) {
      FactorModel model = estimator.fit(plus(others, series));
      assertThat(relativeLoading(model, "p")).as(model.method()).isCloseTo(1, within(0.1));
    }
  }

  @Test
  void aScenarioMeetsALevelOfAYearOnYearSeriesAYearOn() {
    List<Series> others = indicators(MONTH, 80);
    double[] levels = Arrays.stream(cumulated(latent(1))).map(x -> Math.exp(x / 100)).toArray();
    for (Transformation code :
        List.of(Transformation.YEAR_ON_YEAR, Transformation.YEAR_ON_YEAR_LOG)) {
      Series series = Series.builder("p", MONTH, levels).transformation(code).build();
      Period when = MONTH.plus(94);
      double target = 1.2 * levels[79];
      WhatIf result =
          WhatIf.builder(EM.fit(plus(others, series)))
              .impulse(Impulse.set("p", target).in(when))
              .compute();
      assertThat(result.get("p", Part.LEVEL, when).scenario()).isCloseTo(target, within(1e-9));
    }
  }

  /** Weekly indicators, one of them on Fridays, a monthly mean, and a quarterly level. */
  private Panel weekly(int weeks) {
    List<Series> series = indicators(WEEK, weeks);
    series.set(3, Series.of("x3", Period.parse("2000-01-07"), latent(0)));
    int months = weeks * 12 / 53;
    Period quarter = Period.parse("2000Q1");
    return plus(
        series,
        Series.builder("m", MONTH, means(latent(5), WEEK, MONTH, months))
            .aggregation(Aggregation.AVERAGE)
            .build(),
        Series.builder("q", quarter, means(cumulated(latent(1)), WEEK, quarter, months / 3))
            .transformation(Transformation.DIFFERENCE)
            .build());
  }

  @Test
  void weeklyEstimatesAreTheConditionalDistributionAndSurviveSaving(@TempDir Path folder)
      throws IOException {
    Panel panel = weekly(70);
    EM.fit(panel).save(folder);
    assertThat(Files.readString(folder.resolve("model.json"))).containsPattern("\"format\" ?: 2");
    Fit fit = Fit.of(FactorModel.load(folder));
    var joint =
        new JointGaussian(
            fit.shape(), new Smoothed.Padded(fit.data(), 0, 20), fit.parameters(), 30);
    List<Estimate> estimates = Forecast.builder(fit).horizon(6).compute().estimates();
    assertThat(estimates)
        .extracting(one -> one.series() + " " + one.period())
        .contains("x0 2001-05-12", "x3 2001-05-11", "m 2001-06", "q 2001Q2");
    for (Estimate one : estimates) {
      double[] row = joint.series(panel.indexOf(one.series()), panel.place(one.period()));
      double scale = fit.scale(one.series());
      assertThat(one.value())
          .isCloseTo(fit.mean(one.series()) + scale * joint.mean(row), within(1e-9));
      assertThat(one.standardError())
          .isCloseTo(scale * Math.sqrt(joint.covariance(row, row)), within(1e-9));
    }
  }

  @Test
  void theLatentWeeksOfEachMonthAverageToItInEveryEstimator() {
    Panel panel = weekly(160);
    for (Estimator estimator :
        List.of(EM, TwoStep.of(IID), Pca.of(IID), Alternating.builder(IID).build())) {
      FactorModel model = estimator.fit(panel);
      double[] path =
          Forecast.builder(model).series("m").from(WEEK).latent(true).compute().estimates().stream()
              .mapToDouble(Estimate::value)
              .toArray();
      double[] months = panel.series(panel.indexOf("m")).values();
      assertThat(means(path, WEEK, MONTH, months.length)).containsExactly(months, within(1e-9));
      for (String name : List.of("m", "q")) {
        assertThat(relativeLoading(model, name)).isCloseTo(1, within(0.15));
      }
    }
    assertThatThrownBy(() -> Gibbs.builder(IID).build().fit(panel))
        .hasMessageContainingAll("Gibbs", "m, which is monthly");
  }

  @Test
  void aWeekIsNewsAndABacktestCountsItsHorizonsInWeeks() {
    Panel panel = weekly(260);
    Panel older = panel.truncate(one -> panel.end().plus(-9));
    News news =
        News.builder(EM.fit(older), "q", Period.parse("2004Q4")).vintages(older, panel).compute();
    assertThat(news.impacts())
        .extracting(one -> one.series() + " " + one.period())
        .contains("x3 2004-12-24", "m 2004-10");
    assertThat(news.total(Impact.Kind.RELEASE))
        .isCloseTo(news.after().value() - news.before().value(), within(1e-9));

    Backtest test =
        Backtest.builder(Vintages.pseudoRealTime(panel))
            .model("em", EM)
            .targets("q")
            .periods(Span.parse("2003Q3:2004Q3"))
            .horizons(0, 12)
            .fewestObservations(8)
            .refitEvery(100)
            .compute();
    assertThat(test.score("em", "q", 0).count()).isEqualTo(5);
    assertThat(spread(test.score("em", "q", 0)))
        .isLessThan(0.5 * spread(test.score("em", "q", 12)));
  }
}
