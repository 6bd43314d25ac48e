package comove.bayes.internal;

import comove.backend.internal.Kernels;
import comove.model.internal.algebra.WindowSums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/**
 * The periods and weights in which some series are seen, which give them one Gram matrix.
 *
 * <p>With W the weights as a matrix, the observations are {@code W Y λ} plus errors of covariance
 * {@code ω W W'}. No parameter enters {@code W W' = C C'}, so whitening by C integrates out the
 * latent values of an aggregated series. With a compound error it is the identity.
 */
final class ObservationPattern {
  private final double[] weights;
  private final int[] times;
  private final boolean compound;
  private final WindowSums sums;

  /** For a series that is not aggregated: the start and end of each stretch that it misses. */
  private final List<int[]> holes = new ArrayList<>();

  /** The pattern of a series with values in these periods of a path. */
  ObservationPattern(SampledModel.Row row, BitSet seen, int periods) {
    weights = row.weights();
    times = seen.stream().toArray();
    compound = row.compound();
    sums =
        new WindowSums(times, Collections.nCopies(times.length, weights).toArray(double[][]::new));
    for (int from = seen.nextClearBit(0); from < periods; ) {
      int next = seen.nextSetBit(from);
      int to = next < 0 ? periods : next;
      holes.add(new int[] {from, to});
      from = seen.nextClearBit(to);
    }
  }

  private double[] whiten(double[] observations) {
    return compound ? observations : sums.whiten(observations);
  }

  int count() {
    return times.length;
  }

  /**
   * Adds {@code W'(W W')⁻¹ x} to a column of a table with a row for each period of the path.
   *
   * @param values x, by period of the sample
   * @return {@code x'(W W')⁻¹ x}
   */
  double spread(double[] values, int lead, double[] table, int column, int stride) {
    double[] solved = whiten(Arrays.stream(times).mapToDouble(t -> values[t - lead]).toArray());
    double squares = 0;
    for (double value : solved) {
      squares += value * value;
    }
    sums.spread(compound ? solved : sums.solveBack(solved), table, column, stride);
    return squares;
  }

  /** {@code Y'W'(W W')⁻¹ W Y} for a path Y of k factors, whose own Gram matrix is given. */
  double[] gram(Kernels kernels, int k, double[] path, double[] whole) {
    if (weights.length == 1 && weights[0] == 1 && 2 * times.length * k > path.length) {
      double[] gram = whole.clone();
      for (int[] hole : holes) {
        addGram(kernels, k, -1, path, hole[0], hole[1], gram);
      }
      return gram;
    }
    double[] rows = new double[times.length * k];
    for (int a = 0; a < k; a++) {
      double[] column = whiten(sums.of(path, a, k));
      for (int o = 0; o < times.length; o++) {
        rows[o * k + a] = column[o];
      }
    }
    double[] gram = new double[k * k];
    addGram(kernels, k, 1, rows, 0, times.length, gram);
    return gram;
  }

  /** Adds a multiple of the Gram matrix of a range of rows, each of this width. */
  static void addGram(
      Kernels kernels, int width, double sign, double[] rows, int from, int to, double[] gram) {
    int at = from * width;
    kernels.multiplyAdd(
        width, width, to - from, sign, rows, at, 1, width, rows, at, width, gram, 0, width);
  }
}
