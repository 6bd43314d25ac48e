package comove.nowcast;

import static comove.testing.QuotedEconomy.END;
import static comove.testing.QuotedEconomy.fit;
import static comove.testing.QuotedEconomy.inUnits;
import static comove.testing.QuotedEconomy.panel;
import static comove.testing.QuotedEconomy.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.Alternating;
import comove.bayes.Gibbs;
import comove.estimate.Em;
import comove.estimate.Pca;
import comove.meta.Meta;
import comove.meta.MetaModel;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Smoothed;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.panel.Units;
import comove.statespace.internal.conformance.JointGaussian;
import comove.testing.KnownFavar;
import comove.testing.QuotedEconomy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Forecasts in other units, against paths drawn from the brute-force joint distribution. */
class QuotedForecastTest {
  private static final List<Units> UNITS =
      List.of(Units.LEVEL, Units.PERCENT, Units.ANNUALISED, Units.YEAR_ON_YEAR, Units.ANNUAL);
  private static final int PATHS = 20_000;
  private static final int AHEAD = 16;

  /**
   * Paths of levels from a period on. The model sees no level after a gap, and the paths are bent
   * to meet those that are given.
   */
  private static List<ToDoubleFunction<Period>> simulate(
      FactorModel model, String name, Period first, List<Period> met) {
    Fit fit = Fit.of(model);
    Panel panel = model.panel();
    int i = panel.indexOf(name);
    Series series = panel.series(i).truncate(END);
    var joint =
        new JointGaussian(
            fit.shape(), new Smoothed.Padded(fit.data(), 0, AHEAD), fit.parameters(), 14);
    int n = first.until(END.plus(AHEAD).last(first)) + 1;
    double[][] rows = new double[n][];
    Arrays.setAll(rows, t -> joint.series(i, panel.place(first.plus(t))));
    SimpleMatrix mean = new SimpleMatrix(n, 1);
    SimpleMatrix covariance = new SimpleMatrix(n, n);
    for (int s = 0; s < n; s++) {
      mean.set(s, model.mean(name) + model.scale(name) * joint.mean(rows[s]));
      for (int t = 0; t < n; t++) {
        covariance.set(s, t, Math.pow(model.scale(name), 2) * joint.covariance(rows[s], rows[t]));
      }
    }
    UnaryOperator<SimpleMatrix> misses =
        y -> {
          double[] levels = series.toLevels(first, y.getDDRM().data);
          return new SimpleMatrix(
              met.stream()
                  .mapToDouble(one -> Math.log(levels[first.until(one)] / series.value(one)))
                  .toArray());
        };
    SimpleMatrix gain = met.isEmpty() ? covariance : gain(misses, mean, covariance);
    var svd = covariance.svd();
    SimpleMatrix root = svd.getU().mult(svd.getW().elementPower(0.5));
    Random random = new Random(7);
    List<ToDoubleFunction<Period>> paths = new ArrayList<>();
    for (int path = 0; path < PATHS; path++) {
      double[] shocks = new double[n];
      Arrays.setAll(shocks, t -> random.nextGaussian());
      SimpleMatrix y = mean.plus(root.mult(new SimpleMatrix(shocks)));
      for (int step = 0; step < 3 && !met.isEmpty(); step++) {
        y = y.minus(gain.mult(misses.apply(y)));
      }
      double[] levels = series.toLevels(first, y.getDDRM().data);
      paths.add(one -> first.until(one) < 0 ? series.value(one) : levels[first.until(one)]);
    }
    return paths;
  }

  private static SimpleMatrix gain(
      UnaryOperator<SimpleMatrix> misses, SimpleMatrix mean, SimpleMatrix covariance) {
    SimpleMatrix at = misses.apply(mean);
    SimpleMatrix slopes = new SimpleMatrix(at.getNumRows(), mean.getNumRows());
    for (int t = 0; t < mean.getNumRows(); t++) {
      SimpleMatrix moved = mean.copy();
      moved.set(t, mean.get(t) + 1e-6);
      slopes.insertIntoThis(0, t, misses.apply(moved).minus(at).scale(1e6));
    }
    SimpleMatrix cross = covariance.mult(slopes.transpose());
    return cross.mult(slopes.mult(cross).invert());
  }

  /** The 5% quantile of 20,000 paths has an error of 0.015 standard deviations. */
  private static void assertSimulated(FactorModel model, String name, String first, String... met) {
    // What is excluded says nothing of the future, so the reference holds only for the gap itself.
    Period last = model.panel().exclusions().isEmpty() ? END.plus(AHEAD) : END;
    Period from = Period.parse(first);
    var paths = simulate(model, name, from, Arrays.stream(met).map(Period::parse).toList());
    for (Units units : UNITS) {
      Forecast forecast =
          Forecast.builder(model).series(name).from(from).horizon(AHEAD).units(units).compute();
      assertThat(forecast.estimates()).anyMatch(one -> !one.observed());
      for (Estimate one : forecast.estimates()) {
        if (one.period().last(Frequency.MONTHLY).compareTo(last) > 0) {
          continue;
        }
        double[] sample =
            paths.stream()
                .mapToDouble(path -> inUnits(units, one.period(), from.frequency(), path))
                .sorted()
                .toArray();
        double mean = Arrays.stream(sample).average().orElseThrow();
        double deviation =
            Math.sqrt(Arrays.stream(sample).map(x -> (x - mean) * (x - mean)).sum() / PATHS);
        double floor = 1e-5 * (1 + Math.abs(mean));
        String what = units + " " + one;
        assertThat(one.observed()).as(what).isEqualTo(deviation < floor);
        assertThat(one.standardError())
            .as(what)
            .isCloseTo(deviation, within(0.03 * deviation + floor));
        var central = within(0.05 * deviation + floor);
        assertThat(one.median()).as(what).isCloseTo(sample[PATHS / 2], central);
        // Compounded from its expected rates, such a level lies above its median.
        if (model.panel().series(model.panel().indexOf(name)).transformation()
            != Transformation.ANNUALISED_PERCENT_CHANGE) {
          assertThat(one.value()).as(what).isCloseTo(sample[PATHS / 2], central);
        }
        for (double level : forecast.bandLevels()) {
          var close = within(0.07 * deviation + floor);
          assertThat(one.lower(level))
              .as(what)
              .isCloseTo(sample[(int) (PATHS * (1 - level) / 2)], close);
          assertThat(one.upper(level))
              .as(what)
              .isCloseTo(sample[(int) (PATHS * (1 + level) / 2)], close);
        }
      }
    }
  }

  @Test
  void quarterlyGrowthHasTheSimulatedMediansAndBands() {
    assertSimulated(fit(panel(Transformation.LOG_DIFFERENCE)), "Q", "1984Q2");
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource(Transformation.class)
  void everyTransformationHasTheSimulatedMediansAndBands(Transformation form) {
    FactorModel model = fit(times(panel(form), "A", "1984-08", Double.NaN));
    assertSimulated(model, "A", "1984-07");
    assertSimulated(model, "Q", "1984Q2");
  }

  /** The model sees the first gap. An exclusion hides the second from it. */
  @Tag("slow")
  @ParameterizedTest
  @EnumSource(
      names = {
        "DIFFERENCE",
        "LOG_DIFFERENCE",
        "SECOND_LOG_DIFFERENCE",
        "GROWTH_DIFFERENCE",
        "PERCENT_CHANGE"
      })
  void levelsAfterAGapAreKnownAndBindTheOneInIt(Transformation form) {
    Panel holed = times(panel(form), "A", "1984-07", Double.NaN);
    assertSimulated(fit(holed), "A", "1984-07", "1984-08");
    Panel hidden = holed.withExclusions(List.of(Span.parse("1984-07")));
    assertSimulated(fit(hidden), "A", "1984-07", "1984-08");
  }

  @Tag("slow")
  @Test
  void aCompoundErrorHasTheSimulatedBands() {
    Specification form =
        QuotedEconomy.FORM.toBuilder().lowFrequencyErrors(LowFrequencyErrors.COMPOUND).build();
    Panel panel = panel(Transformation.LOG_DIFFERENCE);
    assertSimulated(Em.builder(form).maxIterations(5).build().fit(panel), "Q", "1984Q2");
  }

  @Test
  void excludedValuesAndThoseBeforeTheSampleArePublishedButLaterOnesAreNot() {
    Panel all = panel(Transformation.SECOND_LOG_DIFFERENCE);
    Series prices = all.series(all.indexOf("A"));
    FactorModel model =
        fit(
            all.window(Period.parse("1981-01"), END)
                .withExclusions(List.of(Span.parse("1984-08"))));
    Forecast forecast =
        Forecast.builder(model)
            .series("A")
            .from(Period.parse("1981-01"))
            .units(Units.YEAR_ON_YEAR)
            .compute();
    for (Estimate one : forecast.estimates()) {
      assertThat(one.observed()).isEqualTo(one.period().compareTo(END) <= 0);
      if (one.observed()) {
        double published =
            inUnits(Units.YEAR_ON_YEAR, one.period(), Frequency.MONTHLY, prices::value);
        assertThat(one.value()).isCloseTo(published, within(1e-11));
        assertThat(one.lower(0.9)).isEqualTo(one.value());
      }
    }
  }

  /** Transforming the levels again must give the model's own estimates. */
  @ParameterizedTest
  @EnumSource(Transformation.class)
  void levelsContinueBothWaysFromThePublishedOnes(Transformation form) {
    Panel late = panel(form);
    Period start = late.series(late.indexOf("A")).start();
    for (Period gone = start; gone.year() < 1981; gone = gone.plus(1)) {
      late = times(late, "A", gone.toString(), Double.NaN);
    }
    var builder = Forecast.builder(fit(late)).series("A").from(KnownFavar.START).horizon(15);
    double[] expected = values(builder.compute());
    double[] again = form.apply(values(builder.units(Units.LEVEL).compute()), Frequency.MONTHLY);
    for (int t = form.reach(Frequency.MONTHLY); t < again.length; t++) {
      assertThat(again[t]).isCloseTo(expected[t], within(1e-9));
    }
  }

  private static double[] values(Forecast forecast) {
    return forecast.estimates().stream().mapToDouble(Estimate::value).toArray();
  }

  @Test
  void aMetaModelsLevelHasTheCovarianceOfItsMovingAverage() {
    Panel panel = panel(Transformation.DIFFERENCE).select(List.of("X1", "X2", "X3", "A"));
    FactorModel model =
        Meta.builder()
            .staticFactors(1)
            .dynamicFactors(1)
            .errorLags(1)
            .loadingLags(1)
            .build()
            .fit(panel);
    double[] loadings = model.loadings("A");
    double first = 1 + model.transition()[0][0][0];
    double common = Math.pow(loadings[0], 2) + Math.pow(loadings[0] * first + loadings[1], 2);
    double own = 1 + Math.pow(1 + MetaModel.of(model).errorAr("A")[0], 2);
    double variance = common * model.innovationCovariance()[0][0] + own * model.variance("A");
    Estimate level =
        Forecast.builder(model).series("A").units(Units.LEVEL).compute().get("A", END.plus(2));
    assertThat(level.standardError())
        .isCloseTo(model.scale("A") * Math.sqrt(variance), within(1e-10));
  }

  /** A change over two months has a variance between those of perfectly correlated changes. */
  @Test
  void everyEstimatorGivesTheLevelOfItsOwnForecasts() {
    Panel panel = panel(Transformation.DIFFERENCE).select(List.of("X1", "X2", "X3", "A"));
    Specification plain = Specification.builder().factors(1).build();
    Specification full = plain.toBuilder().idiosyncratic(Idiosyncratic.FULL).build();
    for (var estimator :
        List.of(
            Pca.of(plain),
            Alternating.builder(full).maxIterations(5).build(),
            Meta.builder()
                .staticFactors(1)
                .dynamicFactors(1)
                .errorLags(1)
                .loadingLags(1)
                .build())) {
      var builder = Forecast.builder(estimator.fit(panel)).series("A").horizon(2);
      List<Estimate> changes = builder.compute().estimates();
      List<Estimate> levels = builder.units(Units.LEVEL).compute().estimates();
      double last = panel.series(3).value(END);
      assertThat(levels.get(1).value())
          .isCloseTo(last + changes.get(0).value() + changes.get(1).value(), within(1e-10));
      double one = changes.get(0).standardError();
      double two = changes.get(1).standardError();
      assertThat(levels.get(0).standardError()).isCloseTo(one, within(1e-10));
      assertThat(levels.get(1).standardError()).isStrictlyBetween(Math.hypot(one, two), one + two);
    }
  }

  @Tag("slow")
  @Test
  void aBayesianFitGivesTheQuantilesOfItsDraws() {
    Panel panel = times(panel(Transformation.LOG_DIFFERENCE), "A", "1984-06", Double.NaN);
    Specification plain = Specification.builder().factors(1).build();
    FactorModel model = Gibbs.builder(plain).draws(200).burnIn(100).chains(1).build().fit(panel);
    var builder = Forecast.builder(model).series("Q").horizon(4);
    List<Estimate> logs = builder.compute().estimates();
    List<Estimate> growth = builder.units(Units.ANNUALISED).compute().estimates();
    for (int t = 0; t < logs.size(); t++) {
      var close = within(0.01 * growth.get(t).standardError());
      assertThat(growth.get(t).value())
          .isCloseTo(100 * Math.expm1(4 * logs.get(t).median()), close);
      assertThat(growth.get(t).lower(0.9))
          .isCloseTo(100 * Math.expm1(4 * logs.get(t).lower(0.9)), close);
    }
    // The two changes around the gap have a known sum, so their bands mirror each other.
    Series a = panel.series(panel.indexOf("A"));
    double across = a.value(END.plus(-1)) / a.value(END.plus(-3));
    for (Panel data : List.of(panel, panel.withExclusions(List.of(Span.parse("1984-06"))))) {
      List<Estimate> gap =
          Forecast.builder(model)
              .data(data)
              .series("A")
              .from(END.plus(-2))
              .units(Units.PERCENT)
              .compute()
              .estimates();
      assertThat(gap.get(0).standardError()).isPositive();
      assertThat((1 + gap.get(0).lower(0.9) / 100) * (1 + gap.get(1).upper(0.9) / 100))
          .isCloseTo(across, within(1e-7));
    }
  }

  @Test
  void aSeriesThatCannotHaveTheUnitsIsRefusedByNameOrLeftOutWithANote() {
    Panel panel = times(panel(Transformation.LOG_DIFFERENCE), "X1", "1982-01", -1);
    FactorModel model = fit(panel);
    assertThatThrownBy(() -> Forecast.builder(model).series("X1").units(Units.PERCENT).compute())
        .hasMessageContainingAll("X1", "PERCENT", "changes sign");
    assertThatThrownBy(
            () -> Forecast.builder(model).series("Q").latent(true).units(Units.LEVEL).compute())
        .hasMessageContainingAll("Q", "latent");
    Forecast all = Forecast.builder(model).units(Units.PERCENT).compute();
    assertThat(all.estimates())
        .extracting(Estimate::series)
        .contains("A", "Q")
        .doesNotContain("X1");
    assertThat(all.notes()).singleElement().asString().contains("changes sign", "X1");
    Forecast quoted = Forecast.builder(model).units(Units.QUOTED).compute();
    assertThat(quoted.get("X1", END.plus(1)).units()).isEqualTo(Units.LEVEL);
    assertThat(quoted.get("A", END.plus(1)).units()).isEqualTo(Units.PERCENT);
  }
}
