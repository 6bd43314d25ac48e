package comove.cuda.internal;

import static comove.cuda.internal.Problems.assertAgree;
import static org.assertj.core.api.Assertions.assertThat;

import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.Means;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesGroup;
import comove.statespace.internal.Volatility;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.BandSolver;
import comove.statespace.internal.band.BandSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The factor smoother's two device parts, against the host's. */
class SmootherTest {
  private static final int SERIES = 300;
  private static final int FACTORS = 2;

  @RegisterExtension final Gpu gpu = new Gpu();

  /** Half the series are complete, some are latent, and the rest have holes of their own. */
  private static SeriesGroup group(int periods, boolean autoregressive) {
    Random random = new Random(periods);
    double[][] values = Problems.normals(SERIES, periods, 2);
    List<SeriesGroup.Member> members = new ArrayList<>();
    for (int i = 0; i < SERIES; i++) {
      BitSet observed = new BitSet();
      for (int t = 0; t < periods; t++) {
        observed.set(t, i % 2 == 0 || (i != 1 && random.nextInt(10) > 0));
        values[i][t] = observed.get(t) ? values[i][t] : Double.NaN;
      }
      members.add(new SeriesGroup.Member(i, observed, i % 50 == 4 ? null : values[i]));
    }
    return new SeriesGroup(new FactorShape(FACTORS, 1, 0, autoregressive), periods, members);
  }

  /** The results of the three passes. */
  private static List<double[]> passes(ResidentPanel panel, SeriesGroup group, boolean general) {
    Random random = new Random(3);
    FactorParameters parameters =
        new FactorParameters(
            null,
            random.doubles(SERIES * FACTORS, -1, 1).toArray(),
            group.shape().autoregressive()
                ? random.doubles(SERIES, -0.9, 0.9).toArray()
                : new double[SERIES],
            random.doubles(SERIES, 0.5, 2).toArray());
    if (general) {
      double[][] rows = new double[SERIES][];
      Arrays.setAll(
          rows, i -> i % 3 == 0 ? null : random.doubles(group.periods(), 0.1, 9).toArray());
      parameters =
          parameters
              .with(new Means(random.doubles(SERIES, -1, 1).toArray(), rows))
              .with(new Volatility(null, rows));
    }
    double[] regressors =
        random.doubles((long) group.periods() * group.regressorStride(), -1, 1).toArray();
    double[] blocks = new double[group.links() * group.linkStride()];
    double[] linear = new double[regressors.length];
    double[] products = new double[group.classOffset(SERIES) * group.shape().blocks() * FACTORS];
    panel.collapse(parameters, blocks, linear);
    panel.crossProducts(parameters, regressors, products);
    return List.of(
        blocks, linear, products, new double[] {panel.deviance(parameters, regressors) / SERIES});
  }

  @ParameterizedTest
  @CsvSource({
    "true, 20, 1, false",
    "true, 150, 100000, false",
    "false, 41, 4000, false",
    "true, 41, 4000, true",
    "false, 20, 400, true"
  })
  void passesAgreeWithTheHostInChunksOfAnySize(
      boolean autoregressive, int periods, int cells, boolean general) {
    SeriesGroup group = group(periods, autoregressive);
    try (ResidentPanel device = new CudaPanel(gpu.device(), group, cells);
        ResidentPanel host = ResidentPanel.of(Gpu.HOST, group)) {
      List<double[]> expected = passes(host, group, general);
      List<double[]> actual = passes(device, group, general);
      for (int i = 0; i < expected.size(); i++) {
        assertAgree(actual.get(i), expected.get(i));
      }
    }
  }

  @Test
  void holesCostLittleMoreThanABitForEachCell() {
    int periods = 600;
    SeriesGroup group = group(periods, /* autoregressive= */ true);
    CudaBackend backend = gpu.open();
    gpu.emulate("");
    ResidentPanel.of(backend, group).close();
    long values = 8L * SERIES * periods;
    assertThat(gpu.count("bytesUp")).isBetween(values, values + values / 25);
  }

  @Test
  void thePanelGoesUpOnceAndLaterPassesMoveOnlyItsMargins() {
    int periods = 400;
    SeriesGroup group = group(periods, /* autoregressive= */ false);
    CudaBackend backend = gpu.open();
    gpu.emulate("");
    try (ResidentPanel panel = ResidentPanel.of(backend, group)) {
      assertThat(gpu.count("bytesUp"))
          .isBetween(8L * SERIES * periods, 83L * SERIES * periods / 10);
      List<double[]> first = passes(panel, group, /* general= */ false);
      gpu.emulate("");
      assertThat(passes(panel, group, /* general= */ false)).containsExactlyElementsOf(first);
      assertThat(gpu.count("launches")).isLessThanOrEqualTo(12);
      assertThat(gpu.count("cuMemAlloc")).isZero();
      long margins = 8L * (SERIES * (2 * FACTORS + 4) + periods * 2 * group.regressorStride());
      assertThat(gpu.count("bytesUp")).isLessThanOrEqualTo(margins);
      assertThat(gpu.count("bytesDown")).isLessThanOrEqualTo(margins);
    }
  }

  /** Diagonally dominant systems, in which a few rows reach far back. */
  private static List<BandSystem> systems() {
    Random random = new Random(4);
    List<BandSystem> systems = new ArrayList<>();
    for (int size : new int[] {0, 1, 8, 9, 150, 77, 200, 130}) {
      int[] first =
          IntStream.range(0, size)
              .map(i -> Math.max(0, i - random.nextInt(i % 11 == 0 ? 120 : 12)))
              .toArray();
      Band band = new Band(first);
      for (int copy = 0; copy < 2; copy++) {
        BandSystem system = new BandSystem(band);
        for (int i = 0; i < size; i++) {
          for (int j = first[i]; j <= i; j++) {
            system.matrix()[band.address(i, j)] = i == j ? 25 : random.nextDouble(-1, 1);
          }
          system.vector()[i] = random.nextGaussian();
        }
        systems.add(system);
      }
    }
    BandSystem broken = systems.get(10);
    broken.matrix()[broken.band().address(40, 40)] = -1;
    broken.matrix()[broken.band().address(41, 41)] = -1;
    return systems;
  }

  private static void solveAndCompare(CudaBackend backend) {
    List<BandSystem> expected = systems();
    List<BandSystem> actual = systems();
    BandSolver.of(Gpu.HOST).solve(expected, /* invert= */ true);
    BandSolver.of(backend).solve(actual, /* invert= */ true);
    assertThat(actual.remove(10).logDeterminant()).isNaN();
    expected.remove(10);
    for (int s = 0; s < expected.size(); s++) {
      assertAgree(results(actual.get(s)), results(expected.get(s)));
    }
  }

  private static double[] results(BandSystem system) {
    double[][] all = {
      system.matrix(), system.vector(), system.inverse(), {system.logDeterminant()}
    };
    return Arrays.stream(all).flatMapToDouble(Arrays::stream).toArray();
  }

  @Test
  void bandsOfDifferentShapesAgreeWithTheHost() {
    solveAndCompare(gpu.open());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "shared=2200"})
  void aBatchTakesOneLaunchWhereverItsPanelsAre(String settings) {
    gpu.emulate(settings);
    solveAndCompare(gpu.open());
    assertThat(gpu.count("solveBands")).isEqualTo(1);
  }

  @Test
  void aBatchThatDoesNotFitIsCut() {
    gpu.emulate("memory=500000");
    solveAndCompare(gpu.open());
    assertThat(gpu.count("solveBands")).isGreaterThan(2);
  }
}
