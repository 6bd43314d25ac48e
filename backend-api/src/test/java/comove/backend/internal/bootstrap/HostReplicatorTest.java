package comove.backend.internal.bootstrap;

import static comove.backend.Progress.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.internal.PlainKernels;
import comove.backend.internal.Workers;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class HostReplicatorTest {
  private static final int STEPS = 100;
  private static final double ROOT = 0.6;
  private static final BandRequest MEDIAN = BandRequest.of(List.of(Projection.of(2)), 0.5);

  private final Replicator replicator = onThreads(1);

  private static Replicator onThreads(int threads) {
    return new HostReplicator(new PlainKernels(), new Workers(threads));
  }

  private static Bootstrap.Builder autoregression(double mean, Shock shock) {
    Random random = new Random(4);
    double[][] residuals = new double[STEPS][];
    Arrays.setAll(residuals, t -> new double[] {random.nextGaussian()});
    return Bootstrap.builder(new double[][] {{ROOT, mean * (1 - ROOT)}}, 1, residuals, shock)
        .initial(new double[][] {{mean}})
        .horizon(5);
  }

  private static Bootstrap.Builder autoregression() {
    return autoregression(0, Shock.alone(0, 1));
  }

  private double[] responses(Bootstrap problem) {
    return replicator.replicate(problem, 0, 40, false, NONE).responses();
  }

  @Test
  void threadsChangeNoBit() {
    Bootstrap problem = autoregression().movingBlocks(5).build();
    Replicator threaded = onThreads(3);
    assertThat(threaded.bands(problem, 0, 999, MEDIAN, NONE).quantiles())
        .isEqualTo(replicator.bands(problem, 0, 999, MEDIAN, NONE).quantiles());
    assertThat(threaded.meanCoefficients(problem, 0, 999, NONE).mean())
        .isDeepEqualTo(replicator.meanCoefficients(problem, 0, 999, NONE).mean());
  }

  /** Kendall (1954): least squares with an intercept has a bias of about -(1 + 3 root) / T. */
  @Test
  void theMeanEstimateShowsKendallsBiasAndTheCorrectionRemovesIt() {
    MeanCoefficients first = replicator.meanCoefficients(autoregression().build(), 0, 9000, NONE);
    double bias = first.mean()[0][0] - ROOT;
    assertThat(first.tally()).isEqualTo(new Tally(9000, 0, 0));
    assertThat(bias).isCloseTo(-(1 + 3 * ROOT) / STEPS, within(0.004));
    Bootstrap corrected = autoregression().bias(new double[][] {{bias, 0}}).build();
    assertThat(replicator.meanCoefficients(corrected, 9000, 9000, NONE).mean()[0][0])
        .isCloseTo(ROOT, within(0.004));
  }

  @Test
  void aLargeMeanCostsFewDigits() {
    assertThat(responses(autoregression(1e6, Shock.alone(0, 1)).build()))
        .containsExactly(responses(autoregression().build()), within(1e-9));
  }

  @Test
  void problemsAndResultsSurviveSerialisation() throws IOException, ClassNotFoundException {
    Bootstrap problem = autoregression().wild().build();
    Replications result = replicator.replicate(problem, 0, 40, true, NONE);
    assertThat(responses((Bootstrap) roundTrip(problem))).isEqualTo(result.responses());
    assertThat(((Replications) roundTrip(result)).covariance(7)).isEqualTo(result.covariance(7));
  }

  private static Object roundTrip(Object value) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      return in.readObject();
    }
  }

  @Test
  void reportsProgressAndStopsWhenInterrupted() {
    List<String> heard = new ArrayList<>();
    Progress listener = (task, done, total) -> heard.add(task + " " + done + "/" + total);
    Bootstrap problem = autoregression().build();
    replicator.bands(problem, 0, 40, MEDIAN, listener);
    assertThat(heard).startsWith("bootstrap 32/40", "bootstrap 40/40").endsWith("bands 6/6");
    Progress interrupter = (task, done, total) -> Thread.currentThread().interrupt();
    assertThatThrownBy(() -> replicator.replicate(problem, 0, 99, false, interrupter))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void bandsOfOutsideDrawsCountWhatTheyLeaveOut() {
    Status[] status = {Status.OK, Status.OK, Status.EXPLOSIVE, Status.FAILED, Status.OK};
    Replications draws = Replications.of(0, 1, new double[] {1, 2, 9, 50, Double.NaN}, status);
    Bands bands = replicator.bands(draws, MEDIAN, NONE);
    assertThat(bands.tally()).isEqualTo(new Tally(2, 1, 2));
    assertThat(bands.quantiles()).containsExactly(4);
    assertThat(replicator.bands(draws, MEDIAN.withoutExplosive(), NONE).quantiles())
        .containsExactly(3);
    Replications none = Replications.of(0, 1, new double[1], new Status[] {Status.FAILED});
    assertThatThrownBy(() -> replicator.bands(none, MEDIAN, NONE))
        .isInstanceOf(NumericalException.class)
        .hasMessageContaining("1 failed");
  }

  @Test
  void badProblemsNameTheirCause() {
    refused(autoregression().periods(3), "too few");
    refused(autoregression().wild().periods(50), "wild");
    refused(autoregression().movingBlocks(STEPS + 1), "block length");
    refused(autoregression().initial(new double[][] {{Double.NaN}}), "initial values");
    refused(autoregression().instrument(new double[STEPS]), "does not vary");
    refused(autoregression().bias(new double[1][1]), "1 by 2");
    refused(autoregression(0, Shock.instrumented(0, 1)), "needs an instrument");
    assertThatIllegalArgumentException().isThrownBy(() -> Shock.cholesky(0, new int[] {1, 1}));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> replicator.replicate(autoregression().build(), 0, 0, false, NONE));
  }

  private static void refused(Bootstrap.Builder problem, String cause) {
    assertThatIllegalArgumentException().isThrownBy(problem::build).withMessageContaining(cause);
  }
}
