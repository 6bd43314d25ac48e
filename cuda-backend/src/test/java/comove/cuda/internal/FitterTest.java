package comove.cuda.internal;

import static comove.backend.Progress.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.BackendUnavailableException;
import comove.backend.Progress;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Shock;
import comove.estimate.internal.PlainFitter;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Replicated;
import comove.statespace.internal.fits.Zeros;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole fits on the device give the results of plain EM on the processor. */
class FitterTest {
  private static final Fitter PLAIN = new PlainFitter(Gpu.HOST);

  /** Two cycles of acceleration and the start of a third. */
  private static final int STEPS = 7;

  @RegisterExtension final Gpu gpu = new Gpu();

  static Fitter of(Backend backend) {
    return backend.extension(Fitter.class).orElseThrow();
  }

  /** Between them they have every trait where it counts. */
  static Stream<Set<Trait>> traits() {
    return Stream.of(
        EnumSet.of(Trait.ANCHORS, Trait.BLOCK_ERRORS, Trait.LOADING_LAG),
        EnumSet.of(Trait.AUTOREGRESSIVE, Trait.HOLES, Trait.QUARTERLY, Trait.MEANS, Trait.BIAS),
        EnumSet.of(Trait.AUTOREGRESSIVE, Trait.COMPOUND, Trait.BLOCKS, Trait.WILD_ERRORS),
        EnumSet.of(Trait.OBSERVED, Trait.AGGREGATED_FACTOR, Trait.SLOW, Trait.INSTRUMENT));
  }

  static LongStream seeds() {
    return LongStream.range(0, 16);
  }

  @ParameterizedTest
  @MethodSource("traits")
  void aReplicationTakesTheSameSteps(Set<Trait> traits) {
    assertSameSteps(RandomFits.drawn(1, traits, 0, STEPS), 1);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("seeds")
  void soDoFitsWithAnyTraits(long seed) {
    Set<Trait> traits = RandomFits.traits(seed);
    assertSameSteps(RandomFits.drawn(seed, traits, 0, STEPS), 2);
    assertSameSteps(List.of(RandomFits.given(seed, traits, 0, STEPS)));
  }

  private void assertSameSteps(DrawnFits problem, int count) {
    Fitter device = of(gpu.open());
    assertThat(device.decline(problem)).isEmpty();
    List<Replicated> expected = PLAIN.replicate(problem, 3, count, NONE);
    List<Replicated> actual = device.replicate(problem, 3, count, NONE);
    for (int n = 0; n < count; n++) {
      assertThat(actual.get(n).ending()).isEqualTo(Ending.STOPPED);
      assertThat(FitDistance.between(expected.get(n), actual.get(n))).isLessThan(1e-8);
    }
  }

  private List<Fitted> assertSameSteps(List<FitProblem> problems) {
    Fitter device = of(gpu.open());
    problems.forEach(problem -> assertThat(device.decline(problem)).isEmpty());
    List<Fitted> expected = PLAIN.fit(problems, NONE);
    List<Fitted> actual = device.fit(problems, NONE);
    for (int n = 0; n < problems.size(); n++) {
      assertThat(FitDistance.between(expected.get(n), actual.get(n))).isLessThan(1e-8);
    }
    return actual;
  }

  @Test
  void givenPanelsMayDifferInAllButTheirShape() {
    List<Fitted> fits =
        assertSameSteps(
            List.of(
                RandomFits.given(1, Set.of(Trait.HOLES, Trait.MEANS), 0, 4),
                RandomFits.given(2, Set.of(Trait.QUARTERLY, Trait.BLOCKS), 0, 2),
                RandomFits.given(3, Set.of(), 0, 1)));
    assertThat(fits).extracting(fit -> fit.trace().length).containsExactly(4, 2, 1);
  }

  @Test
  void aFitConvergesToTheSameLikelihood() {
    double tolerance = 1e-6;
    List<FitProblem> problem =
        List.of(RandomFits.given(4, Set.of(Trait.AUTOREGRESSIVE), tolerance, 200));
    double[] expected = PLAIN.fit(problem, NONE).get(0).trace();
    Fitted actual = of(gpu.open()).fit(problem, NONE).get(0);
    assertThat(actual.ending()).isEqualTo(Ending.CONVERGED);
    double ratio = actual.trace()[actual.trace().length - 1] / expected[expected.length - 1];
    assertThat(Math.abs(ratio - 1)).isLessThan(tolerance);
  }

  @Test
  void aFitThatBreaksDownFailsAloneAndLeavesItsPlaceClean() {
    FitProblem good = RandomFits.given(1, Set.of(), 0, 2);
    FitProblem explosive = RandomFits.given(1, Set.of(), 0, 2);
    explosive.start().transition()[0] = 3;
    FitProblem overflowing = RandomFits.given(1, Set.of(), 0, 2);
    overflowing.panel().values(2)[5] = 1e200;
    assertThat(assertSameSteps(List.of(explosive, good, overflowing)))
        .extracting(Fitted::ending)
        .containsExactly(Ending.FAILED, Ending.STOPPED, Ending.FAILED);
  }

  @Test
  void aReplicationWhosePathOverflowsFails() {
    DrawnFits usual = RandomFits.drawn(1, Set.of(), 0, 2);
    int periods = usual.original().panel().periods();
    Bootstrap explosive =
        Bootstrap.builder(
                new double[][] {{50, 0, 0, 0}, {0, 0, 0, 0}},
                2,
                Problems.normals(periods - 2, 2, 1),
                Shock.alone(0, 2))
            .initial(new double[2][2])
            .build();
    DrawnFits problem = new DrawnFits(usual.original(), explosive, usual.errors(), usual.basis());
    assertThat(of(gpu.open()).replicate(problem, 0, 2, NONE)).containsOnly(Replicated.FAILED);
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Table(double[][] rows, IntFunction<Measurement> kinds) implements FactorPanel {
    @Override
    public int periods() {
      return rows[0].length;
    }

    @Override
    public int size() {
      return rows.length;
    }

    @Override
    public Measurement measurement(int series) {
      return kinds.apply(series);
    }

    @Override
    public double[] values(int series) {
      return rows[series];
    }
  }

  /** A fit of persistent factors plus noise, from arbitrary loadings. */
  private static FitProblem problem(
      FactorShape shape, int n, int periods, IntFunction<Measurement> kinds) {
    int k = shape.factors();
    int d = shape.regressors();
    double[][] rows = Problems.normals(n, periods, 1);
    double[][] factors = Problems.normals(k, periods, 2);
    double[] loadings = new Random(3).doubles((long) n * d, -1, 1).toArray();
    double[] transition = new double[k * k * shape.lags()];
    double[] covariance = new double[k * k];
    for (int a = 0; a < k; a++) {
      transition[a * k * shape.lags() + a] = 0.5;
      covariance[a * k + a] = 1;
      for (int t = 1; t < periods; t++) {
        factors[a][t] += 0.5 * factors[a][t - 1];
        for (int i = 0; i < n; i++) {
          rows[i][t] += loadings[i * d + a] * factors[a][t];
        }
      }
    }
    boolean[] free = new boolean[n * d];
    Arrays.fill(free, true);
    int[] lags = IntStream.range(0, k).map(a -> shape.lags()).toArray();
    double[] ones = IntStream.range(0, n).mapToDouble(i -> 1).toArray();
    return new FitProblem(
        shape,
        new Table(rows, kinds),
        new Zeros(free, new boolean[n], new int[k], lags),
        new Parameters(transition, covariance, loadings, new double[n], ones, new double[n]),
        0,
        4);
  }

  static Stream<FactorShape> shapes() {
    return Stream.of(
        new FactorShape(1, 1, 0, true),
        new FactorShape(1, 3, 2, false),
        new FactorShape(5, 1, 1, true),
        new FactorShape(3, 5, 0, true));
  }

  /** Some have more series than a block has threads, and windows that overlap throughout. */
  @Tag("slow")
  @ParameterizedTest
  @MethodSource("shapes")
  void otherShapesTakeTheSameSteps(FactorShape shape) {
    IntFunction<Measurement> kinds =
        i -> i == 0 ? Measurement.exact(1, 1, 1, 1) : Measurement.exact(i == 1 ? 2 : 1);
    FitProblem problem = problem(shape, shape.factors() == 1 ? 131 : 17, 61, kinds);
    double[] everyOther = problem.panel().values(2);
    Arrays.setAll(everyOther, t -> t % 2 == 0 ? everyOther[t] : Double.NaN);
    assertThat(assertSameSteps(List.of(problem)).get(0).ending()).isEqualTo(Ending.STOPPED);
  }

  @Test
  void whatABlockCannotTakeIsDeclinedWithItsReason() {
    Fitter device = of(gpu.open());
    FactorShape shape = new FactorShape(1, 1, 0, false);
    Measurement changing = Measurement.exact(1).withWindows(t -> null);
    assertThat(device.decline(problem(shape, 3, 20, i -> changing)).orElseThrow())
        .contains("weights change");
    assertThat(device.decline(problem(shape, 3, 20, i -> Measurement.correlated(1))).orElseThrow())
        .contains("correlated");
    assertThat(device.decline(problem(shape, 1, 40_000, i -> Measurement.exact(1))).orElseThrow())
        .contains("too large");
  }

  @Test
  void progressReachesTheCountAndAnInterruptionStopsTheCall() {
    Fitter device = of(gpu.open());
    DrawnFits problem = RandomFits.drawn(1, Set.of(), 0, 1);
    List<Long> reports = new ArrayList<>();
    device.replicate(problem, 0, 3, (task, done, total) -> reports.add(total - done));
    assertThat(reports).endsWith(0L);
    assertThat(device.replicate(problem, 0, 0, NONE)).isEmpty();
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> device.replicate(problem, 0, 3, NONE))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void theSelfCheckTellsARightFitterFromAWrongOne() {
    CudaBackend backend = gpu.open();
    backend.check(Fitter.class);
    Fitter shifted =
        new Fitter() {
          @Override
          public Optional<String> decline(FitProblem problem) {
            return PLAIN.decline(problem);
          }

          @Override
          public List<Fitted> fit(List<FitProblem> problems, Progress progress) {
            List<Fitted> fits = PLAIN.fit(problems, progress);
            fits.get(0).path()[0] += 1e-6;
            return fits;
          }

          @Override
          public List<Replicated> replicate(
              DrawnFits problem, int first, int count, Progress progress) {
            return PLAIN.replicate(problem, first, count, progress);
          }
        };
    assertThat(FitCheck.error(PLAIN, Gpu.HOST)).isLessThan(1e-10);
    assertThat(FitCheck.error(shifted, Gpu.HOST)).isGreaterThan(1e-8);
    CudaBackend broken = gpu.open();
    gpu.emulate("fail=cuModuleGetFunction");
    assertThatThrownBy(() -> broken.check(Fitter.class))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContaining("self-check of whole fits");
  }
}
