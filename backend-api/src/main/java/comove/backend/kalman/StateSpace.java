package comove.backend.kalman;

import comove.backend.internal.Rows;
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
 * is constant, and three are a quarterly cycle. Immutable: arrays are copied.
 *
 * <p>There is no exact diffuse start: give a state that is unknown at first a large variance.
 */
public final class StateSpace {
  private static final String INITIAL = "initial covariance";

  final double[] initialMean;
  final Covariance initialCovariance;
  final List<Equation> transitions;
  final List<Equation> measurements;

  /**
   * A model that does not vary over time.
   *
   * @throws IllegalArgumentException if the shapes differ, a value is not finite, or the covariance
   *     is not symmetric and positive semidefinite
   */
  public static StateSpace of(
      double[] initialMean,
      double[][] initialCovariance,
      Equation transition,
      Equation measurement) {
    return of(initialMean, initialCovariance, List.of(transition), List.of(measurement));
  }

  /** A model whose equations vary over time. */
  public static StateSpace of(
      double[] initialMean,
      double[][] initialCovariance,
      List<Equation> transitions,
      List<Equation> measurements) {
    int m = initialMean.length;
    return new StateSpace(
        initialMean, Rows.flat(INITIAL, initialCovariance, m, m), transitions, measurements);
  }

  /** A model that does not vary over time, from a row-major covariance. */
  public StateSpace(
      double[] initialMean, double[] initialCovariance, Equation transition, Equation measurement) {
    this(initialMean, initialCovariance, List.of(transition), List.of(measurement));
  }

  /** A model whose equations vary over time, from a row-major covariance. */
  public StateSpace(
      double[] initialMean,
      double[] initialCovariance,
      List<Equation> transitions,
      List<Equation> measurements) {
    if (initialMean.length == 0 || transitions.isEmpty() || measurements.isEmpty()) {
      throw new IllegalArgumentException("a model needs a state, a transition and a measurement");
    }
    Equation.requireFinite("initial mean", initialMean);
    this.initialMean = initialMean.clone();
    this.initialCovariance = new Covariance(INITIAL, initialCovariance.clone(), initialMean.length);
    this.transitions = List.copyOf(transitions);
    this.measurements = List.copyOf(measurements);
    requireShape("transition", transitions, initialMean.length, initialMean.length);
    requireShape("measurement", measurements, measurements.get(0).outputs(), initialMean.length);
  }

  private static void requireShape(String name, List<Equation> equations, int rows, int columns) {
    for (Equation equation : equations) {
      if (equation.outputs() != rows || equation.matrix.length != (long) rows * columns) {
        throw new IllegalArgumentException(
            "a %s has %d rows and %d coefficients, but must be %d by %d"
                .formatted(name, equation.outputs(), equation.matrix.length, rows, columns));
      }
    }
  }

  Equation transition(int period) {
    return transitions.get(period % transitions.size());
  }

  Equation measurement(int period) {
    return measurements.get(period % measurements.size());
  }

  /** The length of x. */
  public int states() {
    return initialMean.length;
  }

  /** The length of y. */
  public int series() {
    return measurements.get(0).outputs();
  }
}
