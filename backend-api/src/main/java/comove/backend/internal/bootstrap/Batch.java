package comove.backend.internal.bootstrap;

import static comove.backend.internal.Kernels.LANES;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's workspace, which takes a replication in each lane from draws to responses. */
final class Batch {
  private final Bootstrap problem;
  private final Kernels kernels;
  private final int k;
  private final int state;
  private final int width;
  private final double @Nullable [] bias;
  private final LanePaths paths;
  private final LaneMoments moments;
  private final LaneRegression regression;
  private final Stability stability;
  private final Status[] status = new Status[LANES];
  private final double[][] coefficients;
  private final double[][] covariances;
  private final double[] withInstrument;
  private final double[] corrected;

  /** [equation][lagged variable, oldest first][lane]. */
  private final double[] transition;

  /** [horizon][variable][lane]. */
  private final double[] responses;

  Batch(Bootstrap problem, Resampler resampler, Kernels kernels) {
    this.problem = problem;
    this.kernels = kernels;
    k = problem.variables();
    state = k * problem.lags();
    width = problem.regressors();
    bias = problem.bias();
    paths = new LanePaths(problem, resampler, kernels);
    moments = new LaneMoments(problem, resampler, kernels);
    regression = new LaneRegression(problem, moments, kernels);
    stability = new Stability(k, problem.lags(), kernels);
    coefficients = new double[LANES][k * width];
    covariances = new double[LANES][k * k];
    withInstrument = new double[k];
    corrected = new double[k * width];
    transition = new double[k * state * LANES];
    responses = new double[Replications.length(problem.horizon(), k, LANES)];
  }

  /** Runs replications from {@code first} in the first {@code live} lanes; the rest are ignored. */
  void run(int first, int live) {
    paths.simulate(first);
    moments.accumulate(paths, live);
    regression.solve();
    Arrays.fill(responses, 0);
    for (int lane = 0; lane < live; lane++) {
      regression.read(lane, coefficients[lane], covariances[lane], withInstrument);
      status[lane] = classifyAndCorrect(coefficients[lane]);
      double[] impact = problem.shock().impact(covariances[lane], withInstrument);
      for (int i = 0; i < k; i++) {
        responses[i * LANES + lane] = impact[i];
        setTransition(lane, i);
      }
    }
    for (int h = 1; h <= problem.horizon(); h++) {
      propagate(h);
    }
  }

  private Status classifyAndCorrect(double[] estimate) {
    for (double value : estimate) {
      if (!Double.isFinite(value)) {
        return Status.FAILED;
      }
    }
    if (!stability.isStable(estimate)) {
      return Status.EXPLOSIVE;
    }
    if (bias != null) {
      stability.subtractBias(estimate, bias, corrected);
      System.arraycopy(corrected, 0, estimate, 0, estimate.length);
    }
    return Status.OK;
  }

  private void setTransition(int lane, int equation) {
    double[] estimate = coefficients[lane];
    for (int at = 0; at < state; at += k) {
      for (int j = 0; j < k; j++) {
        transition[(equation * state + at + j) * LANES + lane] =
            estimate[equation * width + state - k - at + j];
      }
    }
  }

  /** r[h] = A1 r[h-1] + ... + Ap r[h-p]. */
  private void propagate(int h) {
    int depth = Math.min(state, h * k);
    for (int i = 0; i < k; i++) {
      kernels.laneProducts(
          depth,
          1,
          transition,
          ((i + 1) * state - depth) * LANES,
          LANES,
          responses,
          (h * k - depth) * LANES,
          LANES,
          responses,
          (h * k + i) * LANES);
    }
  }

  void copyResponses(double[] allResponses, Status[] allStatus, int at, int live) {
    System.arraycopy(status, 0, allStatus, at, live);
    for (int row = 0; row < responses.length / LANES; row++) {
      System.arraycopy(responses, row * LANES, allResponses, row * allStatus.length + at, live);
    }
  }

  void copyEstimates(double[] allCoefficients, double[] allCovariances, int at, int live) {
    for (int lane = 0; lane < live; lane++) {
      System.arraycopy(coefficients[lane], 0, allCoefficients, (at + lane) * k * width, k * width);
      System.arraycopy(covariances[lane], 0, allCovariances, (at + lane) * k * k, k * k);
    }
  }
}
