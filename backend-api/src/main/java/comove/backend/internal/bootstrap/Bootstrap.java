package comove.backend.internal.bootstrap;

import static comove.backend.internal.bootstrap.Checks.flat;
import static comove.backend.internal.bootstrap.Checks.require;

import comove.backend.internal.Cholesky;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A bootstrap problem: all that decides a replication, except its number. Immutable; accessors
 * return copies, flat and row-major.
 */
public final class Bootstrap implements Serializable {
  /** A Cholesky pivot that is not above this share of its diagonal entry fails the replication. */
  public static final double SINGULAR = 1e-12;

  /** The bias correction shrinks to nothing in this many equal steps. */
  public static final int SHRINK_STEPS = 100;

  private static final long serialVersionUID = 1L;

  /** How innovations are drawn; {@link Resampler} has the exact rules. */
  public enum Scheme {
    /** Centred residuals, with replacement. */
    RESIDUAL,
    /** Each period's own residual, and instrument, with a random sign. */
    WILD,
    /** Overlapping blocks, centred by position in the block as in Jentsch and Lunsford (2019). */
    BLOCK
  }

  private final int variables;
  private final int lags;
  private final boolean intercept;
  private final double[] coefficients;
  private final double[] residuals;
  private final double[] initial;
  private final double @Nullable [] startFactor;
  private final double @Nullable [] instrument;
  private final double @Nullable [] bias;
  private final boolean[] free;
  private final int periods;
  private final int horizon;
  private final long seed;
  private final Scheme scheme;
  private final int blockLength;
  private final double divisor;
  private final Shock shock;

  private Bootstrap(Builder from) {
    variables = from.coefficients.length;
    lags = from.lags;
    require(variables > 0 && lags > 0, "a VAR needs at least one variable and one lag");
    int state = variables * lags;
    intercept = from.coefficients[0].length == state + 1;
    coefficients = flat("the coefficients", from.coefficients, variables, regressors());
    int pool = from.residuals.length;
    require(pool > 0, "there are no residuals to resample");
    residuals = flat("the residuals", from.residuals, pool, variables);
    require(
        from.initial != null || from.startCovariance != null,
        "give the initial values or a stationary start");
    initial =
        from.initial == null
            ? new double[state]
            : flat("the initial values", from.initial, lags, variables);
    startFactor =
        from.startCovariance == null
            ? null
            : pathFactor(
                flat("the stationary covariance", from.startCovariance, state, state),
                variables,
                lags);
    bias = from.bias == null ? null : flat("the bias", from.bias, variables, regressors());
    free = freeCoefficients(from.free);
    instrument = from.instrument == null ? null : checkedInstrument(from.instrument, pool);
    periods = from.periods == null ? lags + pool : from.periods;
    horizon = from.horizon;
    seed = from.seed;
    scheme = from.scheme;
    blockLength = from.blockLength;
    shock = from.shock;
    int most = mostRegressors();
    divisor = from.divisor == null ? steps() - most : from.divisor;
    require(
        steps() > most,
        periods + " periods are too few for " + lags + " lags and " + most + " regressors");
    require(divisor > 0, "the covariance divisor must be positive, not " + divisor);
    require(horizon >= 0, "the horizon must not be negative, but is " + horizon);
    require(
        blockLength >= 1 && blockLength <= pool,
        "the block length must be from 1 to " + pool + ", not " + blockLength);
    require(
        scheme != Scheme.WILD || steps() == pool,
        "the wild bootstrap needs a residual for each of " + steps() + " periods, not " + pool);
    require(shock.variables() == variables, "the shock is not for " + variables + " variables");
    require(
        instrument != null || shock.identification() != Shock.Identification.INSTRUMENT,
        "an instrumented shock needs an instrument");
  }

  /**
   * Starts a problem. The builder reads its arrays when it builds.
   *
   * @param coefficients the model that generates paths, k rows of {@code [A1 ... Ap]} or {@code [A1
   *     ... Ap c]}; replications estimate an intercept exactly when it has one
   * @param residuals the pool, [period][variable]
   */
  public static Builder builder(
      double[][] coefficients, int lags, double[][] residuals, Shock shock) {
    return new Builder(coefficients, lags, residuals, shock);
  }

  /** The square root of a Cholesky pivot, or NaN if it is {@link #SINGULAR}. */
  static double pivotRoot(double pivot, double diagonal) {
    return pivot > SINGULAR * Math.abs(diagonal) ? Math.sqrt(pivot) : Double.NaN;
  }

  private boolean[] freeCoefficients(boolean @Nullable [][] given) {
    boolean[] mask = new boolean[coefficients.length];
    Arrays.fill(mask, true);
    if (given != null) {
      int state = variables * lags;
      require(
          given.length == variables && Arrays.stream(given).allMatch(row -> row.length == state),
          "the restrictions must be " + variables + " by " + state);
      for (int i = 0; i < variables; i++) {
        System.arraycopy(given[i], 0, mask, i * regressors(), state);
      }
    }
    for (int at = 0; at < mask.length; at++) {
      require(mask[at] || bias == null || bias[at] == 0, "a restricted coefficient has a bias");
    }
    return mask;
  }

  /** A path runs forward in time, so its period t is lag p − 1 − t of the first state. */
  private static double[] pathFactor(double[] covariance, int k, int p) {
    int n = k * p;
    int[] place = new int[n];
    Arrays.setAll(place, at -> (p - 1 - at / k) * k + at % k);
    double[] factor = new double[n * n];
    Arrays.setAll(factor, at -> covariance[place[at / n] * n + place[at % n]]);
    Cholesky.factor(factor, n, "the stationary covariance");
    return factor;
  }

  private static double[] checkedInstrument(double[] values, int pool) {
    require(values.length == pool, "the instrument needs a value or NaN for each residual");
    require(Arrays.stream(values).noneMatch(Double::isInfinite), "the instrument is infinite");
    require(
        Arrays.stream(values).filter(Double::isFinite).distinct().count() > 1,
        "the instrument does not vary within the sample");
    return values.clone();
  }

  private int mostRegressors() {
    int most = 0;
    for (int i = 0; i < variables; i++) {
      int count = 0;
      for (int j = 0; j < regressors(); j++) {
        count += free[i * regressors() + j] ? 1 : 0;
      }
      most = Math.max(most, count);
    }
    return most;
  }

  public int variables() {
    return variables;
  }

  public int lags() {
    return lags;
  }

  public boolean intercept() {
    return intercept;
  }

  /** The length of a row of coefficients. */
  public int regressors() {
    return variables * lags + (intercept ? 1 : 0);
  }

  public double[] coefficients() {
    return coefficients.clone();
  }

  /** The pool as it was given, [period][variable]. */
  public double[] residuals() {
    return residuals.clone();
  }

  /** The first p values, [period][variable], or their mean under a stationary start. */
  public double[] initial() {
    return initial.clone();
  }

  /** The Cholesky factor of the covariance of a path's first p periods; null for a fixed start. */
  public double @Nullable [] startFactor() {
    return startFactor == null ? null : startFactor.clone();
  }

  public double @Nullable [] instrument() {
    return instrument == null ? null : instrument.clone();
  }

  /** See {@link Builder#bias}; null for no correction. */
  public double @Nullable [] bias() {
    return bias == null ? null : bias.clone();
  }

  /** Which coefficients are estimated, in their layout. An intercept always is. */
  public boolean[] free() {
    return free.clone();
  }

  /** The length of a path, its first p values included. */
  public int periods() {
    return periods;
  }

  /** The number of innovations in a path, which is the number of observations in a regression. */
  public int steps() {
    return periods - lags;
  }

  /** The last horizon; impact is 0. */
  public int horizon() {
    return horizon;
  }

  public long seed() {
    return seed;
  }

  public Scheme scheme() {
    return scheme;
  }

  /** The length of a block: 1 unless the scheme is {@link Scheme#BLOCK}. */
  public int blockLength() {
    return blockLength;
  }

  /** What the residuals' cross-products are divided by. */
  public double covarianceDivisor() {
    return divisor;
  }

  public Shock shock() {
    return shock;
  }

  /** Options. The defaults are the residual scheme, no restrictions, horizon 0 and seed 0. */
  public static final class Builder {
    private final double[][] coefficients;
    private final int lags;
    private final double[][] residuals;
    private final Shock shock;
    private double @Nullable [][] initial;
    private double @Nullable [][] startCovariance;
    private double @Nullable [][] bias;
    private double @Nullable [] instrument;
    private boolean @Nullable [][] free;
    private @Nullable Integer periods;
    private @Nullable Double divisor;
    private int horizon;
    private long seed;
    private Scheme scheme = Scheme.RESIDUAL;
    private int blockLength = 1;

    private Builder(double[][] coefficients, int lags, double[][] residuals, Shock shock) {
      this.coefficients = coefficients;
      this.lags = lags;
      this.residuals = residuals;
      this.shock = shock;
    }

    /** The first p values of every path, [period][variable], oldest first. */
    public Builder initial(double[][] values) {
      initial = values;
      return this;
    }

    /**
     * Draws the first p values from a normal distribution around {@link #initial}, or around zero.
     *
     * @param covariance kp × kp: that of a state, whose lags come newest first as everywhere
     */
    public Builder stationaryCovariance(double[][] covariance) {
      startCovariance = covariance;
      return this;
    }

    /** The length of a path with its first p values; by default p more than the pool. */
    public Builder periods(int value) {
      periods = value;
      return this;
    }

    public Builder horizon(int value) {
      horizon = value;
      return this;
    }

    public Builder seed(long value) {
      seed = value;
      return this;
    }

    public Builder wild() {
      scheme = Scheme.WILD;
      blockLength = 1;
      return this;
    }

    public Builder movingBlocks(int length) {
      scheme = Scheme.BLOCK;
      blockLength = length;
      return this;
    }

    /** A value for each row of the pool, NaN outside its span, resampled with that row. */
    public Builder instrument(double[] values) {
      instrument = values;
      return this;
    }

    /**
     * Which lag coefficients are estimated, k × kp; the rest are zero. Each equation is fitted by
     * least squares on its own regressors.
     */
    public Builder free(boolean[][] mask) {
      free = mask;
      return this;
    }

    /**
     * Kilian's (1998) correction, in the coefficients' layout. A stable estimate has the largest of
     * 100%, 99%, ... 0% of it subtracted that leaves it stable. An explosive estimate, and every
     * innovation covariance, stays as it is.
     */
    public Builder bias(double[][] values) {
      bias = values;
      return this;
    }

    /** By default, the observations less the regressors of the largest equation. */
    public Builder covarianceDivisor(double value) {
      divisor = value;
      return this;
    }

    public Bootstrap build() {
      return new Bootstrap(this);
    }
  }
}
