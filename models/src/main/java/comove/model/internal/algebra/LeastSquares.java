package comove.model.internal.algebra;

import comove.backend.internal.Kernels;
import java.util.ArrayList;
import java.util.List;

/**
 * Least squares on a growing list of regressors, each a row of values, through an orthonormal basis
 * of their span. Unlike normal equations, it keeps its digits on a VAR in levels.
 */
public final class LeastSquares {
  /** A row with less than this share of its squares left, given those before it, is a copy. */
  private static final double COLLINEAR = 1e-14;

  private final Kernels kernels;
  private final List<double[]> units = new ArrayList<>();

  /** Each regressor in the coordinates of the units up to its own. */
  private final List<double[]> triangle = new ArrayList<>();

  public LeastSquares(Kernels kernels) {
    this.kernels = kernels;
  }

  /** A basis that grows apart from this one. */
  public LeastSquares copy() {
    LeastSquares copy = new LeastSquares(kernels);
    copy.units.addAll(units);
    copy.triangle.addAll(triangle);
    return copy;
  }

  public int size() {
    return units.size();
  }

  /** The part of a regressor that is orthogonal to those before it, of length 1. Do not modify. */
  public double[] unit(int regressor) {
    return units.get(regressor);
  }

  /** Adds a regressor, unless it is a combination of those before it. The row is not modified. */
  public boolean add(double[] row) {
    double[] rest = row.clone();
    double[] coordinates = new double[size() + 1];
    // A second sweep restores the orthogonality that cancellation takes from the first.
    sweep(rest, coordinates);
    sweep(rest, coordinates);
    double squares = kernels.dot(rest.length, rest, 0, rest, 0);
    if (!(squares > COLLINEAR * kernels.dot(row.length, row, 0, row, 0))) {
      return false;
    }
    double length = Math.sqrt(squares);
    double[] unit = new double[rest.length];
    kernels.axpy(rest.length, 1 / length, rest, 0, unit, 0);
    coordinates[size()] = length;
    units.add(unit);
    triangle.add(coordinates);
    return true;
  }

  /** Overwrites the row with its residual, and returns its coefficients on the regressors. */
  public double[] regress(double[] row) {
    double[] coefficients = new double[size()];
    sweep(row, coefficients);
    for (int a = size() - 1; a >= 0; a--) {
      double[] column = triangle.get(a);
      coefficients[a] /= column[a];
      for (int b = 0; b < a; b++) {
        coefficients[b] -= coefficients[a] * column[b];
      }
    }
    return coefficients;
  }

  /** What the regressors leave of a row, in a new array. */
  public double[] residual(double[] row) {
    double[] rest = row.clone();
    sweep(rest, new double[size()]);
    return rest;
  }

  private void sweep(double[] row, double[] coordinates) {
    for (int a = 0; a < size(); a++) {
      double along = kernels.dot(row.length, units.get(a), 0, row, 0);
      kernels.axpy(row.length, -along, units.get(a), 0, row, 0);
      coordinates[a] += along;
    }
  }
}
