package comove.backend.components;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Selection;
import comove.backend.internal.Rows;
import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;

/**
 * The leading principal components of a table, with a row for each period and a column for each
 * series. Immutable: arrays are copied.
 *
 * <pre>{@code
 * PrincipalComponents components =
 *     PrincipalComponents.builder(data, 3).standardise(true).compute(Compute.auto());
 * double[][] factors = components.scores();
 * }</pre>
 *
 * <p>They give the least-squares fit of {@code (x[t][i] − mean[i]) / scale[i]} by {@code Σ
 * loadings[i][k] scores[t][k]}. Missing values are filled in by the fit, and the fit repeated,
 * until they settle. That is Stock and Watson's EM algorithm, and finds a local minimum of the
 * squared errors of the values that are there.
 */
public final class PrincipalComponents {
  private final LeadingComponents components;
  private final double[] means;
  private final double[] scales;
  private final int iterations;
  private final boolean converged;

  private PrincipalComponents(Builder options, Backend backend, Progress progress) {
    CentredTable table = new CentredTable(options.data, options.standardise);
    LeadingComponents found = LeadingComponents.of(backend, table.series, options.count);
    int done = 1;
    boolean settled = table.complete();
    while (!settled && done < options.maxIterations) {
      progress.update("components", done, options.maxIterations);
      settled = table.fill(found) <= options.tolerance;
      found = LeadingComponents.of(backend, table.series, options.count, found);
      done++;
    }
    progress.update("components", options.maxIterations, options.maxIterations);
    components = found;
    means = table.means;
    scales = table.scales;
    iterations = done;
    converged = settled;
  }

  /**
   * Starts on {@code count} components.
   *
   * @param data [period][series], with NaN for what is missing; read by {@code compute}, and never
   *     changed
   */
  public static Builder builder(double[][] data, int count) {
    return new Builder(data, count);
  }

  /** [period][component]. The columns are orthogonal, with mean 0 and mean square 1. */
  public double[][] scores() {
    return Rows.transposed(components.scores());
  }

  /** [series][component]. The largest loading of each component is positive. */
  public double[][] loadings() {
    return Rows.copy(components.loadings());
  }

  /**
   * The variance that each component explains, descending: the leading eigenvalues of the
   * covariance of the scaled and filled table, with the number of periods as divisor.
   */
  public double[] variances() {
    int periods = components.scores()[0].length;
    return Arrays.stream(components.eigenvalues()).map(value -> value / periods).toArray();
  }

  /** Each component's share of the total variance of the scaled and filled table. */
  public double[] shares() {
    double total = components.totalSumOfSquares();
    return Arrays.stream(components.eigenvalues()).map(value -> value / total).toArray();
  }

  /** The mean of each series, its filled values included. */
  public double[] means() {
    return means.clone();
  }

  /** What each series was divided by: 1, unless it was {@linkplain Builder#standardise scaled}. */
  public double[] scales() {
    return scales.clone();
  }

  /** [period][series]: the fit in the data's own units, which estimates any missing value. */
  public double[][] fitted() {
    double[][] fitted = new double[components.scores()[0].length][means.length];
    for (int t = 0; t < fitted.length; t++) {
      for (int i = 0; i < means.length; i++) {
        fitted[t][i] = means[i] + scales[i] * CentredTable.common(components, i, t);
      }
    }
    return fitted;
  }

  /** How often components were extracted: once if no value is missing. */
  public int iterations() {
    return iterations;
  }

  /** False if the missing values had not settled at the limit of iterations. */
  public boolean converged() {
    return converged;
  }

  /** Collects the options. A bad value is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final double[][] data;
    private final int count;
    private boolean standardise;
    private double tolerance = 1e-9;
    private int maxIterations = 1000;

    private Builder(double[][] data, int count) {
      if (count < 1) {
        throw new IllegalArgumentException("components must be at least 1, not " + count);
      }
      this.data = data;
      this.count = count;
    }

    /**
     * Whether to divide each series by the standard deviation of its values, with their number as
     * divisor. By default series are only centred.
     */
    public Builder standardise(boolean value) {
      standardise = value;
      return this;
    }

    /**
     * Stops once no filled value moves by more than this share of its series' standard deviation;
     * 1e-9 by default.
     */
    public Builder tolerance(double value) {
      if (!(value >= 0)) {
        throw new IllegalArgumentException("the tolerance must be at least 0, not " + value);
      }
      tolerance = value;
      return this;
    }

    /** Limits the iterations for missing values; 1,000 by default. */
    public Builder maxIterations(int value) {
      if (value < 1) {
        throw new IllegalArgumentException("iterations must be at least 1, not " + value);
      }
      maxIterations = value;
      return this;
    }

    /**
     * Computes on the backend that {@code compute} chooses for this size.
     *
     * @throws IllegalArgumentException if a value is infinite, a series or a period has none, or
     *     the table has fewer independent series than components
     */
    public PrincipalComponents compute(Compute compute) {
      var workload = LeadingComponents.workload(Rows.width("data", data), data.length, count);
      Backend backend = Selection.select(compute, workload).backend();
      return new PrincipalComponents(this, backend, compute.progress());
    }

    /** The same on a given backend. */
    public PrincipalComponents compute(Backend backend) {
      return new PrincipalComponents(this, backend, Progress.NONE);
    }
  }
}
