package comove.statespace.internal.conformance;

import comove.backend.internal.PlainKernels;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.conformance.Dense;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.fits.Basis;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Errors;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.PanelDraws;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Zeros;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Small seeded problems for a {@code Fitter}, well enough determined that rounding errors stay
 * small along EM's path. There are two latent factors, and the traits alone decide the shape.
 */
public final class RandomFits {
  /** What a problem may have beyond a balanced panel with iid Gaussian errors. */
  public enum Trait {
    AUTOREGRESSIVE,
    /** Late starts, ragged ends, holes, a long gap and an empty period. */
    HOLES,
    /** Quarterly series with exact errors, under three kinds of weights. */
    QUARTERLY,
    /** Quarterly series with compound errors. */
    COMPOUND,
    LOADING_LAG,
    /** A third factor, which is observed. */
    OBSERVED,
    /** With {@link #OBSERVED}: it is seen as a quarterly average. */
    AGGREGATED_FACTOR,
    /** With {@link #OBSERVED}: half of the series do not load on it at once. */
    SLOW,
    /** The second factor has a VAR of its own, of one lag, and half of the series. */
    BLOCKS,
    /** Without {@link #SLOW} and {@link #BLOCKS}: anchors settle the basis. */
    ANCHORS,
    MEANS,
    WILD_ERRORS,
    /** Without {@link #WILD_ERRORS}: errors come in moving blocks. */
    BLOCK_ERRORS,
    /** An instrumented shock, and moving blocks of the VAR's residuals. */
    INSTRUMENT,
    BIAS
  }

  private static final int LATENT = 2;
  private static final int LAGS = 2;
  private static final int HORIZON = 6;
  private static final double[][] WEIGHTS = {
    {1 / 3.0, 2 / 3.0, 1, 2 / 3.0, 1 / 3.0}, {1 / 3.0, 1 / 3.0, 1 / 3.0}, {1, 1, 1}
  };

  private record Pattern(int periods, List<Measurement> measurements, List<double[]> series)
      implements FactorPanel {
    @Override
    public int size() {
      return series.size();
    }

    @Override
    public Measurement measurement(int i) {
      return measurements.get(i);
    }

    @Override
    public double[] values(int i) {
      return series.get(i);
    }
  }

  private final Random random;
  private final Set<Trait> traits;
  private final int k;
  private final FactorShape shape;
  private final Pattern pattern;
  private final Zeros zeros;

  private RandomFits(long seed, Set<Trait> traits) {
    this.traits = traits;
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    k = has(Trait.OBSERVED) ? LATENT + 1 : LATENT;
    shape = new FactorShape(k, LAGS, has(Trait.LOADING_LAG) ? 1 : 0, has(Trait.AUTOREGRESSIVE));
    pattern = pattern(84 + random.nextInt(20), 12 + random.nextInt(6));
    zeros = zeros();
  }

  /** Each trait, by the toss of a coin. */
  public static Set<Trait> traits(long seed) {
    Random random = new Random(~seed * 0x9E3779B97F4A7C15L);
    Set<Trait> traits = EnumSet.allOf(Trait.class);
    traits.removeIf(trait -> random.nextBoolean());
    return traits;
  }

  /** Replications whose fits take exactly so many iterations, if the tolerance is zero. */
  public static DrawnFits drawn(long seed, Set<Trait> traits, double tolerance, int iterations) {
    RandomFits maker = new RandomFits(seed, traits);
    Parameters truth = maker.truth();
    return new DrawnFits(
        new FitProblem(maker.shape, maker.pattern, maker.zeros, truth, tolerance, iterations),
        maker.factors(truth, seed),
        maker.errors(),
        maker.basis());
  }

  /** A panel to fit. Seeds differ in the numbers of series and periods, and in the pattern. */
  public static FitProblem given(long seed, Set<Trait> traits, double tolerance, int iterations) {
    DrawnFits drawn = drawn(seed, traits, tolerance, iterations);
    return PanelDraws.problem(drawn.original(), new PanelDraws(drawn).draw(0).orElseThrow());
  }

  private boolean has(Trait trait) {
    return traits.contains(trait);
  }

  private boolean slow() {
    return has(Trait.OBSERVED) && has(Trait.SLOW);
  }

  private Pattern pattern(int periods, int monthly) {
    List<Measurement> measurements = new ArrayList<>();
    for (int i = 0; i < monthly; i++) {
      measurements.add(Measurement.exact(1));
    }
    for (double[] weights : WEIGHTS) {
      if (has(Trait.QUARTERLY)) {
        measurements.add(Measurement.exact(weights));
      }
      if (has(Trait.COMPOUND)) {
        measurements.add(Measurement.compound(weights));
      }
    }
    if (has(Trait.OBSERVED)) {
      double[] weights = has(Trait.AGGREGATED_FACTOR) ? WEIGHTS[1] : new double[] {1};
      measurements.add(3, Measurement.ofFactor(LATENT, weights));
    }
    int empty = 10 + random.nextInt(periods - 20);
    List<double[]> series = new ArrayList<>();
    for (Measurement measurement : measurements) {
      double[] values = new double[periods];
      int spacing = measurement.weights().length > 1 ? 3 : 1;
      Arrays.setAll(values, t -> (t + 1) % spacing == 0 ? 0 : Double.NaN);
      if (has(Trait.HOLES)) {
        values[empty] = Double.NaN;
        blank(values, series.size());
      }
      series.add(values);
    }
    return new Pattern(periods, measurements, series);
  }

  private void blank(double[] values, int series) {
    int from = random.nextInt(values.length / 2);
    switch (series % 5) {
      case 0 -> Arrays.fill(values, 0, from / 3, Double.NaN);
      case 1 -> Arrays.fill(values, values.length - 1 - from % 4, values.length, Double.NaN);
      case 2 -> Arrays.fill(values, from, from + 7, Double.NaN);
      case 3 -> Arrays.setAll(values, t -> random.nextInt(10) == 0 ? Double.NaN : values[t]);
      default -> {}
    }
  }

  private Zeros zeros() {
    int d = shape.regressors();
    boolean[] free = new boolean[pattern.size() * d];
    boolean[] means = new boolean[pattern.size()];
    for (int i = 0; i < pattern.size(); i++) {
      boolean measured = pattern.measurement(i).factor() < 0;
      means[i] = measured && has(Trait.MEANS) && i % 3 != 1;
      for (int a = 0; a < d; a++) {
        boolean outsideBlock = has(Trait.BLOCKS) && a % k == 1 && i % 2 == 0;
        boolean tooSlow = slow() && a == LATENT && i % 4 < 2;
        free[i * d + a] = measured && !outsideBlock && !tooSlow;
      }
    }
    int[] block = new int[k];
    int[] lags = new int[k];
    Arrays.fill(lags, LAGS);
    if (has(Trait.BLOCKS)) {
      block[1] = 1;
      lags[1] = 1;
    }
    return new Zeros(free, means, block, lags);
  }

  private Parameters truth() {
    int state = k * LAGS;
    // Absolute row sums below one make the VAR stable.
    double[] transition = Dense.random(k, state, random).scaled(0.2 / state).values;
    double[] covariance = Dense.triangle(k, random).scaled(0.25).gram().values;
    for (int a = 0; a < k; a++) {
      transition[a * state + a] += 0.6 - 0.15 * a;
      for (int b = 0; b < state; b++) {
        transition[a * state + b] = zeros.freeTransition(a, b) ? transition[a * state + b] : 0;
        covariance[a * k + b % k] = zeros.freeTransition(a, b % k) ? covariance[a * k + b % k] : 0;
      }
    }
    int n = pattern.size();
    int d = shape.regressors();
    Parameters truth =
        new Parameters(
            transition, covariance, new double[n * d], new double[n], new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      if (pattern.measurement(i).factor() >= 0) {
        truth.loadings()[i * d + LATENT] = 1;
        continue;
      }
      for (int a = 0; a < d; a++) {
        double loading = random.nextGaussian() * (a < k ? 0.7 : 0.3) + (a == i % LATENT ? 1 : 0);
        truth.loadings()[i * d + a] = zeros.freeLoadings()[i * d + a] ? loading : 0;
      }
      truth.ar()[i] = shape.autoregressive() ? 1.1 * random.nextDouble() - 0.4 : 0;
      truth.variance()[i] = 0.3 + 0.4 * random.nextDouble();
      truth.means()[i] = zeros.freeMeans()[i] ? 0.3 * random.nextGaussian() : 0;
    }
    return truth;
  }

  private Bootstrap factors(Parameters truth, long seed) {
    int state = k * LAGS;
    int steps = pattern.periods() - LAGS;
    Dynamics dynamics =
        Dynamics.stationary(new PlainKernels(), k, truth.transition(), truth.covariance());
    double[][] pool = new double[steps][k];
    double[] instrument = new double[steps];
    for (int t = 0; t < steps; t++) {
      for (int b = 0; b < k; b++) {
        double deviate = random.nextGaussian();
        for (int a = b; a < k; a++) {
          pool[t][a] += dynamics.innovation().factor()[a * k + b] * deviate;
        }
      }
      instrument[t] = t < 9 ? Double.NaN : pool[t][k - 1] + 0.3 * random.nextGaussian();
    }
    Shock shock =
        has(Trait.INSTRUMENT)
            ? Shock.instrumented(k - 1, k)
            : Shock.cholesky(k - 2, IntStream.range(0, k).toArray());
    Bootstrap.Builder builder =
        Bootstrap.builder(rows(truth.transition(), 1, state, state + 1), LAGS, pool, shock)
            .stationaryCovariance(rows(dynamics.initial().covariance(), 1, state, state))
            .horizon(HORIZON)
            .seed(seed);
    if (has(Trait.INSTRUMENT)) {
      builder.instrument(instrument).movingBlocks(5);
    }
    if (has(Trait.BIAS)) {
      // Large enough that some replications can take only a share of it.
      builder.bias(rows(truth.transition(), -0.6, state, state + 1));
    }
    return builder.build();
  }

  /** A multiple of a matrix of so many columns, as rows that zeros pad to a width. */
  private static double[][] rows(double[] flat, double multiple, int columns, int width) {
    double[][] rows = new double[flat.length / columns][width];
    for (int at = 0; at < flat.length; at++) {
      rows[at / columns][at % columns] = multiple * flat[at];
    }
    return rows;
  }

  private Errors errors() {
    if (!has(Trait.WILD_ERRORS) && !has(Trait.BLOCK_ERRORS)) {
      return Errors.GAUSSIAN;
    }
    return new Errors(
        has(Trait.WILD_ERRORS) ? Errors.Scheme.WILD : Errors.Scheme.BLOCKS,
        Dense.random(pattern.size(), pattern.periods(), random).scaled(0.7).values,
        IntStream.range(0, pattern.size()).map(i -> i / 7).toArray(),
        6,
        3);
  }

  private Basis basis() {
    int[] observed = has(Trait.OBSERVED) && !slow() ? new int[] {LATENT} : new int[0];
    if (has(Trait.BLOCKS)) {
      // The observed factor shares the first one's VAR.
      return new Basis(new int[0], new int[][] {observed, {}}, new int[][] {{0}, {1}});
    }
    return has(Trait.ANCHORS) && !slow()
        ? new Basis(new int[] {0, 1}, new int[LATENT][0], new int[0][])
        : new Basis(new int[0], new int[][] {observed, observed}, new int[][] {{0, 1}});
  }
}
