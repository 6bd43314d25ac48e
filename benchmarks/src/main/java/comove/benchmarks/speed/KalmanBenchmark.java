package comove.benchmarks.speed;

import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.model.internal.algebra.Matrices;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;

/**
 * The general smoother's means, covariances and lag-one covariances: 200 dense states, 50 series
 * and 200 periods, with a tenth of the values missing.
 */
public class KalmanBenchmark extends BackendState {
  static final int STATES = 200;
  static final int SERIES = 50;
  static final int PERIODS = 200;

  private final Random random = new Random(1);
  final double[] transition = normals(STATES * STATES, 0.8 / Math.sqrt(STATES), 0);
  final double[] design = normals(SERIES * STATES, 1 / Math.sqrt(STATES), 0);
  final double[] data = normals(PERIODS * SERIES, 1, 0.1);

  private double[] normals(int count, double deviation, double missing) {
    return IntStream.range(0, count)
        .mapToDouble(
            i -> random.nextDouble() < missing ? Double.NaN : deviation * random.nextGaussian())
        .toArray();
  }

  /** Unit variances, and all correlations 0.3. */
  private static double[] covariance(int n) {
    return IntStream.range(0, n * n).mapToDouble(at -> at % (n + 1) == 0 ? 1 : 0.3).toArray();
  }

  @Benchmark
  public Kalman smoother() {
    StateSpace model =
        new StateSpace(
            new double[STATES],
            covariance(STATES),
            new Equation(new double[STATES], transition, covariance(STATES)),
            new Equation(new double[SERIES], design, covariance(SERIES)));
    return Kalman.run(
        backend(),
        model,
        Matrices.rows(data, PERIODS),
        Kalman.Output.SMOOTHED_MEANS,
        Kalman.Output.SMOOTHED_COVARIANCES,
        Kalman.Output.LAG_ONE_COVARIANCES);
  }
}
