package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.Kernels;
import comove.backend.internal.random.Streams;
import comove.model.internal.Fit;
import comove.model.internal.algebra.Matrices;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.ejml.simple.SimpleMatrix;

/**
 * Draws of what the panel's errors do to a fit: to each series' loadings and error variance, by
 * {@link LoadingErrors}, and to the normalisation, by {@link Turns}. Safe to share between threads.
 *
 * <p>A series' draws are a linear function of one table of normal deviates. All read the turn's
 * rows at the draw's own column, and the other rows from a column of their own on. So series are
 * independent within a draw, and no random number is made for any one of them.
 */
final class RedrawnLoadings {
  /** Row j of the table is substream j of this stream. */
  private static final int STREAM = 16;

  /**
   * The correction of a loading for the factors' error is itself an estimate, whose standard error
   * is taken as this share of it. In simulations of 20 series that makes the variance of the draws
   * match the mean squared error; with many series the correction vanishes.
   */
  private static final double DOUBT = 0.5;

  private static final double[] UNWEIGHTED = {1};

  private final Fit fit;
  private final Fit centre;
  private final PanelErrors errors;
  private final Kernels kernels;
  private final int count;
  private final int d;
  private final Turns turns;

  /** The regressors of any series at the base frequency. */
  private final double[][] usualColumns;

  /** The turn's rows, a row for each loading, one for their correction and one for the variance. */
  private final double[][] deviates;

  /** The same, flat and with each row twice, so that a series reads its columns in one run. */
  private final double[] twice;

  /**
   * For each series that is drawn one draw at a time, its slopes by loading and row of the table.
   */
  private final Map<Integer, double[][]> spreads = new ConcurrentHashMap<>();

  /** The series whose observations say nothing of their loadings' error. */
  private final Set<Integer> unknown = new ConcurrentSkipListSet<>();

  private final Map<Integer, Double> varianceErrors = new ConcurrentHashMap<>();

  /** The roots that the turn needed, kept for the series that estimate every loading. */
  private final Map<Integer, Optional<SimpleMatrix>> wholeRoots = new ConcurrentHashMap<>();

  /** So many draws around {@code centre}, which is the fit or a correction of it. */
  RedrawnLoadings(Fit fit, Fit centre, PanelErrors errors, Kernels kernels, long seed, int count) {
    this.fit = fit;
    this.centre = centre;
    this.errors = errors;
    this.kernels = kernels;
    this.count = count;
    d = fit.shape().regressors();
    int k = fit.shape().factors();
    usualColumns =
        LoadingErrors.columns(centre.estimated().path(), d, Measurement.exact(UNWEIGHTED));
    turns =
        Pinning.of(fit, errors, wrap(centre.parameters().loadings(), fit.panel().size()))
            .map(
                pins -> Turns.of(pins, k, errors, i -> wholeRoot(i).orElse(new SimpleMatrix(d, d))))
            .orElse(Turns.NONE);
    deviates = new double[turns.directions().size() + d + 2][count];
    for (int row = 0; row < deviates.length; row++) {
      var normal = ZigguratSampler.NormalizedGaussian.of(Streams.of(seed, STREAM, row));
      Arrays.setAll(deviates[row], draw -> normal.sample());
    }
    twice = new double[deviates.length * 2 * count];
    for (int at = 0; at < 2 * deviates.length; at++) {
      System.arraycopy(deviates[at / 2], 0, twice, at * count, count);
    }
  }

  int count() {
    return count;
  }

  Turns turns() {
    return turns;
  }

  /** The z of the turn, by direction and draw. Do not modify. */
  double[][] turnDeviates() {
    return Arrays.copyOf(deviates, turns.directions().size());
  }

  /** A replication's VAR under that draw's normalisation. */
  Draws.Var turned(Draws.Var var, int draw) {
    return turns.turned(var, Arrays.stream(turnDeviates()).mapToDouble(row -> row[draw]).toArray());
  }

  double[] of(int series, int draw) {
    double[][] slopes = spread(series);
    double[] loadings = centre.loadings(series);
    int own = column(series, draw);
    for (int a = 0; a < d; a++) {
      for (int row = 0; row < slopes[a].length; row++) {
        loadings[a] += slopes[a][row] * deviates[row][row < turns.directions().size() ? draw : own];
      }
    }
    return loadings;
  }

  /** All the draws of a series, times a factor: by loading and draw, flat. */
  double[] all(int series, double factor) {
    // Nothing is kept of a series whose draws are all made at once.
    double[][] slopes = measure(series);
    double[] loadings = centre.loadings(series);
    double[] all = new double[d * count];
    for (int a = 0; a < d; a++) {
      Arrays.fill(all, a * count, (a + 1) * count, factor * loadings[a]);
    }
    int m = turns.directions().size();
    int rows = slopes[0].length;
    double[] flat = Matrices.flat(slopes);
    int own = m * 2 * count + column(series, 0);
    if (m > 0) {
      kernels.multiplyAdd(
          d, count, m, factor, flat, 0, rows, 1, twice, 0, 2 * count, all, 0, count);
    }
    kernels.multiplyAdd(
        d, count, rows - m, factor, flat, m, rows, 1, twice, own, 2 * count, all, 0, count);
    return all;
  }

  /** The variance of the innovation of a series' error, which is drawn in logarithms. */
  double variance(int series, int draw) {
    double variance = centre.parameters().variance()[series];
    return variance == 0
        ? 0
        : variance
            * Math.exp(
                varianceErrors.computeIfAbsent(series, i -> regression(i).varianceError())
                    * deviates[deviates.length - 1][column(series, draw)]);
  }

  private int column(int series, int draw) {
    return (int) (((long) draw + series) % count);
  }

  /** The series that were asked for, and whose loadings had to be held fixed. */
  List<String> unknown() {
    return unknown.stream().map(fit.panel().names()::get).toList();
  }

  private double[][] spread(int series) {
    return spreads.computeIfAbsent(series, this::measure);
  }

  private double[][] measure(int series) {
    int[] held = LoadingErrors.held(fit, series);
    int[] free = IntStream.range(0, d).filter(a -> Arrays.binarySearch(held, a) < 0).toArray();
    int m = turns.directions().size();
    double[][] slopes = new double[d][m + d + 1];
    Optional<SimpleMatrix> root =
        free.length == 0
            ? Optional.empty()
            : held.length == 0 && wholeRoots.containsKey(series)
                ? wholeRoot(series)
                : root(series, free);
    if (root.isEmpty()) {
      if (free.length > 0) {
        unknown.add(series);
      }
      return slopes;
    }
    // u is its regression on z plus an independent rest. Held loadings have no part in z.
    SimpleMatrix along = held.length == 0 ? turns.correlation(series, d) : new SimpleMatrix(d, m);
    SimpleMatrix own = root.get();
    SimpleMatrix all = own;
    if (m > 0) {
      SimpleMatrix rest =
          Roots.power(SimpleMatrix.identity(d).minus(along.mult(along.transpose())), 0.5);
      all = own.mult(along.concatColumns(rest));
    }
    SimpleMatrix byLag = wrap(centre.loadings(series), fit.shape().loadingLags() + 1);
    for (int row = 0; row < m + d; row++) {
      // Under the turn I + E, the loadings λ' become λ' (I − E).
      double[] turn = row < m ? flat(byLag.mult(turns.directions().get(row))) : new double[d];
      for (int a : free) {
        slopes[a][row] = all.get(a, row) - turn[a];
      }
    }
    double[] correction = centre.loadings(series);
    double[] original = fit.loadings(series);
    for (int a : free) {
      slopes[a][m + d] = DOUBT * (correction[a] - original[a]);
    }
    return slopes;
  }

  private Optional<SimpleMatrix> wholeRoot(int series) {
    return wholeRoots.computeIfAbsent(series, i -> root(i, IntStream.range(0, d).toArray()));
  }

  /** The symmetric root of the covariance of some loadings, with zeros for the others. */
  private Optional<SimpleMatrix> root(int series, int[] free) {
    if (free.length == d) {
      return regression(series).covariance(free).map(covariance -> Roots.power(covariance, 0.5));
    }
    SimpleMatrix place = new SimpleMatrix(d, free.length);
    IntStream.range(0, free.length).forEach(j -> place.set(free[j], j, 1));
    return regression(series)
        .covariance(free)
        .map(covariance -> place.mult(Roots.power(covariance, 0.5)).mult(place.transpose()));
  }

  private LoadingErrors regression(int series) {
    Measurement measurement = fit.data().measurement(series);
    double[][] columns =
        measurement.fixed() && Arrays.equals(measurement.weights(), UNWEIGHTED)
            ? usualColumns
            : LoadingErrors.columns(centre.estimated().path(), d, measurement);
    return new LoadingErrors(fit, columns, series, errors, kernels);
  }
}
