package comove.backend.kalman;

import java.util.List;

/**
 * A linear Gaussian state space, with periods counted from 0.
 *
 * <pre>
 * x[0]   ~ N(initial mean, initial covariance)
 * x[t+1] = c[t] + T[t] x[t] + noise of covariance Q[t]     the transition
 * y[t]   = d[t] + Z[t] x[t] + noise of covariance H[t]     the measurement
 * </pre>
 *
 * <p>Period t uses entry t of each list, which repeats if it is shorter than the sample: one entry
 * is constant, and three are a quarterly cycle. An array that equations share is uploaded once.
 */
public final class StateSpace {
  final double[] initialMean;
  final double[] initialCovariance;
  final List<Equation> transitions;
  final List<Equation> measurements;

  /** A model that does not vary over time. */
  public StateSpace(
      double[] initialMean, double[] initialCovariance, Equation transition, Equation measurement) {
    this(initialMean, initialCovariance, List.of(transition), List.of(measurement));
  }

  public StateSpace(
      double[] initialMean,
      double[] initialCovariance,
      List<Equation> transitions,
      List<Equation> measurements) {
    if (initialMean.length == 0 || transitions.isEmpty() || measurements.isEmpty()) {
      throw new IllegalArgumentException("a model needs a state, a transition and a measurement");
    }
    Equation.requireFinite("initial mean", initialMean);
    Equation.requireCovariance("initial covariance", initialCovariance, initialMean.length);
    this.initialMean = initialMean;
    this.initialCovariance = initialCovariance;
    this.transitions = List.copyOf(transitions);
    this.measurements = List.copyOf(measurements);
    requireShape("transition", transitions, initialMean.length, initialMean.length);
    requireShape("measurement", measurements, measurements.get(0).outputs(), initialMean.length);
  }

  private static void requireShape(String name, List<Equation> equations, int rows, int columns) {
    for (Equation equation : equations) {
      if (equation.outputs() != rows || equation.matrix.length != (long) rows * columns) {
        throw new IllegalArgumentException(
            "a %s has %d intercepts and %d coefficients, but must be %d by %d"
                .formatted(name, equation.outputs(), equation.matrix.length, rows, columns));
      }
    }
  }

  public int states() {
    return initialMean.length;
  }

  public int series() {
    return measurements.get(0).outputs();
  }
}
