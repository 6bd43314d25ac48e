package comove.backend.bootstrap;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Selection;
import comove.backend.internal.Rows;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bands;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.BootstrapSize;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Replications;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Shock;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The responses of a VAR to one shock, with percentile bands. Immutable: arrays are copied.
 *
 * <pre>{@code
 * VarBootstrap irf =
 *     VarBootstrap.builder(data, 4).shock(2).horizon(24).draws(2000).seed(1).compute(Compute.auto());
 * double[][] response = irf.responses(), lower = irf.lower(0.9), upper = irf.upper(0.9);
 * }</pre>
 *
 * <p>The VAR has an intercept and is fitted by least squares. The shock is recursive, with the
 * variables ordered as the columns are. Each draw builds a sample from the first periods of the
 * data and resampled residuals, and fits it again. Its random numbers depend on the seed and its
 * number alone, so results do not depend on the threads.
 */
public final class VarBootstrap {
  private final FittedVar fit;
  private final double[][] responses;
  private final Replicator replicator;
  private final Replications replications;

  private VarBootstrap(Builder options, Backend backend, Progress progress) {
    fit = new FittedVar(backend, options.data, options.lags);
    Shock shock = Shock.cholesky(options.shock, IntStream.range(0, fit.variables).toArray());
    if (options.size != null) {
      shock = shock.moving(only(options.shock), options.size);
    }
    Bootstrap.Builder problem =
        Bootstrap.builder(fit.coefficients, fit.lags, fit.residuals, shock)
            .initial(Arrays.copyOf(fit.centred, fit.lags))
            .horizon(options.horizon)
            .seed(options.seed);
    replicator = Replicator.of(backend);
    replications =
        replicator.replicate(
            options.scheme.apply(problem).build(),
            0,
            options.draws,
            /* estimates= */ false,
            progress);
    responses = fit.responses(shock.impact(fit.covariance, new double[0]), options.horizon);
  }

  private double[] only(int variable) {
    double[] weights = new double[fit.variables];
    weights[variable] = 1;
    return weights;
  }

  /**
   * Starts on a VAR with this many lags.
   *
   * @param data [period][variable], with no value missing; read by {@code compute}, and never
   *     changed
   */
  public static Builder builder(double[][] data, int lags) {
    return new Builder(data, lags);
  }

  /** [horizon][variable]: the responses of the fitted VAR, from impact at horizon 0. */
  public double[][] responses() {
    return Rows.copy(responses);
  }

  /** [horizon][variable]: the lower edge of the band of a level such as 0.9. */
  public double[][] lower(double level) {
    return quantile(tail(level));
  }

  /** [horizon][variable]: the upper edge of the band of a level such as 0.9. */
  public double[][] upper(double level) {
    return quantile(1 - tail(level));
  }

  private static double tail(double level) {
    require(level > 0 && level < 1, "the level must be between 0 and 1, such as 0.9, not " + level);
    return (1 - level) / 2;
  }

  /**
   * [horizon][variable]: a quantile of the draws, interpolated as R and NumPy do by default.
   *
   * @throws comove.backend.NumericalException if every draw failed
   */
  public double[][] quantile(double probability) {
    List<Projection> each =
        IntStream.range(0, fit.variables).mapToObj(i -> Projection.of(only(i))).toList();
    Bands bands = replicator.bands(replications, BandRequest.of(each, probability), Progress.NONE);
    return Rows.transposed(Rows.of(bands.quantiles(), responses.length));
  }

  /**
   * A row for each equation: its coefficients on lag 1, then on lag 2 and so on, then its
   * intercept.
   */
  public double[][] coefficients() {
    return fit.uncentredCoefficients();
  }

  /** The residuals' covariance, with the observations less an equation's regressors as divisor. */
  public double[][] innovationCovariance() {
    return Rows.of(fit.covariance, fit.variables);
  }

  /** The number of draws whose VAR is not stable. They are in the bands. */
  public int explosive() {
    return replications.tally().explosive();
  }

  /** The number of draws that were singular or overflowed. They are not in the bands. */
  public int failed() {
    return replications.tally().failed();
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalArgumentException(problem);
    }
  }

  /** Collects the options. A bad value is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final double[][] data;
    private final int lags;
    private int shock;
    private @Nullable Double size;
    private int horizon = 20;
    private int draws = 1000;
    private long seed;
    private UnaryOperator<Bootstrap.Builder> scheme = UnaryOperator.identity();
    private int blockLength = 1;

    private Builder(double[][] data, int lags) {
      require(lags >= 1, "lags must be at least 1, not " + lags);
      this.data = data;
      this.lags = lags;
    }

    /** The column of the shocked variable, counted from 0; the first by default. */
    public Builder shock(int variable) {
      shock = variable;
      return this;
    }

    /** The shocked variable's move on impact; by default the shock is one standard deviation. */
    public Builder size(double value) {
      require(Double.isFinite(value), "the size must be finite, not " + value);
      size = value;
      return this;
    }

    /** The last horizon; 20 by default. */
    public Builder horizon(int value) {
      require(value >= 0, "the horizon must be at least 0, not " + value);
      horizon = value;
      return this;
    }

    /** The number of replications; 1,000 by default. */
    public Builder draws(int count) {
      require(count >= 1, "draws must be at least 1, not " + count);
      draws = count;
      return this;
    }

    /** The seed; 0 by default. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Gives each period's residuals a random sign. By default they are drawn with replacement. */
    public Builder wild() {
      scheme = Bootstrap.Builder::wild;
      blockLength = 1;
      return this;
    }

    /** Draws the residuals in overlapping blocks of this many periods. */
    public Builder movingBlocks(int length) {
      require(length >= 1, "the block length must be at least 1, not " + length);
      scheme = problem -> problem.movingBlocks(length);
      blockLength = length;
      return this;
    }

    /**
     * Computes on the backend that {@code compute} chooses for this size.
     *
     * @throws IllegalArgumentException if the data are too short, collinear or not all finite
     */
    public VarBootstrap compute(Compute compute) {
      int k = checkedVariables();
      BandRequest each = BandRequest.of(Collections.nCopies(k, Projection.of(new double[k])), 0.5);
      // The fit holds the regressors, the variables and the residuals, and their products.
      double columns = k * (lags + 2.0) + 1;
      BootstrapSize size =
          BootstrapSize.replications(k, lags, data.length, horizon, draws)
              .plus(BootstrapSize.bands(k, horizon, draws, each))
              .plus(new BootstrapSize(0, columns * data.length));
      Selection selection = Selection.select(compute, size.workload());
      return new VarBootstrap(this, selection.backend(), compute.progress());
    }

    /** The same on a given backend. */
    public VarBootstrap compute(Backend backend) {
      checkedVariables();
      return new VarBootstrap(this, backend, Progress.NONE);
    }

    private int checkedVariables() {
      int k = Rows.width("data", data);
      require(k > 0, "a VAR needs a variable and a period");
      require(
          shock >= 0 && shock < k,
          "the shock must be a column from 0 to " + (k - 1) + ", not " + shock);
      // The residuals of k equations need k degrees of freedom for a covariance of full rank.
      long least = (k + 1L) * (lags + 1L);
      require(
          data.length >= least,
          "%d variables with %d lags need at least %d periods, not %d"
              .formatted(k, lags, least, data.length));
      require(
          blockLength < data.length - lags,
          "the block length must be below the %d residuals, not %d"
              .formatted(data.length - lags, blockLength));
      for (int t = 0; t < data.length; t++) {
        for (int i = 0; i < k; i++) {
          if (!Double.isFinite(data[t][i])) {
            throw new IllegalArgumentException(
                "variable %d is %s in period %d; a VAR needs every value, so fill it in or shorten the sample"
                    .formatted(i + 1, data[t][i], t + 1));
          }
        }
      }
      return k;
    }
  }
}
