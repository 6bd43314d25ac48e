package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.estimate.internal.EmFit;
import comove.estimate.internal.EmRun;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.estimate.internal.Stopping;
import comove.model.Block;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.panel.Aggregation;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.FactorSmoother.Detail;
import comove.testing.Backends;
import comove.testing.KnownFavar;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * That EM keeps to restrictions at every step and reaches the restricted maximum: finite
 * differences of the exact likelihood vanish along each direction that the restrictions allow.
 */
class RestrictedEmTest {
  private static final Backend BACKEND = Backends.named("cpu");
  private static final Panel FAVAR = new KnownFavar(11, 12, 96, 0.3, 0.1).panel;
  private static final double FLAT = 2e-3;

  @Test
  void blocksHaveTheirOwnSeriesLagsAndInnovations(@TempDir Path folder) throws IOException {
    // Factors: Global1, Global2, Half, Own. Own is a block of one series.
    var specification =
        Specification.builder()
            .blocks(
                Block.of("Global", 2),
                Block.of("Half", 1).withLags(1),
                Block.of("Own", 1).withLags(1))
            .lags(2)
            .build();
    int[] block = {0, 0, 1, 2};
    Fit fit =
        climb(
            specification,
            blockPanel(),
            at -> {
              for (int i = 0; i < 12; i++) {
                assertThat(at.loadings()[4 * i + 2] != 0).isEqualTo(i < 6);
                assertThat(at.loadings()[4 * i + 3] != 0).isEqualTo(i == 11);
              }
              for (int a = 0; a < 4; a++) {
                for (int b = 0; b < 4; b++) {
                  boolean together = block[a] == block[b];
                  assertThat(covariance(at)[4 * a + b] != 0).isEqualTo(together);
                  assertThat(transition(at)[8 * a + b] != 0).isEqualTo(together);
                  assertThat(transition(at)[8 * a + 4 + b] != 0).isEqualTo(together && a < 2);
                }
              }
            });
    assertFlatButFor(fit, List.of(), List.of());
    assertThat(fit.factorNames()).containsExactly("Global1", "Global2", "Half", "Own");
    double[] variance = fit.parameters().dynamics().initial().covariance();
    for (int a = 0; a < 4; a++) {
      assertThat(variance[8 * a + a]).isCloseTo(1, within(1e-9));
    }
    assertThat(variance[1]).isCloseTo(0, within(1e-9));
    assertThat(fit.warnings()).noneMatch(line -> line.contains("free to turn"));

    fit.save(folder);
    Fit loaded = Fit.of(FactorModel.load(folder));
    assertThat(loaded.specification().blocks()).isEqualTo(specification.blocks());
    assertThat(loaded.varRestrictions().onlyZeros()).isTrue();
    boolean[] free = loaded.varRestrictions().free();
    for (int entry = 0; entry < free.length; entry++) {
      assertThat(free[entry]).isEqualTo(transition(fit.parameters())[entry] != 0);
    }
  }

  private static Panel blockPanel() {
    var truth = new KnownFavar(5, 12, 150, 0, 0.05);
    var random = new Random(1);
    double[] half = persistent(random, 150);
    double[] own = persistent(random, 150);
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      double[] values = new double[150];
      for (int t = 0; t < 150; t++) {
        values[t] =
            truth.loadings[i][0] * truth.factors[t][0]
                + truth.loadings[i][1] * truth.factors[t][1]
                + (i < 6 ? half[t] : i == 11 ? own[t] : 0)
                + random.nextGaussian();
      }
      series.add(
          Series.builder("X" + i, KnownFavar.START, values)
              .blocks(
                  i < 6
                      ? List.of("Global", "Half")
                      : i == 11 ? List.of("Global", "Own") : List.of("Global"))
              .build());
    }
    return Panel.of(series);
  }

  private static double[] persistent(Random random, int periods) {
    double[] path = new double[periods];
    for (int t = 1; t < periods; t++) {
      path[t] = 0.8 * path[t - 1] + 0.7 * random.nextGaussian();
    }
    return path;
  }

  @Test
  void linearRestrictionsHoldAcrossSeriesAndAcrossEquations() {
    Fit fit =
        climb(
            Specification.builder()
                .factors(2)
                .lags(2)
                .observed("R")
                .idiosyncratic(Idiosyncratic.AR1)
                .restrictions(
                    "loading(X1,R) = 2*loading(X3,R) - 0.1",
                    "loading(X5,R) + loading(X3,R) = 0",
                    "loading(X5, R) = -0.5 loading(\"X1\", R) - 0.05",
                    "loading(Q,F1) = 0.2",
                    "loading(Q,F2) = 0",
                    "transition(R,R,1) + transition(R,R,2) = 0.6",
                    "transition(F1,R,2) = transition(R,R,2)",
                    "transition(*,F2,2) = 0")
                .build(),
            FAVAR,
            at -> {
              double[] loadings = at.loadings();
              assertThat(loadings[5]).isCloseTo(2 * loadings[11] - 0.1, within(1e-15));
              assertThat(loadings[17]).isCloseTo(-loadings[11], within(1e-15));
              assertThat(new double[] {loadings[36], loadings[37], loadings[2]})
                  .containsExactly(0.2, 0, 0);
              double[] a = transition(at);
              assertThat(a[14] + a[17]).isCloseTo(0.6, within(1e-15));
              assertThat(a[5]).isCloseTo(a[17], within(1e-15));
              assertThat(new double[] {a[4], a[10], a[16]}).containsOnly(0);
            });
    assertFlatButFor(fit, List.of(5, 11, 17, 36), List.of(5, 14, 17));
    double[] loadings = fit.parameters().loadings();
    double[] transition = transition(fit.parameters());
    assertThat(slope(fit, loadings, Map.of(5, 2.0, 11, 1.0, 17, -1.0))).isCloseTo(0, within(FLAT));
    assertThat(slope(fit, transition, Map.of(5, 1.0, 17, 1.0, 14, -1.0)))
        .isCloseTo(0, within(FLAT));
    assertThat(Math.abs(slope(fit, loadings, Map.of(5, 1.0)))).isGreaterThan(100 * FLAT);
    assertThat(Math.abs(slope(fit, transition, Map.of(14, 1.0)))).isGreaterThan(100 * FLAT);
    assertThat(fit.varRestrictions().onlyZeros()).isFalse();
  }

  @Test
  void anchorsAreEstimatedWithRestrictionsThatNoRotationWouldKeep() {
    Fit fit =
        climb(
            Specification.builder()
                .factors(2)
                .observed("R")
                .anchors("X0", "X4")
                .restrictions("transition(F2,F1,1) = 0")
                .build(),
            FAVAR,
            at -> {
              assertThat(at.loadings()).startsWith(1, 0, 0);
              assertThat(new double[] {at.loadings()[12], at.loadings()[13], at.loadings()[14]})
                  .containsExactly(0, 1, 0);
              assertThat(transition(at)[3]).isZero();
            });
    assertFlatButFor(fit, List.of(0, 13), List.of());
  }

  @Test
  void laggedLoadingsAShortEquationAndCompoundErrorsCombine() {
    Fit fit =
        climb(
            Specification.builder()
                .factors(2)
                .lags(2)
                .observed("R")
                .loadingLags(1)
                .equationLags("R", 1)
                .lowFrequencyErrors(LowFrequencyErrors.COMPOUND)
                .build(),
            FAVAR,
            at -> {
              assertThat(transition(at)).endsWith(0, 0, 0);
              assertThat(at.loadings()[2]).isZero();
            });
    assertThat(fit.loadings("X0")).hasSize(6);
    assertThat(fit.loadings("X0")[5]).isNotZero();
    assertFlatButFor(fit, List.of(), List.of());
  }

  @Test
  void aLatentFactorAfterAnObservedOneIsFast() {
    Fit fit =
        climb(
            Specification.builder().factors(2).observed("R").ordering("F1", "R", "F2").build(),
            FAVAR,
            at -> assertThat(new double[] {at.loadings()[1], at.loadings()[2]}).containsOnly(0));
    assertFlatButFor(fit, List.of(), List.of());
    assertThat(fit.estimated().ordering()).containsExactly(0, 2, 1);
    assertThat(fit.innovationCovariance()[1][0]).isCloseTo(0, within(1e-12));
    assertThat(fit.innovationCovariance()[1][2]).isCloseTo(0, within(1e-12));
    assertThat(fit.normalisation())
        .isEqualTo(
            "7 slow series do not load on R, F2; the innovations of F2 are orthogonal to those of"
                + " F1, R; the ordering is F1, R, F2");
  }

  @Test
  void slowSeriesLoadOnAnObservedFactorThatComesFirst() {
    Fit fit =
        climb(
            Specification.builder()
                .factors(1)
                .observed("R", "X4")
                .ordering("X4", "latent", "R")
                .build(),
            FAVAR,
            at -> assertThat(at.loadings()[1]).isZero());
    assertFlatButFor(fit, List.of(), List.of());
    assertThat(fit.loadings("X0")[2]).isNotZero();
    assertThat(fit.estimated().ordering()).containsExactly(2, 0, 1);
    assertThat(fit.innovationCovariance()[0][2]).isCloseTo(0, within(1e-12));
  }

  @Test
  void aQuarterlyObservedFactorIsTheSumOfThreeEstimatedMonths() {
    var truth = new KnownFavar(2, 20, 240, 0, 0);
    double[] sums =
        IntStream.range(0, 80)
            .mapToDouble(
                q ->
                    truth.factors[3 * q][2]
                        + truth.factors[3 * q + 1][2]
                        + truth.factors[3 * q + 2][2])
            .toArray();
    List<Series> series = new ArrayList<>(truth.panel.series().subList(0, 20));
    series.add(
        Series.builder("G", Period.parse("1980Q1"), sums).aggregation(Aggregation.SUM).build());
    Fit fit =
        climb(Specification.builder().factors(2).observed("G").build(), Panel.of(series), at -> {});
    assertFlatButFor(fit, List.of(), List.of());
    double[][] path = fit.factors();
    double error = 0;
    double flatError = 0;
    for (int t = 0; t < 240; t++) {
      int first = t - t % 3;
      double sum = path[first][2] + path[first + 1][2] + path[first + 2][2];
      assertThat(fit.mean("G") + fit.scale("G") * sum).isCloseTo(sums[t / 3], within(1e-9));
      error += Math.pow(fit.mean("G") / 3 + fit.scale("G") * path[t][2] - truth.factors[t][2], 2);
      flatError += Math.pow(sums[t / 3] / 3 - truth.factors[t][2], 2);
    }
    assertThat(error).isLessThan(flatError / 2);
  }

  /** Checks every candidate, that no plain step loses, and that normalising costs nothing. */
  private static Fit climb(
      Specification specification, Panel panel, Consumer<FactorParameters> holds) {
    Problem problem = Problem.of(specification, panel);
    var stopping = new Stopping(1e-14, 2000);
    var run =
        new EmRun(problem, stopping, Kernels.of(BACKEND), StartingValues.of(problem, BACKEND));
    double accepted = Double.NEGATIVE_INFINITY;
    try (var smoother = new FactorSmoother(BACKEND, problem.shape(), problem.data())) {
      while (!run.finished()) {
        holds.accept(run.candidate());
        var posterior = smoother.smooth(run.candidate(), Detail.COVARIANCES);
        assertThat(run.extrapolating() || posterior.logLikelihood() > accepted - 1e-9).isTrue();
        accepted = Math.max(accepted, posterior.logLikelihood());
        run.take(posterior);
      }
    }
    Fit fit = EmFit.result(problem, stopping, BACKEND.name(), run);
    holds.accept(fit.parameters());
    assertThat(likelihood(fit)).isCloseTo(accepted, within(1e-8));
    return fit;
  }

  /** Every parameter that is neither zero nor listed is free, so its derivative must vanish. */
  private static void assertFlatButFor(Fit fit, List<Integer> loadings, List<Integer> transition) {
    FactorParameters at = fit.parameters();
    assertFlat(fit, "loading", at.loadings(), loadings);
    assertFlat(fit, "transition", transition(at), transition);
    assertFlat(fit, "ar", at.ar(), List.of());
    assertFlat(fit, "variance", at.variance(), List.of());
    int k = fit.shape().factors();
    for (int a = 0; a < k; a++) {
      for (int b = 0; b <= a; b++) {
        if (covariance(at)[a * k + b] != 0) {
          Map<Integer, Double> both =
              a == b ? Map.of(a * k + b, 1.0) : Map.of(a * k + b, 1.0, b * k + a, 1.0);
          assertThat(slope(fit, covariance(at), both))
              .as("Q %d %d", a, b)
              .isCloseTo(0, within(FLAT));
        }
      }
    }
  }

  private static void assertFlat(Fit fit, String name, double[] values, List<Integer> skipped) {
    for (int entry = 0; entry < values.length; entry++) {
      if (values[entry] != 0 && !skipped.contains(entry)) {
        assertThat(slope(fit, values, Map.of(entry, 1.0)))
            .as("%s %d", name, entry)
            .isCloseTo(0, within(FLAT));
      }
    }
  }

  private static double slope(Fit fit, double[] values, Map<Integer, Double> direction) {
    double[] saved = values.clone();
    direction.forEach((entry, weight) -> values[entry] = saved[entry] + 1e-6 * weight);
    double above = likelihood(fit);
    direction.forEach((entry, weight) -> values[entry] = saved[entry] - 1e-6 * weight);
    double below = likelihood(fit);
    System.arraycopy(saved, 0, values, 0, saved.length);
    return (above - below) / 2e-6;
  }

  private static double likelihood(Fit fit) {
    FactorParameters at = fit.parameters();
    var dynamics =
        Dynamics.stationary(
            Kernels.of(BACKEND), fit.shape().factors(), transition(at), covariance(at));
    try (var smoother = new FactorSmoother(BACKEND, fit.shape(), fit.data())) {
      return smoother
          .smooth(
              new FactorParameters(dynamics, at.loadings(), at.ar(), at.variance()), Detail.MEAN)
          .logLikelihood();
    }
  }

  private static double[] transition(FactorParameters at) {
    return at.dynamics().transition();
  }

  private static double[] covariance(FactorParameters at) {
    return at.dynamics().innovation().covariance();
  }
}
