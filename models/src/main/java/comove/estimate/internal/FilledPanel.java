package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import comove.model.internal.algebra.LeastSquares;
import comove.panel.InputException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stock and Watson's (2002, appendix A) EM: the least-squares fit of given regressors and latent
 * factors to the observations, and the balanced panel that it implies.
 *
 * <p>The M-step takes one round of alternating least squares in place of a whole eigenproblem. That
 * lowers the same sum of squares and has the same fixed points, in one pass over the panel.
 */
public final class FilledPanel {
  /** The tolerance is the gain of an iteration, as a share of the data's sum of squares. */
  public static final Stopping DEFAULT = new Stopping(1e-8, 2000);

  /** The series in one unit of work. */
  private static final int BLOCK = 256;

  private final Backend backend;
  private final List<Recording> series;
  private final LeastSquares given;
  private final int count;
  private final int periods;
  private final double[][] rows;
  private final LeadingComponents start;
  private double squares;
  private int iterations;
  private boolean converged;

  /** The sums of one pass over some series: their squared errors, and Λ'X by factor. */
  private static final class Sums {
    double squares;
    final double[][] weighted;

    Sums(int count, int periods) {
      weighted = new double[count][periods];
    }
  }

  /**
   * Fits so many latent factors, starting from the panel that is filled as if they were zero.
   *
   * @param given regressors that every series loads on too; it may be empty
   * @throws InputException if the series do not move in so many ways
   */
  public FilledPanel(
      Backend backend,
      List<Recording> series,
      LeastSquares given,
      int count,
      Stopping stopping,
      Progress progress) {
    this.backend = backend;
    this.series = series;
    this.given = given;
    this.count = count;
    periods = series.get(0).periods();
    rows = new double[series.size()][periods];
    double total = 0;
    for (int i = 0; i < rows.length; i++) {
      total += series.get(i).fill(rows[i]);
    }
    start = principal(backend, residuals(), count, null);
    converged = series.stream().allMatch(Recording::complete);
    squares = converged ? start.totalSumOfSquares() - Arrays.stream(start.eigenvalues()).sum() : 0;
    double[][] factors = start.scores();
    while (!converged && iterations < stopping.maxIterations()) {
      Workers.checkInterrupt();
      Sums sums = pass(factors);
      converged =
          iterations++ > 0 && Math.abs(squares - sums.squares) < stopping.tolerance() * total;
      squares = sums.squares;
      factors = sums.weighted;
      progress.update(
          "principal components", iterations, converged ? iterations : stopping.maxIterations());
    }
  }

  /** The components of balanced rows, with too low a rank as bad input. */
  public static LeadingComponents principal(
      Backend backend, double[][] rows, int count, @Nullable LeadingComponents warm) {
    try {
      return warm == null
          ? LeadingComponents.of(backend, rows, count)
          : LeadingComponents.of(backend, rows, count, warm);
    } catch (IllegalArgumentException e) {
      throw new InputException(tooMany(count), e);
    }
  }

  private static String tooMany(int count) {
    return "the series move in fewer than " + count + " independent ways; use fewer factors";
  }

  private double[][] residuals() {
    return given.size() == 0
        ? rows
        : Arrays.stream(rows).map(given::residual).toArray(double[][]::new);
  }

  private Sums pass(double[][] factors) {
    LeastSquares basis = given.copy();
    for (double[] factor : factors) {
      if (!basis.add(factor)) {
        throw new InputException(tooMany(count));
      }
    }
    List<Sums> blocks =
        Workers.of(backend).map((rows.length + BLOCK - 1) / BLOCK, block -> refill(basis, block));
    Sums sums = blocks.get(0);
    for (Sums block : blocks.subList(1, blocks.size())) {
      sums.squares += block.squares;
      for (int a = 0; a < count; a++) {
        Kernels.of(backend).axpy(periods, 1, block.weighted[a], 0, sums.weighted[a], 0);
      }
    }
    return sums;
  }

  /** For each series: its loadings, then its path given its common component. */
  private Sums refill(LeastSquares basis, int block) {
    Kernels kernels = Kernels.of(backend);
    Sums sums = new Sums(count, periods);
    double[] loadings = new double[basis.size()];
    for (int i = block * BLOCK; i < Math.min(rows.length, (block + 1) * BLOCK); i++) {
      double[] row = rows[i];
      for (int a = 0; a < loadings.length; a++) {
        loadings[a] = kernels.dot(periods, basis.unit(a), 0, row, 0);
      }
      if (series.get(i).complete()) {
        sums.squares +=
            kernels.dot(periods, row, 0, row, 0)
                - kernels.dot(loadings.length, loadings, 0, loadings, 0);
      } else {
        Arrays.fill(row, 0);
        for (int a = 0; a < loadings.length; a++) {
          kernels.axpy(periods, loadings[a], basis.unit(a), 0, row, 0);
        }
        sums.squares += series.get(i).fill(row);
      }
      for (int a = 0; a < count; a++) {
        kernels.axpy(periods, loadings[given.size() + a], row, 0, sums.weighted[a], 0);
      }
    }
    return sums;
  }

  /** The path of each series at the base frequency, which gives its observations exactly. */
  public double[][] rows() {
    return rows;
  }

  /** The principal components of what the given regressors leave of {@link #rows}, by factor. */
  public double[][] factors() {
    return (iterations == 0 ? start : principal(backend, residuals(), count, start)).scores();
  }

  /** The sum of squared errors. */
  public double squares() {
    return Math.max(0, squares);
  }

  /** None for a panel that is balanced already. */
  public int iterations() {
    return iterations;
  }

  public boolean converged() {
    return converged;
  }
}
