package comove.statespace.internal.conformance;

import comove.backend.internal.PlainKernels;
import comove.backend.internal.conformance.Dense;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * A small seeded factor model with awkward data: holes, long gaps, late starts, ragged ends, empty
 * periods and series, every aggregation, and observed factors.
 */
public final class RandomFactorModel implements FactorPanel {
  private static final double[][] WEIGHTS = {
    {1},
    {1, 1, 1},
    {1 / 3.0, 1 / 3.0, 1 / 3.0},
    {1 / 3.0, 2 / 3.0, 1, 2 / 3.0, 1 / 3.0},
    {0.25, 0.5, 0.75, 1, 0.75, 0.5, 0.25}
  };
  private static final int[] SPACING = {3, 3, 3, 3, 4};

  private final Random random;
  private final FactorShape shape;
  private final int periods;
  private final List<Measurement> measurements = new ArrayList<>();
  private final List<double[]> values = new ArrayList<>();
  private final FactorParameters parameters;

  /**
   * Draws a model.
   *
   * @param extended whether it may also have an intercept, a start that is not the stationary one,
   *     and a signal
   */
  public RandomFactorModel(long seed, boolean extended) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    int k = 1 + random.nextInt(3);
    shape = new FactorShape(k, random.nextInt(4), random.nextInt(4) / 3, random.nextInt(3) > 0);
    periods = 2 + random.nextInt(26);
    for (int factor = 0; factor < k; factor++) {
      if (random.nextInt(3) == 0) {
        add(factor, random.nextInt(3) == 0);
      }
    }
    int size = 1 + random.nextInt(5);
    int lowFrequency = random.nextInt(3);
    for (int series = 0; series < size; series++) {
      add(-1, series < lowFrequency);
    }
    int empty = random.nextInt(2 * periods);
    for (double[] series : values) {
      blank(series, empty, empty + 2);
    }
    parameters = drawParameters(extended);
  }

  private void add(int factor, boolean lowFrequency) {
    int scheme = lowFrequency ? random.nextInt(WEIGHTS.length) : 0;
    double[] weights = WEIGHTS[scheme];
    if (factor >= 0) {
      measurements.add(Measurement.ofFactor(factor, weights));
    } else {
      boolean compound = lowFrequency && random.nextInt(4) == 0;
      measurements.add(compound ? Measurement.compound(weights) : Measurement.exact(weights));
    }
    int spacing = lowFrequency ? SPACING[scheme] : 1;
    double holes = random.nextInt(3) * 0.15;
    double[] series = new double[periods];
    Arrays.setAll(
        series,
        t ->
            t % spacing != 1 % spacing || random.nextDouble() < holes
                ? Double.NaN
                : random.nextGaussian());
    int from = random.nextInt(periods);
    switch (random.nextInt(6)) {
      case 0 -> blank(series, 0, from);
      case 1 -> blank(series, from, periods);
      case 2 -> blank(series, from / 2, from / 2 + periods / 2);
      default -> {}
    }
    values.add(series);
  }

  private void blank(double[] series, int from, int to) {
    Arrays.fill(series, Math.min(from, periods), Math.min(to, periods), Double.NaN);
  }

  private FactorParameters drawParameters(boolean extended) {
    int k = shape.factors();
    int state = k * shape.lags();
    // Absolute row sums below one make the VAR stable.
    double[] transition = Dense.random(k, state, random).scaled(0.55 / Math.max(1, state)).values;
    double[] covariance = covariance(k);
    Dynamics dynamics = Dynamics.stationary(new PlainKernels(), k, transition, covariance);
    FactorParameters.Signal signal = null;
    if (extended && random.nextBoolean()) {
      dynamics =
          new Dynamics(
              Dense.random(1, k, random).values,
              transition,
              covariance,
              Dense.random(1, state, random).values,
              covariance(state));
      double[] instrument = Dense.random(1, periods, random).values;
      blank(instrument, 0, shape.lags() + random.nextInt(periods));
      signal = new FactorParameters.Signal(Dense.random(1, k, random).values, 0.7, instrument);
    }
    double[] ar = new double[size()];
    double[] variance = new double[size()];
    for (int i = 0; i < size(); i++) {
      ar[i] =
          shape.autoregressive() && random.nextInt(5) > 0 ? 1.9 * random.nextDouble() - 0.95 : 0;
      variance[i] = Math.pow(10, -1.5 * random.nextDouble());
    }
    return new FactorParameters(
        dynamics, Dense.random(size(), shape.regressors(), random).values, ar, variance, signal);
  }

  private double[] covariance(int n) {
    return Dense.triangle(n, random).scaled(0.3).gram().values;
  }

  public FactorShape shape() {
    return shape;
  }

  public FactorParameters parameters() {
    return parameters;
  }

  @Override
  public int periods() {
    return periods;
  }

  @Override
  public int size() {
    return values.size();
  }

  @Override
  public Measurement measurement(int series) {
    return measurements.get(series);
  }

  @Override
  public double[] values(int series) {
    return values.get(series);
  }
}
