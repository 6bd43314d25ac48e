package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Compute;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Limits;
import comove.panel.Aggregation;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EmTest {
  private static final KnownFavar TRUTH = new KnownFavar(1, 20, 240, 0.6, 0.1);
  private static final Specification FAVAR =
      Specification.builder().factors(2).observed("R").idiosyncratic(Idiosyncratic.AR1).build();

  private static Panel with(Panel panel, Series... more) {
    List<Series> series = new ArrayList<>(panel.series());
    series.addAll(List.of(more));
    return Panel.of(series);
  }

  @Test
  void recoversTheErrorsAndTheLoadingsOnTheObservedFactor() {
    var truth = new KnownFavar(2, 20, 1500, 0.6, 0.1);
    FactorModel model = Em.of(FAVAR).fit(truth.panel);
    assertThat(model.converged()).isTrue();
    assertThat(model.warnings()).isEmpty();
    for (int i = 0; i < 20; i++) {
      String name = "X" + i;
      double scale = model.scale(name);
      assertThat(model.ar(name)).isCloseTo(0.6, within(0.08));
      assertThat(model.variance(name) * scale * scale).isCloseTo(1, within(0.2));
      assertThat(model.loadings(name)[2] * scale / model.scale("R"))
          .isCloseTo(truth.loadings[i][2], within(i % 2 == 0 ? 0 : 0.2));
    }
    assertThat(model.transition()[0][2][2]).isCloseTo(0.7, within(0.05));
    assertThat(model.loadings("R")).containsExactly(0, 0, 1);
    assertThat(model.variance("R")).isZero();
  }

  @Test
  void anchorsAndOrthogonalInnovationsAreTwoFormsOfOneFit() {
    Panel noneSlow =
        TRUTH.panel.withSeries(
            TRUTH.panel.series().stream().map(one -> one.toBuilder().slow(false).build()).toList());
    FactorModel orthogonal = Em.of(FAVAR).fit(noneSlow);
    FactorModel anchored = Em.of(FAVAR.toBuilder().anchors("X0", "X2").build()).fit(noneSlow);

    assertThat(orthogonal.normalisation()).contains("orthogonal");
    assertThat(Arrays.copyOf(orthogonal.innovationCovariance()[2], 2))
        .containsExactly(new double[2], within(1e-12));
    assertThat(anchored.loadings("X0")).containsExactly(1, 0, 0);
    assertThat(anchored.loadings("X2")).containsExactly(0, 1, 0);
    assertThat(common(anchored, "X5")).containsExactly(common(orthogonal, "X5"), within(1e-9));
    assertThat(common(anchored, "X0")).containsExactly(common(orthogonal, "X0"), within(1e-9));
  }

  private static double[] common(FactorModel model, String series) {
    double[] loadings = model.loadings(series);
    return Arrays.stream(model.factors())
        .mapToDouble(f -> IntStream.range(0, f.length).mapToDouble(a -> f[a] * loadings[a]).sum())
        .toArray();
  }

  @Test
  void theFactorsDoNotDependOnTheOrderOfTheSeries() {
    List<String> reversed = new ArrayList<>(TRUTH.panel.names());
    Collections.reverse(reversed);
    Em em = Em.builder(FAVAR).tolerance(0).maxIterations(12).build();
    assertThat(em.fit(TRUTH.panel.select(reversed)).factors()[100])
        .containsExactly(em.fit(TRUTH.panel).factors()[100], within(1e-8));
  }

  @Test
  void anObservedFactorIsItsDataWhereItHasAnyAndIsEstimatedInItsGaps() {
    double[] rate = TRUTH.panel.series(21).values();
    double hidden = rate[101];
    Arrays.fill(rate, 100, 103, Double.NaN);
    Panel panel =
        with(
            TRUTH.panel.select(TRUTH.panel.names().subList(0, 21)),
            Series.of("R", KnownFavar.START, rate));
    FactorModel model = Em.of(FAVAR).fit(panel);
    assertThat(model.mean("R") + model.scale("R") * model.factors()[99][2])
        .isCloseTo(rate[99], within(1e-12));
    assertThat(model.mean("R") + model.scale("R") * model.factors()[101][2])
        .isCloseTo(hidden, within(0.8));
  }

  /** α = 0 is a stationary point of these series' likelihood, and even gaps hide its sign. */
  @Test
  void findsPersistenceWithoutConsecutiveObservations() {
    var truth = new KnownFavar(4, 12, 1500, -0.8, 0);
    List<Series> series = new ArrayList<>(truth.panel.series());
    for (int gap : new int[] {2, 3}) {
      double[] values = series.get(gap).values();
      Arrays.setAll(values, t -> t % gap == 0 ? values[t] : Double.NaN);
      series.set(gap, series.get(gap).toBuilder().values(KnownFavar.START, values).build());
    }
    FactorModel model = Em.of(FAVAR).fit(Panel.of(series));
    assertThat(model.ar("X2")).isCloseTo(0.8, within(0.07));
    assertThat(model.ar("X3")).isCloseTo(-0.8, within(0.07));
  }

  @Test
  void fitsAnnualSeriesOnAMonthlyAndOnAnAnnualGrid() {
    double[] sums =
        IntStream.range(0, 20)
            .mapToDouble(year -> Arrays.stream(TRUTH.monthlyQ, 12 * year, 12 * year + 12).sum())
            .toArray();
    Series annual =
        Series.builder("A", Period.parse("1980"), sums).aggregation(Aggregation.SUM).build();
    FactorModel mixed = Em.of(FAVAR).fit(with(TRUTH.panel, annual));
    assertThat(mixed.converged()).isTrue();
    assertThat(mixed.loadings("A")[0] * mixed.loadings("Q")[0]).isPositive();

    Panel years =
        Panel.of(
            TRUTH.panel.series().subList(0, 20).stream()
                .map(one -> Series.of(one.name(), Period.parse("1780"), one.values()))
                .toList());
    Em em = Em.of(Specification.builder().factors(2).build());
    assertThat(em.fit(years).logLikelihood())
        .isEqualTo(em.fit(TRUTH.panel.select(years.names())).logLikelihood());
  }

  @Test
  void namesTheSeriesOnTheVarianceFloor() {
    FactorModel model =
        Em.of(FAVAR)
            .fit(with(TRUTH.panel, TRUTH.panel.series(21).toBuilder().name("COPY").build()));
    assertThat(model.variance("COPY")).isEqualTo(Limits.VARIANCE_FLOOR);
    assertThat(model.warnings()).singleElement().asString().contains("floor").endsWith("for COPY");
  }

  @Test
  void aToleranceOfZeroRunsExactlyTheLimitAndSaysSo() {
    FactorModel model = Em.builder(FAVAR).tolerance(0).maxIterations(77).build().fit(TRUTH.panel);
    assertThat(model.iterations()).isEqualTo(77);
    assertThat(model.converged()).isFalse();
    assertThat(model.warnings()).singleElement().asString().contains("77 iterations");
  }

  @Test
  void threadsDoNotChangeABitAndBackendsAgree() {
    Panel wide = new KnownFavar(5, 1200, 240, 0.5, 0.05).panel;
    Em em = Em.builder(FAVAR).tolerance(0).maxIterations(8).build();
    FactorModel one = em.fit(wide, Compute.builder().backend("cpu").threads(1).build());
    FactorModel three = em.fit(wide, Compute.builder().backend("cpu").threads(3).build());
    FactorModel plain = em.fit(wide, Compute.builder().backend("ejml").build());
    assertThat(three.factors()).isDeepEqualTo(one.factors());
    assertThat(three.logLikelihood()).isEqualTo(one.logLikelihood());
    assertThat(plain.factors()[200]).containsExactly(one.factors()[200], within(1e-8));
    assertThat(plain.loadings("Q")).containsExactly(one.loadings("Q"), within(1e-8));
  }

  @Test
  void stopsWhenInterrupted() {
    List<Long> seen = new ArrayList<>();
    Compute compute =
        Compute.builder()
            .progress(
                (task, done, total) -> {
                  seen.add(done);
                  if (done == 2) {
                    Thread.currentThread().interrupt();
                  }
                })
            .build();
    assertThatThrownBy(() -> Em.of(FAVAR).fit(TRUTH.panel, compute))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(seen).containsExactly(1L, 2L);
  }
}
