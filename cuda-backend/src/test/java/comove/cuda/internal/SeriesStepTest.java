package comove.cuda.internal;

import static comove.backend.Progress.NONE;
import static comove.cuda.internal.Problems.assertAgree;
import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Backend;
import comove.backend.Scope;
import comove.backend.internal.Kernels;
import comove.estimate.internal.PlainFitter;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesGroup;
import comove.statespace.internal.SeriesMoments;
import comove.statespace.internal.SeriesRegressions;
import comove.statespace.internal.SeriesUpdate;
import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One panel's per-series regressions on the device, against the host's. */
class SeriesStepTest {
  @RegisterExtension final Gpu gpu = new Gpu();

  /** The host, but for a panel that goes through a device's workspace of so many cells. */
  private record Chunked(Device device, int cells) implements Backend {
    @Override
    public String name() {
      return "chunked";
    }

    @Override
    public Scope open() {
      return Gpu.HOST.open();
    }

    @Override
    public <T> Optional<T> extension(Class<T> type) {
      ResidentPanel.Factory panels = group -> new CudaPanel(device, group, cells);
      return type.isInstance(panels) ? Optional.of(type.cast(panels)) : Gpu.HOST.extension(type);
    }
  }

  private static FitProblem problem(long seed, Set<Trait> traits) {
    return RandomFits.given(seed, traits, 0, 5);
  }

  private static Fitted fit(Backend backend, FitProblem problem) {
    return new PlainFitter(backend).fit(List.of(problem), NONE).get(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void emTakesTheHostsStepsInChunksOfAnySize(int seed) {
    FitProblem problem = problem(seed, RandomFits.traits(seed));
    Fitted expected = fit(Gpu.HOST, problem);
    assertThat(expected.trace()).hasSize(5);
    Fitted actual = fit(new Chunked(gpu.device(), seed % 2 == 0 ? 1500 : 1 << 20), problem);
    assertThat(FitDistance.between(expected, actual)).isLessThan(1e-8);
  }

  /** The sums of the moments that the host gets, by series. */
  private static Consumer<SeriesMoments> into(Map<Integer, double[]> sums) {
    return moments ->
        sums.put(moments.series(), Arrays.copyOf(moments.sums(), moments.at(moments.classes(), 0)));
  }

  @Test
  void theHostGetsTheMomentsOfLatentAndWithheldSeriesAlone() {
    FitProblem problem =
        problem(3, EnumSet.of(Trait.AUTOREGRESSIVE, Trait.HOLES, Trait.QUARTERLY, Trait.MEANS));
    int n = problem.panel().size();
    FactorParameters parameters = problem.start().forSmoother(Kernels.of(Gpu.HOST));
    FactorParameters next =
        new FactorParameters(null, new double[2 * n], new double[n], new double[n]);
    SeriesUpdate update =
        new SeriesUpdate(i -> i % 5 == 1 ? null : new int[] {1}, i -> true, next, new double[n]);
    Map<Integer, double[]> all = new ConcurrentHashMap<>();
    Map<Integer, double[]> left = new ConcurrentHashMap<>();
    try (FactorSmoother smoother =
        new FactorSmoother(new Chunked(gpu.device(), 2000), problem.shape(), problem.panel())) {
      FactorPosterior posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
      posterior.updateSeries(update, () -> into(left));
      posterior.forEachSeries(() -> into(all));
    }
    for (int i = 0; i < n; i++) {
      boolean stays = i % 5 == 1 || problem.panel().measurement(i).weights().length > 1;
      assertThat(left.containsKey(i)).as("series %d", i).isEqualTo(stays);
      assertThat(next.variance()[i] == 0).isEqualTo(stays);
      assertThat(next.loadings()[2 * i]).isZero();
    }
    left.forEach((i, sums) -> assertThat(sums).containsExactly(all.get(i)));
  }

  @Test
  void aSeriesWithCollinearRegressorsIsLeftToTheHost() {
    BitSet observed = new BitSet();
    observed.set(0, 3);
    SeriesGroup group =
        new SeriesGroup(
            new FactorShape(2, 1, 0, false),
            3,
            IntStream.range(0, 2)
                .mapToObj(i -> new SeriesGroup.Member(i, observed, new double[] {1, 2, 6}))
                .toList());
    // The first regressor is 1 and the second is 0.
    double[] regressors = new double[3 * group.regressorStride()];
    Arrays.setAll(regressors, at -> at % group.regressorStride() == 0 ? 1 : 0);
    double[] links = new double[group.links() * group.linkStride()];
    links[0] = 3;
    FactorParameters next =
        new FactorParameters(null, new double[4], new double[2], new double[] {9, 9});
    SeriesUpdate update =
        new SeriesUpdate(
            i -> IntStream.rangeClosed(0, i).toArray(), i -> false, next, new double[2]);
    try (ResidentPanel panel = ResidentPanel.of(gpu.open(), group)) {
      assertThat(panel.maximise(next, regressors, links, update).stream()).containsExactly(0);
    }
    assertAgree(next.loadings(), new double[] {3, 0, 0, 0});
    assertAgree(next.variance(), new double[] {14 / 3.0, 9});
  }

  static double[] startingRegressions(Backend backend, int count, int periods) {
    double[][] values = Problems.normals(count, periods, 2);
    Random random = new Random(3);
    for (int i = 0; i < count; i++) {
      for (int t = 1; t < periods; t++) {
        values[i][t] = random.nextInt(10) < i % 11 ? Double.NaN : values[i][t];
      }
    }
    double[] all = new double[6 * count];
    SeriesRegressions.of(backend)
        .fit(
            Problems.normals(3, periods, 1),
            count,
            i -> values[i].clone(),
            i -> IntStream.range(0, 3).filter(a -> (i >> a & 1) == 0).toArray(),
            (fit, i) -> {
              System.arraycopy(fit.slopes(), 0, all, 6 * i, 3);
              all[6 * i + 3] = fit.squares();
              all[6 * i + 4] = fit.lagged();
              all[6 * i + 5] = fit.count();
            });
    return all;
  }

  @Test
  void startingRegressionsAgreeWithTheHostWhateverMemoryIsFree() {
    double[] atOnce = startingRegressions(gpu.open(), 90, 70);
    assertAgree(atOnce, startingRegressions(Gpu.HOST, 90, 70));
    gpu.closeAll();
    gpu.emulate("memory=40000");
    assertThat(startingRegressions(gpu.open(), 90, 70)).containsExactly(atOnce);
    assertThat(gpu.count("startingSlopes")).isGreaterThan(2);
  }
}
