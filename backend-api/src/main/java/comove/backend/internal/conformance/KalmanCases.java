package comove.backend.internal.conformance;

import comove.backend.Backend;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.conformance.RandomStateSpace.Design;
import comove.backend.kalman.Kalman.Output;
import java.util.List;

/** The Kalman filter and smoothers against conditioning of the joint Gaussian. */
public final class KalmanCases {
  private static final double TOLERANCE = 1e-9;

  private KalmanCases() {}

  public static List<ConformanceCase> all() {
    return List.of(
        of("complete data", new Design(3, 4, 8, 3, 4, 1, 0, 0)),
        of("one state, series and period", new Design(1, 1, 1, 1, 1, 1, 0, 0)),
        of("holes and empty periods", new Design(3, 6, 12, 3, 6, 1, 0.35, 0.3)),
        of("no data", new Design(2, 3, 4, 2, 3, 1, 0, 1)),
        of("singular state noise", new Design(5, 3, 10, 1, 3, 1, 0.2, 0.1)),
        of("no measurement noise", new Design(5, 2, 10, 2, 0, 1, 0.2, 0.1)),
        of("time-varying equations", new Design(3, 3, 14, 2, 3, 3, 0.3, 0.1)),
        of("many states and series", new Design(37, 21, 4, 37, 21, 1, 0.1, 0)),
        new ConformanceCase("kalman/each output alone", TOLERANCE, KalmanCases::eachAlone),
        drawn("holes and varying equations", new Design(3, 5, 12, 3, 5, 3, 0.35, 0.2)),
        drawn("singular noise", new Design(4, 2, 6, 2, 0, 2, 0.2, 0.1)));
  }

  private static ConformanceCase drawn(String name, Design design) {
    return new ConformanceCase(
        "simulation smoother/" + name,
        TOLERANCE,
        backend -> new RandomStateSpace(design, name.hashCode()).errorOfDraws(backend, 1));
  }

  private static ConformanceCase of(String name, Design design) {
    return new ConformanceCase(
        "kalman/" + name,
        TOLERANCE,
        backend -> new RandomStateSpace(design, name.hashCode()).errorOn(backend, Output.values()));
  }

  private static double eachAlone(Backend backend) {
    var problem = new RandomStateSpace(new Design(3, 4, 6, 2, 4, 2, 0.3, 0.2), 1);
    double worst = problem.errorOn(backend);
    for (Output output : Output.values()) {
      worst = Math.max(worst, problem.errorOn(backend, output));
    }
    return worst;
  }
}
