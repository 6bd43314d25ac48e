package comove.alternating.internal;

import comove.alternating.internal.Cells.Cell;
import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.model.internal.Predictor.Prediction;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.BandFactor;
import comove.statespace.internal.band.BandSolver;
import comove.statespace.internal.band.BandSystem;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Gaussian in the unknowns whose exponent is a sum of quadratic forms {@code v'Hv}, each in a few
 * cells v that lie close in time. Its precision K is a band.
 */
final class SumOfSquares {
  private final Backend backend;
  private final BandSystem system;
  private final BandFactor factor;
  private final double[] scratch;
  private double atZero;

  /** Lays out the band for forms in these lists of cells. */
  SumOfSquares(Backend backend, int unknowns, List<List<Cell>> forms) {
    this.backend = backend;
    int[] first = IntStream.range(0, unknowns).toArray();
    for (List<Cell> form : forms) {
      int[] members = form.stream().flatMapToInt(cell -> IntStream.of(cell.unknowns())).toArray();
      int oldest = IntStream.of(members).min().orElse(0);
      for (int member : members) {
        first[member] = Math.min(first[member], oldest);
      }
    }
    system = new BandSystem(new Band(first));
    factor = new BandFactor(system, Kernels.of(backend));
    scratch = new double[system.vector().length];
  }

  /** Adds a form, with the row-major symmetric H. */
  void add(List<Cell> cells, double[] h) {
    int size = cells.size();
    for (int a = 0; a < size; a++) {
      Cell left = cells.get(a);
      for (int b = 0; b < size; b++) {
        Cell right = cells.get(b);
        double entry = h[a * size + b];
        atZero += left.constant() * entry * right.constant();
        for (int i = 0; i < left.unknowns().length; i++) {
          addRow(left.unknowns()[i], left.coefficients()[i] * entry, right);
        }
      }
    }
  }

  private void addRow(int row, double weight, Cell cell) {
    system.vector()[row] -= weight * cell.constant();
    for (int j = 0; j < cell.unknowns().length; j++) {
      int column = cell.unknowns()[j];
      if (column <= row) {
        system.matrix()[system.band().address(row, column)] += weight * cell.coefficients()[j];
      }
    }
  }

  /**
   * Finds the mean, once all forms are in, and returns the least sum plus {@code log|K|}.
   *
   * @param variances whether {@link #moments} will be called
   */
  double solve(boolean variances) {
    double[] linear = system.vector().clone();
    BandSolver.of(backend).solve(List.of(system), variances);
    if (Double.isNaN(system.logDeterminant())) {
      throw new NumericalException("the factors' posterior precision is not positive definite");
    }
    return atZero
        - Kernels.of(backend).dot(linear.length, linear, 0, system.vector(), 0)
        + system.logDeterminant();
  }

  /** One summand of a linear combination. */
  record Term(double weight, Cell cell) {}

  /** The mean and variance of a combination of cells plus independent noise of this variance. */
  Prediction moments(List<Term> terms, double noise) {
    double mean = 0;
    int from = Integer.MAX_VALUE;
    int to = -1;
    for (Term term : terms) {
      Cell cell = term.cell();
      mean += term.weight() * cell.constant();
      for (int j = 0; j < cell.unknowns().length; j++) {
        int unknown = cell.unknowns()[j];
        double coefficient = term.weight() * cell.coefficients()[j];
        mean += coefficient * system.vector()[unknown];
        scratch[unknown] += coefficient;
        from = Math.min(from, unknown);
        to = Math.max(to, unknown);
      }
    }
    return new Prediction(mean, noise + (to < 0 ? 0 : factor.inverseQuadratic(scratch, from, to)));
  }
}
