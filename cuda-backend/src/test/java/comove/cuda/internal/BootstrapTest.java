package comove.cuda.internal;

import static comove.backend.Progress.NONE;
import static comove.cuda.internal.Problems.HORIZONS;
import static comove.cuda.internal.Problems.REQUEST;
import static comove.cuda.internal.Problems.assertAgree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.NumericalException;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bands;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replications;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.bootstrap.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BootstrapTest {
  private static final Replicator HOST = Replicator.of(Gpu.HOST);

  @RegisterExtension final Gpu gpu = new Gpu();

  private static Replications of(double... sample) {
    Status[] statuses = new Status[sample.length];
    Arrays.fill(statuses, Status.OK);
    return Replications.of(0, 1, sample, statuses);
  }

  @Test
  void thousandsOfReplicationsTakeOneLaunchAndOnlyQuantilesComeBack() {
    Replicator replicator = Replicator.of(gpu.open());
    gpu.emulate("");
    int count = 2000;
    Bands bands = replicator.bands(Problems.bootstrap(12), 0, count, REQUEST, NONE);
    assertAgree(
        bands.quantiles(), HOST.bands(Problems.bootstrap(12), 0, count, REQUEST, NONE).quantiles());
    assertThat(gpu.count("replicate")).isEqualTo(1);
    // Each of the two filters takes a launch to apply and one to select.
    assertThat(gpu.count("launches")).isEqualTo(5);
    assertThat(gpu.count("bytesDown")).isEqualTo(4 * count + 8 * 2 * HORIZONS * 3);
    assertThat(gpu.count("bytesUp")).isLessThan(4 * count + 1000);
  }

  /** The kernel keeps one block row of each power, and takes turns with two more. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 5})
  void estimatesOnBothSidesOfAUnitRootAreToldApart(int lags) {
    double[][] coefficients = new double[2][2 * lags + 1];
    coefficients[0][2 * lags - 2] = 1.02;
    coefficients[1][0] = 0.3;
    Shock shock = Shock.cholesky(0, new int[] {0, 1});
    Bootstrap problem =
        Bootstrap.builder(coefficients, lags, Problems.normals(50, 2, 1), shock)
            .initial(new double[lags][2])
            .horizon(2)
            .build();
    List<Status> expected = statuses(HOST, problem);
    assertThat(expected).contains(Status.OK, Status.EXPLOSIVE);
    assertThat(statuses(Replicator.of(gpu.open()), problem)).isEqualTo(expected);
  }

  private static List<Status> statuses(Replicator replicator, Bootstrap problem) {
    Replications all = replicator.replicate(problem, 0, 60, /* estimates= */ false, NONE);
    return IntStream.range(0, all.count()).mapToObj(all::status).toList();
  }

  /** An A100's multiprocessor has 164 KiB, and takes one more for each block. */
  @Test
  void sixReplicationsOfAMonetaryVarFitInAMultiprocessorsSharedMemory() {
    Shock shock = Shock.cholesky(3, new int[] {0, 1, 2, 3});
    Bootstrap problem =
        Bootstrap.builder(new double[4][53], 13, Problems.normals(500, 4, 1), shock)
            .initial(new double[13][4])
            .horizon(48)
            .build();
    Device device = gpu.device();
    try (Arena arena = new Arena(device)) {
      assertThat(8 * new BootstrapLaunch(device, arena, problem).shared())
          .isBetween(8 * 4 * 513, (164 / 6 - 1) << 10);
    }
  }

  @Test
  void twoDevicesShareTheWorkAndGiveTheBitsOfOne() {
    gpu.emulate("devices=2");
    Bootstrap problem = Problems.bootstrap(30);
    Replicator one = Replicator.of(gpu.open(1));
    Replicator two = Replicator.of(gpu.open(0, 1));
    Replications alone = one.replicate(problem, 3, 41, /* estimates= */ true, NONE);
    gpu.emulate("devices=2");
    Replications shared = two.replicate(problem, 3, 41, /* estimates= */ true, NONE);
    assertThat(gpu.count("kernelsOnDevice0")).isEqualTo(1);
    assertThat(gpu.count("kernelsOnDevice1")).isEqualTo(1);
    assertThat(shared.responses()).isEqualTo(alone.responses());
    assertThat(shared.coefficients(40)).isEqualTo(alone.coefficients(40));
    for (int count : new int[] {1, 41}) {
      assertThat(two.bands(problem, 3, count, REQUEST, NONE).quantiles())
          .isEqualTo(one.bands(problem, 3, count, REQUEST, NONE).quantiles());
    }
  }

  @Test
  void littleMemoryMeansMoreLaunchesAndTheSameBits() {
    Bootstrap problem = Problems.bootstrap(120);
    gpu.emulate("");
    Replicator roomy = Replicator.of(gpu.open());
    double[] responses = roomy.replicate(problem, 0, 100, /* estimates= */ false, NONE).responses();
    double[] quantiles = roomy.bands(problem, 0, 100, REQUEST, NONE).quantiles();
    gpu.closeAll();

    // The workspaces, and the samples of the quantiles, now have to go in global memory.
    gpu.emulate("shared=1600,memory=60000");
    Replicator cramped = Replicator.of(gpu.open());
    List<Long> reports = new ArrayList<>();
    Replications actual =
        cramped.replicate(
            problem, 0, 100, /* estimates= */ false, (task, done, total) -> reports.add(done));
    assertThat(actual.responses()).isEqualTo(responses);
    assertThat(reports)
        .hasSizeGreaterThan(4)
        .hasSize((int) gpu.count("replicate"))
        .isSorted()
        .endsWith(100L);
    assertThat(cramped.bands(problem, 0, 100, REQUEST, NONE).quantiles()).isEqualTo(quantiles);
  }

  @Test
  void samplesThatDoNotFitTogetherAreSelectedInTurn() {
    gpu.emulate("shared=2000,memory=24000");
    Replications replications =
        HOST.replicate(Problems.bootstrap(20), 0, 150, /* estimates= */ false, NONE);
    assertAgree(
        Replicator.of(gpu.open()).bands(replications, REQUEST, NONE).quantiles(),
        HOST.bands(replications, REQUEST, NONE).quantiles());
    assertThat(gpu.count("projectQuantiles")).isGreaterThan(2);
  }

  /** Ties, both zeros, neighbouring doubles and a vast range all test the radix selection. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 33, 3000})
  void quantilesAreThoseOfTheSortedSample(int size) {
    Random random = new Random(size);
    double[] awkward = {0.0, -0.0, 1, Math.nextUp(1.0), -1e300, 1e-310, 2.5, 2.5};
    double[] sample = new double[size];
    Arrays.setAll(
        sample, r -> r % 2 == 0 ? awkward[random.nextInt(awkward.length)] : random.nextGaussian());
    double[] probabilities = {0, 0.01, 0.07, 0.3, 0.5, 0.55, 0.77, 0.8, 0.9, 0.999, 1};
    BandRequest request = BandRequest.of(List.of(Projection.of(1)), probabilities);
    double[] actual =
        Replicator.of(gpu.open()).bands(of(sample.clone()), request, NONE).quantiles();
    Arrays.sort(sample);
    for (int level = 0; level < probabilities.length; level++) {
      double position = probabilities[level] * (size - 1);
      double lower = sample[(int) position];
      double expected =
          lower + (position - Math.floor(position)) * (sample[(int) Math.ceil(position)] - lower);
      assertThat(Math.abs(actual[level] - expected))
          .isLessThanOrEqualTo(1e-11 * Math.abs(expected));
    }
  }

  @Test
  void badRequestsAreRefused() {
    Replicator replicator = Replicator.of(gpu.open());
    BandRequest request = BandRequest.of(List.of(Projection.of(1)), 0.5);
    assertThatThrownBy(() -> replicator.bands(of(Double.NaN), request, NONE))
        .isInstanceOf(NumericalException.class)
        .hasMessageContaining("1 failed");
    assertThatThrownBy(
            () ->
                replicator.bands(of(1, 2), request.withLoadingDraws(series -> new double[3]), NONE))
        .hasMessageContaining("must be 1 by 2");
    assertThatThrownBy(
            () ->
                replicator.bands(
                    of(1), request.withLoadingDraws(series -> new double[] {Double.NaN}), NONE))
        .hasMessageContaining("must be finite");
  }

  @Test
  void anInterruptionStopsTheWorkAndLeaksNothing() {
    Replicator replicator = Replicator.of(gpu.open());
    try {
      assertThatThrownBy(
              () ->
                  replicator.bands(
                      Problems.bootstrap(20),
                      0,
                      10,
                      REQUEST,
                      (task, done, total) -> Thread.currentThread().interrupt()))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }
}
