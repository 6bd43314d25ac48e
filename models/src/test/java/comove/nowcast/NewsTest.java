package comove.nowcast;

import static comove.nowcast.Impact.Kind.RELEASE;
import static comove.nowcast.Impact.Kind.REVISION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Compute;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.panel.Aggregation;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.testing.KnownFavar;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class NewsTest {
  private static final Compute ONE = Compute.builder().backend("ejml").threads(1).build();
  private static final Period NOW = Period.parse("1987Q4");

  /** 1980 to 1987. */
  private static final Panel WHOLE = grouped(new KnownFavar(2, 6, 96, 0.5, 0.05).panel);

  private static final Panel OLD = cut("1987-09");
  private static final Panel NEW = cut("1987-11");
  private static final FactorModel MODEL = fit(OLD);

  private static Panel grouped(Panel panel) {
    return panel.withSeries(
        panel.series().stream()
            .map(one -> one.slow() ? one.toBuilder().group("slow").build() : one)
            .toList());
  }

  private static Panel cut(String end) {
    return WHOLE.truncate(one -> Period.parse(end)).window(WHOLE.start(), Period.parse(end));
  }

  private static FactorModel fit(Panel panel) {
    Specification specification =
        Specification.builder()
            .factors(2)
            .lags(2)
            .observed("R")
            .idiosyncratic(Idiosyncratic.AR1)
            .build();
    return Em.builder(specification).maxIterations(8).build().fit(panel, ONE);
  }

  private static Panel edit(Panel panel, String name, Period period, DoubleUnaryOperator change) {
    List<Series> series = new ArrayList<>(panel.series());
    Series one = series.get(panel.indexOf(name));
    double[] values = one.values();
    int t = one.start().until(period);
    values[t] = change.applyAsDouble(values[t]);
    series.set(panel.indexOf(name), one.toBuilder().values(one.start(), values).build());
    return panel.withSeries(series);
  }

  private static Estimate forecast(FactorModel model, Panel data, String name, Period period) {
    return Forecast.builder(model)
        .data(data)
        .series(name)
        .from(period)
        .horizon(60)
        .compute(ONE)
        .get(name, period);
  }

  /** The news, checked against two separate forecasts. */
  private static News news(
      FactorModel model, Panel older, Panel newer, String name, Period period) {
    News news = News.builder(model, name, period).vintages(older, newer).compute(ONE);
    Estimate before = forecast(model, older, name, period);
    Estimate after = forecast(model, newer, name, period);
    assertThat(news.before().value()).isCloseTo(before.value(), within(1e-10));
    assertThat(news.after().value()).isCloseTo(after.value(), within(1e-10));
    assertThat(news.after().standardError()).isCloseTo(after.standardError(), within(1e-10));
    assertThat(news.impacts().stream().mapToDouble(Impact::impact).sum())
        .isCloseTo(after.value() - before.value(), within(1e-10));
    return news;
  }

  private static double sum(Map<String, Double> totals) {
    return totals.values().stream().mapToDouble(x -> x).sum();
  }

  private static FactorModel with(FactorModel model, FactorParameters parameters) {
    Fit fit = Fit.of(model);
    return new Fit(
        fit.origin(),
        fit.data(),
        fit.shape(),
        parameters,
        fit.estimated(),
        fit.convergence(),
        fit.extras());
  }

  /** A vintage with random ends, order, revisions and holes, which may lack a series. */
  private static Panel mangle(Random random) {
    List<Series> series = new ArrayList<>();
    for (Series one : WHOLE.series()) {
      double[] values =
          Arrays.stream(one.values())
              .map(x -> random.nextInt(20) == 0 ? x + random.nextGaussian() * 8 : x)
              .map(x -> random.nextInt(30) == 0 ? Double.NaN : x)
              .toArray();
      series.add(
          one.toBuilder()
              .values(one.start(), values)
              .build()
              .truncate(WHOLE.end().plus(-random.nextInt(8))));
    }
    Collections.shuffle(series, random);
    return Panel.of(series.subList(random.nextInt(2), series.size()))
        .window(WHOLE.start().plus(random.nextInt(7)), WHOLE.end().plus(-random.nextInt(5)))
        .withOutliers(List.of(OutlierRule.values()).get(random.nextInt(3)))
        .withExclusions(random.nextBoolean() ? List.of() : List.of(Span.parse("1986-02:1986-07")));
  }

  @Test
  void thePartsAddUpWhateverDiffersAndWhereverTheTargetLies() {
    Random random = new Random(7);
    for (int trial = 0; trial < 90; trial++) {
      Series target = WHOLE.series(WHOLE.indexOf(List.of("Q", "X1", "R").get(trial % 3)));
      int month = List.of(-9, 2, 76, 90, 94, 95, 120).get(trial % 7);
      Period period = WHOLE.start().plus(month).last(target.frequency());
      News news = news(MODEL, mangle(random), mangle(random), target.name(), period);
      for (Impact.Kind kind : Impact.Kind.values()) {
        assertThat(sum(news.bySeries(kind))).isCloseTo(news.total(kind), within(1e-10));
        assertThat(news.byGroup(kind)).containsOnlyKeys("slow", "ungrouped");
        assertThat(sum(news.byGroup(kind))).isCloseTo(news.total(kind), within(1e-10));
      }
    }
  }

  @Test
  void weightsAreDerivativesAndExpectationsAreForecastsFromTheRevisedData() {
    Period quarter = Period.parse("1986Q3");
    Panel revised = edit(OLD, "Q", quarter, x -> x + 2);
    Panel newer = edit(NEW, "Q", quarter, x -> x + 2);
    News news = news(MODEL, OLD, newer, "Q", NOW);
    assertThat(news.total(REVISION))
        .isCloseTo(
            forecast(MODEL, revised, "Q", NOW).value() - news.before().value(), within(1e-10));
    assertThat(news.impacts()).filteredOn(one -> one.kind() == RELEASE).hasSizeGreaterThan(10);
    for (Impact one : news.impacts()) {
      assertThat(one.impact())
          .isCloseTo(one.weight() * (one.actual() - one.expected()), within(1e-14));
      if (one.kind() == RELEASE) {
        Panel moved = edit(newer, one.series(), one.period(), x -> x + 1);
        assertThat(one.weight())
            .isCloseTo(
                forecast(MODEL, moved, "Q", NOW).value() - news.after().value(), within(1e-10));
        assertThat(one.expected())
            .isCloseTo(forecast(MODEL, revised, one.series(), one.period()).value(), within(1e-10));
      }
    }
  }

  @Test
  void aTargetThatIsReleasedOrRevisedTakesTheWholeChange() {
    News released = news(MODEL, OLD, WHOLE, "Q", NOW);
    assertThat(released.after().observed()).isTrue();
    assertThat(released.impacts())
        .filteredOn(one -> one.weight() != 0)
        .singleElement()
        .matches(one -> one.series().equals("Q") && one.weight() == 1);
    News revised = news(MODEL, WHOLE, edit(WHOLE, "Q", NOW, x -> x + 0.25), "Q", NOW);
    assertThat(revised.total(REVISION)).isCloseTo(0.25, within(1e-14));
  }

  @Test
  void whatIsInOneVintageOnlyIsNamed() {
    List<String> others = NEW.names().stream().filter(name -> !name.equals("X3")).toList();
    Panel newer =
        edit(NEW.select(others), "R", Period.parse("1987-09"), x -> Double.NaN)
            .withOutliers(OutlierRule.FRED_MD);
    News news = news(MODEL, OLD, edit(newer, "R", Period.parse("1987-11"), x -> 1e4), "Q", NOW);
    assertThat(news.notes())
        .anyMatch(line -> line.matches("in the old vintage only.*: X3"))
        .anyMatch(line -> line.matches("withdrawn values.*: R \\(1\\)"))
        .anyMatch(line -> line.matches(".*outlier rule.*: R 1987-11"));
    assertThat(news.impacts())
        .filteredOn(one -> one.series().equals("X3"))
        .isNotEmpty()
        .allMatch(one -> one.kind() == REVISION && Double.isNaN(one.actual()));
    assertThat(news(MODEL, newer, OLD, "Q", NOW).notes())
        .anyMatch(line -> line.matches("in the new vintage only.*: X3"));
    assertThat(news(MODEL, OLD, OLD, "Q", NOW).impacts()).isEmpty();
  }

  @Test
  void reestimationLeadsToTheSecondModelsForecast() {
    FactorModel second = fit(NEW);
    News news = News.builder(MODEL, "Q", NOW).vintages(OLD, NEW).reestimated(second).compute(ONE);
    assertThat(news.total(RELEASE) + news.reestimationEffect().orElseThrow())
        .isCloseTo(
            forecast(second, NEW, "Q", NOW).value() - forecast(MODEL, OLD, "Q", NOW).value(),
            within(1e-10));
    FactorModel without = fit(NEW.select(List.of("X0", "X1", "X2", "R")));
    assertThatThrownBy(
            () ->
                News.builder(MODEL, "Q", NOW).vintages(OLD, NEW).reestimated(without).compute(ONE))
        .hasMessageContaining("must also have Q");
  }

  /** The model with an intercept and an initial distribution that is not the stationary one. */
  private static FactorModel drifting() {
    FactorParameters old = Fit.of(MODEL).parameters();
    Dynamics var = old.dynamics();
    Dynamics dynamics =
        new Dynamics(
            new double[] {0.3, -0.2, 0.1},
            var.transition(),
            var.innovation().covariance(),
            new double[] {1, 2, 3, 4, 5, 6},
            var.initial().covariance());
    return with(MODEL, new FactorParameters(dynamics, old.loadings(), old.ar(), old.variance()));
  }

  @Test
  void aModelWithAnInterceptAddsUpTooButNeedsOneStart() {
    assertThat(news(drifting(), OLD, NEW, "Q", NOW).impacts()).isNotEmpty();
    Panel later = NEW.window(NEW.start().plus(3), NEW.end());
    assertThatThrownBy(() -> news(drifting(), OLD, later, "Q", NOW))
        .hasMessageContaining("same start");
  }

  @Test
  void contributionsAddUpToTheForecastFromTheMean() {
    for (FactorModel model : List.of(drifting(), MODEL)) {
      Contributions parts = Contributions.builder(model, "Q", NOW).data(NEW).compute(ONE);
      double value = forecast(model, NEW, "Q", NOW).value();
      assertThat(parts.baseline() + sum(parts.bySeries())).isCloseTo(value, within(1e-10));
      assertThat(parts.baseline() + sum(parts.byGroup())).isCloseTo(value, within(1e-10));
      for (int n = parts.observations().size() - 1; n >= 0; n -= 47) {
        Contribution one = parts.observations().get(n);
        Panel atMean = edit(NEW, one.series(), one.period(), x -> model.mean(one.series()));
        assertThat(one.contribution())
            .isCloseTo(value - forecast(model, atMean, "Q", NOW).value(), within(1e-10));
      }
    }
    assertThat(Contributions.builder(MODEL, "Q", NOW).compute(ONE).baseline())
        .isCloseTo(MODEL.mean("Q"), within(1e-12));
  }

  @Test
  void aPeriodMustSuitItsSeries() {
    assertThat(Contributions.builder(MODEL, "q", Period.parse("1987-12")).compute(ONE).estimate())
        .matches(one -> one.period().equals(NOW) && one.series().equals("Q"));
    assertThatThrownBy(() -> News.builder(MODEL, "Q", Period.parse("1987-11")))
        .hasMessageContaining("Q is quarterly");
    assertThatThrownBy(() -> News.builder(MODEL, "R", NOW)).hasMessageContaining("R is monthly");
    assertThatThrownBy(() -> news(MODEL, OLD, NEW, "Q", Period.parse("9999Q1")))
        .hasMessageContaining("periods from the data");
  }

  /** The fixture comes from {@code benchmarks/peers/news_statsmodels.py fixture}. */
  @Test
  void theNewsAreThoseOfStatsmodels() throws Exception {
    Path folder = Path.of(NewsTest.class.getResource("statsmodels").toURI());
    Panel older =
        new PanelReader()
            .add(folder.resolve("old.csv"))
            .aggregation("q", Aggregation.MARIANO_MURASAWA)
            .aggregation("gdp", Aggregation.MARIANO_MURASAWA)
            .read();
    Panel newer = new PanelReader().add(folder.resolve("new.csv")).like(older).read();
    Map<String, double[]> given = new HashMap<>();
    for (String line : Files.readAllLines(folder.resolve("parameters.txt"))) {
      String[] words = line.split(" ", -1);
      given.put(words[0], Arrays.stream(words).skip(1).mapToDouble(Double::parseDouble).toArray());
    }
    Dynamics dynamics =
        Dynamics.stationary(
            Kernels.of(Registry.installed().host(ONE)),
            2,
            given.get("transition"),
            given.get("covariance"));
    Specification form =
        Specification.builder()
            .factors(2)
            .lags(2)
            .idiosyncratic(Idiosyncratic.AR1)
            .means(MeanRule.SAMPLE)
            .build();
    FactorModel model =
        with(
            Em.builder(form).maxIterations(1).build().fit(older, ONE),
            new FactorParameters(
                dynamics, given.get("loadings"), given.get("ar"), given.get("variance")));
    News news = news(model, older, newer, "gdp", Period.parse("2015Q1"));

    Map<String, double[]> ours = new HashMap<>();
    for (Impact one : news.impacts()) {
      if (one.kind() == RELEASE) {
        ours.put(
            "release," + one.series() + "," + one.period(),
            new double[] {one.actual(), one.expected(), one.weight(), one.impact()});
      } else {
        double total = news.bySeries(REVISION).get(one.series());
        ours.put("revision," + one.series() + ",", new double[] {total});
      }
    }
    ours.put("old,gdp,2015Q1", new double[] {news.before().value()});
    ours.put("new,gdp,2015Q1", new double[] {news.after().value()});
    List<String> lines = Files.readAllLines(folder.resolve("news.csv"));
    assertThat(ours).hasSize(lines.size() - 1);
    for (String line : lines.subList(1, lines.size())) {
      List<String> cells = List.of(line.split(",", -1));
      double[] theirs =
          cells.stream()
              .skip(3)
              .filter(x -> !x.isEmpty())
              .mapToDouble(Double::parseDouble)
              .toArray();
      assertThat(ours.get(String.join(",", cells.subList(0, 3))))
          .as(line)
          .containsExactly(theirs, within(1e-10));
    }
  }
}
