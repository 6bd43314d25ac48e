package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import comove.model.FactorModel;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.panel.Aggregation;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.statespace.internal.Measurement;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** That a fit says when its factors are not pinned down, and when it simplifies the errors. */
class EmWarningsTest {
  private static final KnownFavar TRUTH = new KnownFavar(1, 12, 240, 0, 0);
  private static final Specification FAVAR =
      Specification.builder().factors(2).observed("R").build();

  /** Slow series, the even ones, have this multiple of a usual loading on the second factor. */
  private static Panel panel(double slowLoading) {
    var random = new Random(2);
    List<Series> series = new ArrayList<>(List.of(TRUTH.panel.series(TRUTH.panel.indexOf("R"))));
    for (int i = 0; i < 20; i++) {
      double first = random.nextGaussian();
      double second = random.nextGaussian() * (i % 2 == 0 ? slowLoading : 1);
      double[] values =
          Arrays.stream(TRUTH.factors)
              .mapToDouble(f -> first * f[0] + second * f[1] + random.nextGaussian())
              .toArray();
      series.add(Series.builder("X" + i, KnownFavar.START, values).slow(i % 2 == 0).build());
    }
    return Panel.of(series);
  }

  @Test
  void slowSeriesThatMissAFactorAreReported() {
    assertThat(Em.of(FAVAR).fit(panel(1)).warnings()).isEmpty();
    assertThat(Em.of(FAVAR).fit(panel(0)).warnings())
        .singleElement()
        .asString()
        .contains("tell it from R only weakly");
  }

  @Test
  void aFactorThatMovesTooSmoothlyToMeasureIsReported() {
    // Twenty series see the level's innovation with a signal-to-noise ratio of 20 × 0.07² = 0.1.
    var random = new Random(4);
    double[] level = new double[240];
    for (int t = 1; t < level.length; t++) {
      level[t] = 0.99 * level[t - 1] + 0.07 * random.nextGaussian();
    }
    List<Series> series = new ArrayList<>(List.of(TRUTH.panel.series(TRUTH.panel.indexOf("R"))));
    for (int i = 0; i < 20; i++) {
      double[] values = Arrays.stream(level).map(x -> x + random.nextGaussian()).toArray();
      series.add(Series.of("X" + i, KnownFavar.START, values));
    }
    assertThat(Em.of(FAVAR.toBuilder().factors(1).build()).fit(Panel.of(series)).warnings())
        .anyMatch(line -> line.contains("hardly measures the innovations"));
  }

  @Test
  void restrictionsThatPinOnlyPartOfTheBasisAreReported() {
    var one = Specification.builder().factors(2).restrictions("loading(X0,F2) = 0");
    assertThat(Em.of(one.build()).fit(panel(1)).warnings()).isEmpty();
    var sum = Specification.builder().factors(2).restrictions("loading(X0,F1) = loading(X1,F2)");
    assertThat(Em.of(sum.build()).fit(panel(1)).warnings())
        .singleElement()
        .asString()
        .contains("free to turn in 3 ways");
  }

  @Test
  void manyAggregatedSeriesGetCompoundErrorsUnlessExactOnesAreAskedFor() {
    var random = new Random(3);
    List<Series> series = new ArrayList<>(TRUTH.panel.series().subList(0, 4));
    for (int i = 0; i < 21; i++) {
      double[] values =
          IntStream.range(0, 12)
              .mapToDouble(q -> TRUTH.factors[3 * q + 1][0] + random.nextGaussian())
              .toArray();
      series.add(
          Series.builder("Q" + i, Period.parse("1980Q1"), values)
              .aggregation(Aggregation.AVERAGE)
              .build());
    }
    Panel panel = Panel.of(series).window(KnownFavar.START, Period.parse("1982-12"));
    FactorModel automatic = brief(LowFrequencyErrors.AUTO, panel);
    FactorModel compound = brief(LowFrequencyErrors.COMPOUND, panel);

    assertThat(automatic.warnings()).anyMatch(line -> line.contains("21 aggregated series"));
    assertThat(automatic.logLikelihood()).isEqualTo(compound.logLikelihood());
    assertThat(compound.warnings()).noneMatch(line -> line.contains("aggregated series"));
    assertThat(Fit.of(brief(LowFrequencyErrors.EXACT, panel)).data().measurements())
        .allMatch(one -> one.kind() == Measurement.Kind.EXACT);
  }

  private static FactorModel brief(LowFrequencyErrors errors, Panel panel) {
    return Em.builder(Specification.builder().lowFrequencyErrors(errors).build())
        .maxIterations(2)
        .build()
        .fit(panel);
  }
}
