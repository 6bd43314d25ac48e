package comove.statespace.internal.conformance;

import comove.backend.internal.PlainKernels;
import comove.backend.internal.conformance.Dense;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Means;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.Volatility;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
  private FactorParameters parameters;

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

  /**
   * Draws a model that may also have, each by chance: windows of their own, overlapping windows,
   * means, changing variances and correlated errors.
   */
  public static RandomFactorModel general(long seed) {
    RandomFactorModel model = new RandomFactorModel(seed, true);
    model.generalise();
    return model;
  }

  private void generalise() {
    boolean correlated = random.nextInt(4) == 0;
    for (int i = 0; i < size(); i++) {
      Measurement usual = measurement(i);
      if (correlated && usual.kind() == Measurement.Kind.EXACT && random.nextInt(4) > 0) {
        usual = Measurement.correlated(usual.weights());
        parameters.ar()[i] = 0;
      }
      measurements.set(i, random.nextBoolean() ? usual : usual.withWindows(drawWindows(i)::get));
    }
    int path = FactorSmoother.lead(shape, this) + periods;
    double[][] means = new double[size()][];
    double[][] scales = new double[size()][];
    for (int i = 0; i < size(); i++) {
      if (random.nextBoolean()) {
        means[i] = random.doubles(path, -2, 2).toArray();
      }
      if (random.nextBoolean() && measurement(i).kind() != Measurement.Kind.CORRELATED) {
        scales[i] = random.doubles(path, -2, 4).map(Math::exp).toArray();
      }
    }
    double[] covariances =
        IntStream.range(0, path)
            .mapToObj(t -> covariance(shape.factors()))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    parameters =
        parameters
            .with(new Means(maybe(random.doubles(size(), -3, 3).toArray()), maybe(means)))
            .with(new Volatility(maybe(covariances), maybe(scales)));
    if (correlated) {
      parameters = parameters.withErrorCovariance(covariance(size()));
    }
  }

  private <T> @Nullable T maybe(T value) {
    return random.nextBoolean() ? value : null;
  }

  /** Sums since the last observation, year-on-year windows, or any weights at all. */
  private Map<Integer, double[]> drawWindows(int i) {
    Map<Integer, double[]> windows = new HashMap<>();
    int scheme = random.nextInt(3);
    double[] usual = measurement(i).weights();
    int spacing = (usual.length + 1) / 2;
    double[] yearly = new double[usual.length + 3 * spacing];
    for (int at = 0; at < 4 * usual.length; at++) {
      yearly[at / usual.length * spacing + at % usual.length] += usual[at % usual.length];
    }
    for (int t = 0, previous = -2; t < periods; t++) {
      if (scheme == 0) {
        windows.put(t, DoubleStream.generate(() -> 1).limit(t - previous).toArray());
        previous = Double.isNaN(values(i)[t]) ? previous : t;
      } else if (scheme == 1) {
        windows.put(t, yearly);
      } else if (random.nextBoolean()) {
        windows.put(t, random.doubles(1 + random.nextInt(6), 0.3, 1.5).toArray());
      }
    }
    return windows;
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
