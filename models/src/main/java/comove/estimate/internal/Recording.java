package comove.estimate.internal;

import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.WindowSums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The observations of one series as {@code y = A x}, where x is its path at the base frequency and
 * each row of A holds its weights, with L as in {@link WindowSums}.
 *
 * <p>An aggregate whose window starts before the sample is not part of it.
 */
public final class Recording {
  private final int periods;
  private final IntFunction<double[]> windows;
  private final boolean direct;

  /** The last period of each observation's window. */
  private final int[] ends;

  private final double[] values;

  /** Null for a series that is seen directly. */
  private final @Nullable WindowSums sums;

  /**
   * The columns of a mean that is estimated, by period, and an orthonormal basis of L⁻¹ times them.
   */
  private final List<double[]> known;

  private final LeastSquares knownBasis = new LeastSquares(new PlainKernels());

  /** The values are NaN where missing; the weights start at the newest period. */
  public Recording(double[] series, double... weights) {
    this(series, t -> weights);
  }

  /** The same with the weights of the observation in each period. Later windows start later. */
  public Recording(double[] series, IntFunction<double[]> windows) {

    this(series, windows, List.of());
  }

  /**
   * The observations {@code y = A x + K β}, with any β.
   *
   * @param known the columns of K, by period
   */
  Recording(double[] series, IntFunction<double[]> windows, List<double[]> known) {
    this.known = known;
    this.windows = windows;
    periods = series.length;
    direct =
        IntStream.range(0, periods).mapToObj(windows).allMatch(w -> w.length == 1 && w[0] == 1);
    int[] seen = new int[periods];
    int count = 0;
    for (int t = 0; t < periods; t++) {
      if (!Double.isNaN(series[t]) && (direct || t >= windows.apply(t).length - 1)) {
        seen[count++] = t;
      }
    }
    ends = Arrays.copyOf(seen, count);
    values = new double[count];
    Arrays.setAll(values, j -> series[ends[j]]);
    sums =
        direct
            ? null
            : new WindowSums(ends, Arrays.stream(ends).mapToObj(windows).toArray(double[][]::new));
    known().forEach(column -> knownBasis.add(whiten(column)));
  }

  /** The first period of an observation's window. */
  private int opening(int j) {
    return sums == null ? ends[j] : sums.opening(j);
  }

  /** The number of observations. */
  public int count() {
    return ends.length;
  }

  public int periods() {
    return periods;
  }

  /** Whether the series is seen at the base frequency, without weights. */
  public boolean direct() {
    return direct;
  }

  /** Whether the observations are the whole path. */
  public boolean complete() {
    return direct && ends.length == periods && known.isEmpty();
  }

  /** The periods in the window of some observation. */
  public BitSet coverage() {
    BitSet covered = new BitSet(periods);
    for (int j = 0; j < ends.length; j++) {
      covered.set(opening(j), ends[j] + 1);
    }
    return covered;
  }

  /** The observations whose windows lie within these periods. */
  public Recording within(BitSet allowed) {
    if (allowed.nextClearBit(0) >= periods) {
      return this;
    }
    double[] series = new double[periods];
    Arrays.fill(series, Double.NaN);
    for (int j = 0; j < ends.length; j++) {
      if (allowed.nextClearBit(opening(j)) > ends[j]) {
        series[ends[j]] = values[j];
      }
    }
    return new Recording(series, windows, known);
  }

  /** Whether observation j comes one period after the one before it. */
  boolean follows(int j) {
    return j > 0 && ends[j] == ends[j - 1] + 1;
  }

  /** y, in a new array. */
  public double[] values() {
    return values.clone();
  }

  /** The columns of K, in new arrays. */
  List<double[]> known() {
    return known.stream()
        .map(column -> Arrays.stream(ends).mapToDouble(t -> column[t]).toArray())
        .toList();
  }

  /** The path that {@link #fill} makes of the observations' GLS fit on these rows. */
  double[] fillFrom(double[][] rows) {
    LeastSquares basis = knownBasis.copy();
    List<double[]> used = new ArrayList<>();
    for (double[] row : rows) {
      if (basis.add(whiten(aggregate(row)))) {
        used.add(row);
      }
    }
    double[] slopes = basis.regress(whiten(values()));
    double[] path = new double[periods];
    for (int a = 0; a < used.size(); a++) {
      for (int t = 0; t < periods; t++) {
        path[t] += slopes[knownBasis.size() + a] * used.get(a)[t];
      }
    }
    fill(path);
    return path;
  }

  /** {@code A x}, in a new array. */
  double[] aggregate(double[] path) {
    return sums == null
        ? Arrays.stream(ends).mapToDouble(t -> path[t]).toArray()
        : sums.of(path, 0, 1);
  }

  /** Overwrites one value for each observation with {@code L⁻¹} times them, and returns them. */
  double[] whiten(double[] x) {
    return sums == null ? x : sums.whiten(x);
  }

  /**
   * Overwrites a path c with the nearest one that gives the observations, {@code c + A' (A A')⁻¹ (y
   * − A c)}, and returns the squared distance between the two. Any K β is fitted and taken from y
   * first.
   */
  public double fill(double[] path) {
    double squares = 0;
    if (direct && known.isEmpty()) {
      for (int j = 0; j < ends.length; j++) {
        double gap = values[j] - path[ends[j]];
        squares += gap * gap;
        path[ends[j]] = values[j];
      }
      return squares;
    }
    double[] gaps = aggregate(path);
    Arrays.setAll(gaps, j -> values[j] - gaps[j]);
    knownBasis.regress(whiten(gaps));
    for (double gap : gaps) {
      squares += gap * gap;
    }
    if (sums != null) {
      sums.spread(sums.solveBack(gaps), path, 0, 1);
    } else {
      IntStream.range(0, ends.length).forEach(j -> path[ends[j]] += gaps[j]);
    }
    return squares;
  }
}
