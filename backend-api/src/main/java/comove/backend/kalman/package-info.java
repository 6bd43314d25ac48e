/**
 * The Kalman filter, smoother and simulation smoother of any linear Gaussian state space, on any
 * backend. For a random walk that is seen through noise:
 *
 * <pre>{@code
 * double[][] one = {{1}};
 * StateSpace model = StateSpace.of(new double[] {0}, new double[][] {{100}},
 *     Equation.of(one, new double[][] {{0.5}}), Equation.of(one, one));
 * double[][] data = {{1.2}, {Double.NaN}, {2.9}};
 * double[][] level = Kalman.smooth(Compute.auto(), model, data).smoothedMeans();
 * double[][][] paths = SimulationSmoother.draw(Compute.auto(), model, data, 1000, 1);
 * }</pre>
 */
package comove.backend.kalman;
