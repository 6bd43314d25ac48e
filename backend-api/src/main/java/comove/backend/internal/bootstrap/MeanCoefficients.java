package comove.backend.internal.bootstrap;

import comove.backend.NumericalException;
import comove.backend.Progress;
import java.util.Arrays;

/** The mean estimate over the replications that did not fail: the first stage of Kilian (1998). */
public final class MeanCoefficients {
  /** Replications whose estimates are held at once. */
  private static final int CHUNK = 4096;

  private final double[][] mean;
  private final Tally tally;

  private MeanCoefficients(double[][] mean, Tally tally) {
    this.mean = mean;
    this.tally = tally;
  }

  /** Adds the estimates in the order of their numbers, so that no partition changes a bit. */
  static MeanCoefficients of(
      Replicator replicator, Bootstrap problem, int first, int count, Progress progress) {
    Replicator.checkRange(first, count);
    int width = problem.regressors();
    double[] sums = new double[problem.variables() * width];
    Tally tally = new Tally(0, 0, 0);
    while (tally.total() < count) {
      int before = tally.total();
      Replications chunk =
          replicator.replicate(
              problem,
              first + before,
              Math.min(CHUNK, count - before),
              /* estimates= */ true,
              (task, done, total) -> progress.update("bias", before + done, count));
      for (int r = 0; r < chunk.count(); r++) {
        if (chunk.status(r) != Status.FAILED) {
          double[] estimate = chunk.coefficients(r);
          Arrays.setAll(sums, at -> sums[at] + estimate[at]);
        }
      }
      tally = tally.plus(chunk.tally());
    }
    int used = count - tally.failed();
    if (used == 0) {
      throw new NumericalException("all " + count + " replications failed");
    }
    double[][] mean = new double[problem.variables()][width];
    for (int at = 0; at < sums.length; at++) {
      mean[at / width][at % width] = sums[at] / used;
    }
    return new MeanCoefficients(mean, tally);
  }

  /** [equation][regressor]. Less the problem's own coefficients, this is the bias. */
  public double[][] mean() {
    return Arrays.stream(mean).map(double[]::clone).toArray(double[][]::new);
  }

  public Tally tally() {
    return tally;
  }
}
