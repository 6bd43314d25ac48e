package comove.statespace.internal;

import static comove.backend.internal.PanelKernels.ROWS;

import comove.backend.internal.Kernels;
import comove.backend.internal.PanelKernels;
import java.util.Arrays;

/**
 * The passes over a large group at constant variances, which take a few members at a time straight
 * from memory. A workspace for one thread.
 */
final class StreamedCells {
  /** The members in a product that sums over them. */
  private static final int DEPTH = 32;

  private final SeriesGroup group;
  private final Kernels kernels;
  private final PanelKernels streams;
  private final int d;
  private final int periods;
  private final int row;
  private final ErrorLinks[] links = new ErrorLinks[ROWS];

  /** The current members' values less their means, and the room for those that are not held. */
  private final double[][] values = new double[ROWS][];

  private final double[][] scratch;

  /** What stands for a latent member, and for those after the last. */
  private final double[] zeros;

  private final double[] loadings;
  private final double[] decays = new double[ROWS];
  private final double[] cells;
  private final double[] weights;

  StreamedCells(SeriesGroup group, Kernels kernels) {
    this.group = group;
    this.kernels = kernels;
    streams = kernels.forPanels();
    d = group.shape().regressors();
    periods = group.periods();
    row = Kernels.padded(periods);
    Arrays.setAll(links, m -> new ErrorLinks(group, kernels));
    scratch = new double[ROWS][periods];
    zeros = new double[periods];
    loadings = new double[ROWS * d];
    cells = new double[DEPTH * row];
    weights = new double[DEPTH * d];
  }

  /** Turns to so many members from one on. */
  private void turnTo(FactorParameters parameters, int start, int count) {
    Arrays.fill(values, zeros);
    for (int m = 0; m < count; m++) {
      SeriesGroup.Member member = group.member(start + m);
      double[] own = member.values(scratch[m]);
      if (own != null) {
        values[m] = parameters.means().centred(member.series(), own, scratch[m]);
      }
      System.arraycopy(parameters.loadings(), member.series() * d, loadings, m * d, d);
    }
    Arrays.fill(loadings, count * d, loadings.length, 0);
  }

  /**
   * Adds a range's linear term of {@link ResidentPanel#collapse}, with a row for each regressor.
   */
  void addLinear(FactorParameters parameters, int from, int to, double[] linear) {
    for (int chunk = from; chunk < to; chunk += DEPTH) {
      int depth = Math.min(DEPTH, to - chunk);
      for (int first = 0; first < depth; first += ROWS) {
        whiten(parameters, chunk + first, Math.min(ROWS, depth - first), first);
      }
      kernels.multiplyAdd(d, row, depth, 1, weights, 0, 1, d, cells, 0, row, linear, 0, row);
    }
  }

  /** Sets some rows of the chunk to their precision times their values, and their weights. */
  private void whiten(FactorParameters parameters, int start, int count, int first) {
    turnTo(parameters, start, count);
    for (int m = 0; m < count; m++) {
      decays[m] = links[m].of(start + m, parameters).decay(0);
      for (int a = 0; a < d; a++) {
        weights[(first + m) * d + a] = loadings[m * d + a] * links[m].precision(0);
      }
    }
    streams.whiten(periods, values, decays, group.denseGap(), cells, first * row, row);
    for (int m = 0; m < count; m++) {
      links[m].addSparse(values[m], 1 / links[m].precision(0), cells, (first + m) * row);
    }
  }

  /** A range's share of {@link ResidentPanel#deviance}, from a row for each regressor. */
  double deviance(FactorParameters parameters, int from, int to, double[] regressors) {
    int gap = group.denseGap();
    double sum = 0;
    for (int start = from; start < to; start += ROWS) {
      int count = Math.min(ROWS, to - start);
      turnTo(parameters, start, count);
      streams.residuals(periods, d, values, loadings, regressors, row, cells);
      for (int m = 0; m < count; m++) {
        ErrorLinks own = links[m].of(start + m, parameters);
        sum += own.logDeterminant();
        if (!group.member(start + m).latent()) {
          double dense =
              streams.differenceSquares(periods - gap, own.decay(0), gap, cells, m * row + gap);
          sum += own.plusSparseSquares(own.precision(0) * dense, cells, m * row);
        }
      }
    }
    return sum;
  }
}
