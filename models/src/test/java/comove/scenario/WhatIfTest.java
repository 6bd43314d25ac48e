package comove.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.estimate.Em;
import comove.meta.KnownDfm;
import comove.meta.Meta;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.Frequency;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** What holds for both kinds of model, and what holds for meta models alone. */
class WhatIfTest {
  private static final int HORIZON = 8;
  private static final Period END = KnownDfm.START.plus(119);
  private static final Period NEXT = END.plus(1);

  /** The series go on beyond the window, where no scenario may see them. */
  private static final Panel PANEL =
      new KnownDfm(5, 20, 130, 2, 0.2).levels().window(KnownDfm.START, END);

  private static final FactorModel META =
      Meta.builder().staticFactors(4).dynamicFactors(2).build().fit(PANEL);
  private static final FactorModel EM =
      Em.builder(Specification.builder().factors(2).build()).maxIterations(5).build().fit(PANEL);

  private static WhatIf run(FactorModel model, Impulse... impulses) {
    WhatIf.Builder builder = WhatIf.builder(model).horizon(HORIZON);
    Arrays.stream(impulses).forEach(builder::impulse);
    return builder.compute();
  }

  private static double[] scenario(WhatIf result, String name, Part part) {
    return result.outcomes().stream()
        .filter(one -> one.name().equals(name) && one.part() == part)
        .mapToDouble(Outcome::scenario)
        .toArray();
  }

  @Test
  void theBaselineIsTheForecast() {
    for (FactorModel model : List.of(META, EM)) {
      WhatIf result = run(model, Impulse.add("diff", 1));
      for (Estimate one : Forecast.builder(model).horizon(HORIZON).compute().estimates()) {
        assertThat(result.get(one.series(), Part.TRANSFORMED, one.period()).baseline())
            .isCloseTo(one.value(), within(1e-12));
      }
    }
  }

  @Test
  void aZeroImpulseGivesAZeroResponse() {
    Impulse[] zeros =
        Arrays.stream(KnownDfm.codes())
            .map(code -> Impulse.add(code.label(), 0).in(NEXT.plus(code.differences())))
            .toArray(Impulse[]::new);
    assertThat(run(META, zeros).outcomes()).isNotEmpty().allMatch(one -> one.response() == 0);
    assertThat(run(EM, zeros).outcomes())
        .isNotEmpty()
        .allMatch(one -> Math.abs(one.response()) < 1e-12 * (1 + Math.abs(one.baseline())));
  }

  @Test
  void everyTransformationInvertsExactlyAndMeetsItsImpulses() {
    for (FactorModel model : List.of(META, EM)) {
      for (Transformation code : KnownDfm.codes()) {
        String name = code.label();
        Series series = PANEL.series(PANEL.indexOf(name));
        double target = 1.01 * series.value(END);
        Impulse add = Impulse.add(name, 0.25).in(NEXT.plus(1));
        WhatIf result = run(model, add, Impulse.set(name, target).in(NEXT.plus(4)));
        assertThat(result.get(name, Part.LEVEL, NEXT.plus(1)).response())
            .as(name)
            .isCloseTo(0.25, within(1e-10));
        double[] levels = scenario(result, name, Part.LEVEL);
        assertThat(levels[4]).as(name).isCloseTo(target, within(1e-10));

        double[] joined =
            DoubleStream.concat(
                    DoubleStream.of(series.value(END.plus(-1)), series.value(END)),
                    Arrays.stream(levels))
                .toArray();
        assertThat(Arrays.copyOfRange(code.apply(joined, Frequency.MONTHLY), 2, joined.length))
            .as(name)
            .containsExactly(scenario(result, name, Part.TRANSFORMED), within(1e-11));
      }
    }
  }

  @Test
  void anAmountIsAddedToTheForecastGivenEarlierImpulses() {
    for (FactorModel model : List.of(META, EM)) {
      Impulse oil = Impulse.set("log-diff", 150);
      Period later = NEXT.plus(2);
      double alone = run(model, oil).get("diff", Part.LEVEL, later).scenario();
      WhatIf both = run(model, Impulse.add("diff", -0.25).in(later), oil);
      assertThat(both.get("diff", Part.LEVEL, later).scenario())
          .isCloseTo(alone - 0.25, within(1e-10));
    }
  }

  @Test
  void metaResidualsSumToTheImpulseAndOtherwiseToZero() {
    Period when = NEXT.plus(2);
    WhatIf result = run(META, Impulse.add("diff", 0.25).in(when));
    double largest = 0;
    for (String name : PANEL.names()) {
      for (int h = 0; h < HORIZON; h++) {
        Outcome u = result.get(name, Part.META_RESIDUAL, NEXT.plus(h));
        Outcome common = result.get(name, Part.META_COMMON, NEXT.plus(h));
        double impulse = name.equals("diff") && h == 2 ? 0.25 : 0;
        assertThat(u.baseline() + common.baseline()).isCloseTo(0, within(1e-13));
        assertThat(u.scenario() + common.scenario()).isCloseTo(impulse, within(1e-13));
        largest = Math.max(largest, Math.abs(u.baseline()));
      }
    }
    assertThat(largest).isGreaterThan(0.01);
  }

  @Test
  void aFactorsMetaResidualIsWhatItsVarDoesNotForecast() {
    WhatIf result = run(META, Impulse.add("diff", 1));
    double[] first = scenario(result, "F1", Part.FACTOR);
    double[] second = scenario(result, "F2", Part.FACTOR);
    double[] gamma = META.transition()[0][1];
    for (int h = 1; h < HORIZON; h++) {
      assertThat(scenario(result, "F2", Part.META_RESIDUAL)[h])
          .isCloseTo(second[h] - gamma[0] * first[h - 1] - gamma[1] * second[h - 1], within(1e-14));
    }
  }

  @Test
  void aMetaImpulseActsFromItsPeriodOnAsDataWould() {
    Period when = NEXT.plus(2);
    WhatIf result = run(META, Impulse.set("log-diff", 120).in(when));
    assertThat(result.outcomes())
        .filteredOn(one -> one.period().compareTo(when) < 0)
        .isNotEmpty()
        .allMatch(one -> one.response() == 0);
    assertThat(result.get("x15", Part.TRANSFORMED, when).response()).isZero();
    assertThat(result.get("x15", Part.COMMON, when).response()).isNotZero();

    List<Series> longer = new ArrayList<>();
    for (Series one : PANEL.series()) {
      double[] levels =
          DoubleStream.concat(
                  Arrays.stream(one.truncate(END).values()),
                  Arrays.stream(scenario(result, one.name(), Part.LEVEL), 0, 3))
              .toArray();
      longer.add(one.toBuilder().values(one.start(), levels).build());
    }
    Panel vintage = Panel.of(longer).window(KnownDfm.START, when);
    for (Estimate one : Forecast.builder(META).data(vintage).horizon(5).compute().estimates()) {
      assertThat(result.get(one.series(), Part.TRANSFORMED, one.period()).scenario())
          .isCloseTo(one.value(), within(1e-9));
    }
  }

  @Test
  void aLateSeriesTakesItsImpulseAtTheRaggedEdge() {
    Panel ragged = PANEL.truncate(one -> one.name().equals("diff") ? END.plus(-2) : END);
    for (FactorModel model : List.of(META, EM)) {
      WhatIf result = WhatIf.builder(model).data(ragged).impulse(Impulse.add("diff", 2)).compute();
      assertThat(result.get("diff", Part.LEVEL, END.plus(-1)).response())
          .isCloseTo(2, within(1e-10));
      assertThat(result.get("F1", Part.FACTOR, END.plus(-1)).response()).isNotZero();
    }
  }

  @Test
  void aSeriesWithoutItsLastLevelsHasNoLevelsAndTakesNoImpulse() {
    List<Series> series = new ArrayList<>(PANEL.series());
    Series whole = series.get(2).truncate(END);
    double[] levels = whole.values();
    levels[levels.length - 2] = Double.NaN;
    series.set(2, whole.toBuilder().values(whole.start(), levels).build());
    for (FactorModel model : List.of(META, EM)) {
      WhatIf.Builder builder = WhatIf.builder(model).data(PANEL.withSeries(series));
      WhatIf result = builder.compute();
      assertThat(scenario(result, "diff2", Part.LEVEL)).isEmpty();
      assertThat(result.notes()).anyMatch(note -> note.matches("no levels.*: diff2"));
      assertThatThrownBy(() -> builder.impulse(Impulse.add("diff2", 1)).compute())
          .hasMessageContaining("diff2 has no value in 1969-11");
    }
  }

  @Test
  void impossibleImpulsesAreRefused() {
    for (FactorModel model : List.of(META, EM)) {
      refused(model, "after its data", Impulse.add("diff", 1).in(END));
      refused(model, "raise the horizon", Impulse.add("diff", 1).in(NEXT.plus(HORIZON)));
      refused(model, "is monthly", Impulse.add("diff", 1).in(Period.parse("1970Q1")));
      refused(model, "two impulses", Impulse.add("diff", 1), Impulse.set("diff", 1).in(NEXT));
      refused(model, "undefined", Impulse.set("log-diff", -1).in(NEXT.plus(1)));
      refused(model, "nothing", Impulse.set("nothing", 1));
    }
    assertThatThrownBy(() -> Impulse.add("diff", Double.NaN)).isInstanceOf(InputException.class);
  }

  private static void refused(FactorModel model, String cause, Impulse... impulses) {
    assertThatThrownBy(() -> run(model, impulses))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
