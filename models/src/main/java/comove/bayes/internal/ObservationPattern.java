package comove.bayes.internal;

import comove.backend.internal.Kernels;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * The periods and weights in which some series are seen, which give them one Gram matrix.
 *
 * <p>With W the weights as a matrix, the observations are {@code W Y λ} plus errors of covariance
 * {@code ω W W'}. No parameter enters {@code W W' = C C'}, so whitening by C integrates out the
 * latent values of an aggregated series. Only neighbouring observations overlap: C is bidiagonal.
 * With a compound error it is the identity.
 */
final class ObservationPattern {
  private final double[] weights;
  private final int[] times;
  private final double[] diagonal;
  private final double[] below;

  /** For a series that is not aggregated: the start and end of each stretch that it misses. */
  private final List<int[]> holes = new ArrayList<>();

  /** The pattern of a series with values in these periods of a path. */
  ObservationPattern(SampledModel.Row row, BitSet seen, int periods) {
    weights = row.weights();
    times = seen.stream().toArray();
    diagonal = new double[times.length];
    below = new double[times.length];
    for (int o = 0; o < times.length; o++) {
      below[o] = o == 0 || row.compound() ? 0 : overlap(times[o] - times[o - 1]) / diagonal[o - 1];
      diagonal[o] = row.compound() ? 1 : Math.sqrt(overlap(0) - below[o] * below[o]);
    }
    for (int from = seen.nextClearBit(0); from < periods; ) {
      int next = seen.nextSetBit(from);
      int to = next < 0 ? periods : next;
      holes.add(new int[] {from, to});
      from = seen.nextClearBit(to);
    }
  }

  private double overlap(int gap) {
    double sum = 0;
    for (int j = gap; j < weights.length; j++) {
      sum += weights[j] * weights[j - gap];
    }
    return sum;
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
    double[] solved = new double[times.length];
    double squares = 0;
    for (int o = 0; o < times.length; o++) {
      solved[o] = (values[times[o] - lead] - (o == 0 ? 0 : below[o] * solved[o - 1])) / diagonal[o];
      squares += solved[o] * solved[o];
    }
    for (int o = times.length - 1; o >= 0; o--) {
      solved[o] -= o + 1 == times.length ? 0 : below[o + 1] * solved[o + 1];
      solved[o] /= diagonal[o];
      for (int j = 0; j < weights.length; j++) {
        table[(times[o] - j) * stride + column] += weights[j] * solved[o];
      }
    }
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
    for (int o = 0; o < times.length; o++) {
      for (int a = 0; a < k; a++) {
        double sum = o == 0 ? 0 : -below[o] * rows[(o - 1) * k + a];
        for (int j = 0; j < weights.length; j++) {
          sum += weights[j] * path[(times[o] - j) * k + a];
        }
        rows[o * k + a] = sum / diagonal[o];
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
