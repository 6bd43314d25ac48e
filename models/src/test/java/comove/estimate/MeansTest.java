package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.Alternating;
import comove.backend.Compute;
import comove.bayes.Gibbs;
import comove.meta.Meta;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.ModelPanel;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.SpecificationJson;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Regressor;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.statespace.internal.conformance.JointGaussian;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Means, seasons and regressors that are estimated with the model. */
class MeansTest {
  private static final Compute ONE = Compute.builder().backend("ejml").threads(1).build();
  private static final Period START = Period.parse("2000-01");
  private static final Specification PLAIN = Specification.builder().build();
  private static final double[] SEASONS = {-3, -2, 1, 0, 1, 0, -1, -1, 1, 1, 1, 2};

  /** A rate that falls from 8 to 2. */
  private static double level(int t) {
    return 8 - t / 40.0 + 0.7 * Math.sin(t / 5.0);
  }

  /** Five noisy copies of the rate, of which NEW lacks the periods from one to another. */
  private static Panel rates(int from, int to) {
    Random random = new Random(1);
    List<Series> series = new ArrayList<>();
    for (String name : List.of("A", "B", "C", "D", "NEW")) {
      double[] values =
          IntStream.range(0, 240)
              .mapToDouble(t -> level(t) + 0.2 * random.nextGaussian())
              .toArray();
      Arrays.fill(values, from, name.equals("NEW") ? to : from, Double.NaN);
      series.add(Series.of(name, START, values));
    }
    return Panel.of(series);
  }

  private static Estimator estimator(String method, Specification form) {
    return switch (method) {
      case "em" -> Em.of(form);
      case "two-step" -> TwoStep.of(form);
      case "pca" -> Pca.of(form);
      case "static" -> StaticEm.of(form);
      case "alternating" -> Alternating.builder(form).build();
      default -> Gibbs.builder(form).chains(2).burnIn(50).draws(50).thinning(1).build();
    };
  }

  private static Estimate first(FactorModel model) {
    return Forecast.builder(model).series("NEW").from(START).compute(ONE).get("NEW", START);
  }

  private static List<String> estimated(Panel panel) {
    return Fit.of(Pca.of(PLAIN).fit(panel, ONE)).data().scaling().estimated().stream()
        .mapToObj(panel.names()::get)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"em", "two-step", "pca", "static", "alternating", "gibbs"})
  void aLateSeriesIsBackdatedAtTheLevelOfItsTime(String method) {
    assertThat(first(estimator(method, PLAIN).fit(rates(0, 180), ONE)).value())
        .isCloseTo(level(0), within(0.6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"em", "two-step", "pca"})
  void soIsALateObservedFactor(String method) {
    Specification form = PLAIN.toBuilder().factors(0).observed("NEW").build();
    assertThat(first(estimator(method, form).fit(rates(0, 150), ONE)).value())
        .isCloseTo(level(0), within(1.0));
  }

  @Test
  void theSampleRuleCentresItOnItsOwnValues() {
    Panel panel = rates(0, 180);
    FactorModel model = Em.of(PLAIN.toBuilder().means(MeanRule.SAMPLE).build()).fit(panel, ONE);
    assertThat(model.mean("NEW"))
        .isCloseTo(Arrays.stream(panel.values(4), 180, 240).average().orElseThrow(), within(1e-12));
    assertThat(first(model).value()).isLessThan(5);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 12, false",
    "0, 13, true",
    "228, 240, false",
    "227, 240, true",
    "90, 102, false",
    "90, 103, true"
  })
  void aSeriesDoesNotSpanTheSampleIfItLacksOverAYear(int from, int to, boolean expected) {
    assertThat(estimated(rates(from, to)).contains("NEW")).isEqualTo(expected);
  }

  @Test
  void aRunSavedWithoutARuleHasTheSampleRule() {
    JsonObject saved = SpecificationJson.write(PLAIN);
    assertThat(SpecificationJson.read(saved).means()).isEqualTo(MeanRule.AUTO);
    assertThat(SpecificationJson.read(saved.without(Set.of("means"))).means())
        .isEqualTo(MeanRule.SAMPLE);
  }

  @Test
  void periodsWithoutAnyDataDoNotCount() {
    Panel panel = rates(0, 0);
    assertThat(
            estimated(
                panel
                    .withExclusions(List.of(Span.parse("2005:2008")))
                    .window(START, panel.end().plus(36))))
        .isEmpty();
  }

  @Test
  void aVeryShortSeriesKeepsItsSampleMeanWithAWarningOrIsRefused() {
    FactorModel model = Em.of(PLAIN).fit(rates(0, 237), ONE);
    assertThat(model.warnings())
        .anyMatch(line -> line.contains("centred on their own") && line.contains("NEW"));
    assertThat(model.variance("NEW")).isGreaterThan(0.01);
    assertThatThrownBy(
            () ->
                Em.of(PLAIN.toBuilder().means(MeanRule.ESTIMATED).build()).fit(rates(0, 237), ONE))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("NEW", "ESTIMATED");
  }

  @Test
  void aWarmStartBeginsAtTheFitsLikelihood() {
    Panel panel = withTerms(rates(0, 180), "A");
    FactorModel model = Em.of(PLAIN).fit(panel, ONE);
    assertThat(
            Em.builder(PLAIN).start(model).maxIterations(1).build().fit(panel, ONE).logLikelihood())
        .isCloseTo(model.logLikelihood(), within(1e-7));
  }

  /** Adds seasons, and a strike of −4 in 2010-03, to one series. */
  private static Panel withTerms(Panel panel, String name) {
    List<Series> series = new ArrayList<>(panel.series());
    int i = panel.indexOf(name);
    double[] values = panel.values(i);
    Arrays.setAll(values, t -> values[t] + SEASONS[t % 12] + (t == 122 ? -4 : 0));
    series.set(
        i,
        Series.builder(name, START, values)
            .seasonal(true)
            .regressors(Regressor.dummy("2010-03"))
            .build());
    return panel.withSeries(series);
  }

  @ParameterizedTest
  @CsvSource({
    "em, B",
    "two-step, B",
    "pca, B",
    "static, B",
    "alternating, B",
    "gibbs, B",
    "em, A",
    "pca, A"
  })
  void seasonsAndAStrikeAreFoundInTheSeriesUnits(String method, String name) {
    Specification form =
        name.equals("A") ? PLAIN.toBuilder().factors(0).observed("A").build() : PLAIN;
    FactorModel model = estimator(method, form).fit(withTerms(rates(0, 0), name), ONE);
    assertThat(model.seasonalFactors(name)).containsExactly(SEASONS, within(0.2));
    // By itself, least squares would be as far off as the rate is from its mean.
    assertThat(model.effects(name).get("2010-03")).isCloseTo(-4, within(0.6));
    Period january = Period.parse("2020-01");
    Forecast forecast = Forecast.builder(model).series(name, "C").compute(ONE);
    assertThat(forecast.get(name, january).value() - forecast.get("C", january).value())
        .isCloseTo(SEASONS[0], within(0.3));
  }

  @Test
  void whatAnEstimatorCannotDoIsNamed() {
    Meta meta = Meta.builder().staticFactors(1).build();
    assertThatThrownBy(() -> meta.fit(withTerms(rates(0, 0), "B"), ONE))
        .hasMessageContainingAll("Meta does not take", "seasonal", "B");
    assertThat(meta.fit(rates(0, 20), ONE).warnings())
        .anyMatch(line -> line.contains("centred on their own") && line.contains("NEW"));
    Specification var = PLAIN.toBuilder().factors(0).observed("A", "NEW").build();
    assertThat(TwoStep.of(var).fit(rates(0, 100).select(List.of("A", "NEW")), ONE).warnings())
        .anyMatch(line -> line.contains("centred on their own") && line.contains("NEW"));
  }

  @Test
  void aRegressorThatNeverMovesGetsNoEffectAndAWarning() {
    Panel panel = withTerms(rates(0, 0), "B").window(START, Period.parse("2009"));
    FactorModel model = Em.of(PLAIN).fit(panel, ONE);
    assertThat(model.effects("B")).containsEntry("2010-03", 0.0);
    assertThat(model.warnings()).anyMatch(line -> line.contains("2010-03 is given no effect on B"));
  }

  @Test
  void aLevelAfterAGapHoldsTheSeasonsOfAllItsChanges() {
    Panel panel = withTerms(rates(0, 0), "B");
    double[] levels = panel.values(1);
    Arrays.parallelPrefix(levels, Double::sum);
    // Every second level is missing, in even months for a year and then in odd ones.
    IntStream.range(60, 240)
        .filter(t -> (t + t / 12) % 2 == 0)
        .forEach(t -> levels[t] = Double.NaN);
    List<Series> series = new ArrayList<>(panel.series());
    series.set(
        1,
        series.get(1).toBuilder()
            .values(START, levels)
            .transformation(Transformation.DIFFERENCE)
            .build());
    FactorModel model = Em.of(PLAIN).fit(panel.withSeries(series), ONE);
    assertThat(model.seasonalFactors("B")).containsExactly(SEASONS, within(0.3));
    assertThat(Math.sqrt(model.variance("B")) * model.scale("B")).isCloseTo(0.2, within(0.06));
  }

  @Test
  void aWeeklyPanelHasSeasonsAtEachSeriesOwnFrequency() {
    Period week = Period.parse("2000-01-08");
    Random random = new Random(4);
    List<Series> series = new ArrayList<>();
    for (String name : List.of("A", "B", "C")) {
      double[] values = new double[520];
      Arrays.setAll(
          values,
          t ->
              Math.sin(t / 30.0)
                  + 0.1 * random.nextGaussian()
                  + (name.equals("A") && week.plus(t).number() >= 52 ? 5.2 : 0));
      series.add(Series.builder(name, week, values).seasonal(name.equals("A")).build());
    }
    double[] months = new double[118];
    Arrays.setAll(
        months,
        m -> Math.sin((m + 0.4) * 4.348 / 30) + 0.1 * random.nextGaussian() + SEASONS[m % 12]);
    series.add(Series.builder("M", START, months).seasonal(true).build());
    FactorModel model = Em.of(PLAIN).fit(Panel.of(series), ONE);
    assertThat(model.seasonalFactors("A")[51]).isCloseTo(5.1, within(0.15));
    assertThat(model.seasonalFactors("M")).containsExactly(SEASONS, within(0.15));
  }

  /** At the maximum of the likelihood, the means are those of GLS under the model's covariance. */
  @ParameterizedTest
  @CsvSource({"IID, EXACT", "AR1, EXACT", "AR1, COMPOUND"})
  void emReachesTheCoefficientsOfDenseGls(Idiosyncratic errors, LowFrequencyErrors low) {
    int periods = 60;
    Panel whole = new KnownFavar(3, 4, periods, 0.4, 0.1).panel;
    double[] days = new Random(2).doubles(periods, 19, 23).toArray();
    Regressor working = Regressor.of(Series.of("DAYS", whole.start(), days));
    List<Series> series = new ArrayList<>(whole.series());
    series.set(0, series.get(0).toBuilder().seasonal(true).regressors(working).build());
    series.set(1, late(series.get(1)).build());
    series.set(4, series.get(4).toBuilder().seasonal(true).regressors(working).build());
    series.set(5, late(series.get(5)).regressors(Regressor.dummy("1984:")).build());
    Panel panel = whole.withSeries(series);
    Specification form =
        PLAIN.toBuilder().observed("R").idiosyncratic(errors).lowFrequencyErrors(low).build();
    Fit fit = Fit.of(Em.builder(form).tolerance(1e-13).maxIterations(600).build().fit(panel, ONE));

    // Columns: X0's 12 months and DAYS; X1's mean; Q's 4 quarters and DAYS; R's mean and step.
    int lead = 4;
    ModelPanel empty = fit.data().with(panel.truncate(one -> panel.start().plus(-12)));
    JointGaussian prior = new JointGaussian(fit.shape(), empty, fit.parameters(), lead);
    List<double[]> cells = new ArrayList<>();
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < panel.size(); i++) {
      String name = panel.names().get(i);
      double[] values = panel.values(i);
      for (int t = 0; t < periods; t++) {
        if (Double.isNaN(values[t])) {
          continue;
        }
        double[] row = new double[22];
        row[21] = values[t];
        switch (name) {
          case "X0" -> {
            row[t % 12] = 1;
            row[12] = days[t];
          }
          case "X1" -> row[13] = 1;
          case "Q" -> {
            row[14 + t / 3 % 4] = 1;
            row[18] = (days[t] + days[t - 1] + days[t - 2]) / 3;
          }
          case "R" -> {
            row[19] = 1;
            row[20] = t >= 48 ? 1 : 0;
          }
          default -> row[21] -= fit.mean(name);
        }
        rows.add(Arrays.stream(row).map(x -> x / fit.scale(name)).toArray());
        cells.add(prior.series(i, t));
      }
    }
    SimpleMatrix covariance = new SimpleMatrix(cells.size(), cells.size());
    for (int a = 0; a < cells.size(); a++) {
      for (int b = 0; b <= a; b++) {
        covariance.set(a, b, prior.covariance(cells.get(a), cells.get(b)));
        covariance.set(b, a, covariance.get(a, b));
      }
    }
    SimpleMatrix table = new SimpleMatrix(rows.toArray(double[][]::new));
    SimpleMatrix moments = table.transpose().mult(covariance.solve(table));
    double[] gls =
        moments
            .extractMatrix(0, 21, 0, 21)
            .solve(moments.extractMatrix(0, 21, 21, 22))
            .getDDRM()
            .data;

    List<Double> own = new ArrayList<>();
    for (String name : List.of("X0", "X1", "Q", "R")) {
      double[] seasons = fit.seasonalFactors(name);
      Arrays.stream(seasons.length == 0 ? new double[1] : seasons)
          .forEach(one -> own.add(fit.mean(name) + one));
      own.addAll(fit.effects(name).values());
    }
    assertThat(own.stream().mapToDouble(x -> x).toArray()).containsExactly(gls, within(1e-3));
    assertThat(new JointGaussian(fit.shape(), fit.data(), fit.parameters(), lead).logLikelihood())
        .isCloseTo(fit.logLikelihood(), within(1e-7));
  }

  private static Series.Builder late(Series series) {
    double[] values = series.values();
    Arrays.fill(values, 0, 20, Double.NaN);
    return series.toBuilder().values(series.start(), values);
  }
}
