package comove.model.internal.algebra;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.panel.InputException;
import comove.panel.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Least squares on a growing list of regressors, each a row of values, through an orthonormal basis
 * of their span. Unlike normal equations, it keeps its digits on a VAR in levels.
 */
public final class LeastSquares {
  /** A row with less than this share of its squares left, given those before it, is a copy. */
  private static final double COLLINEAR = 1e-14;

  /** With less than this share left, normal equations would keep under ten digits. */
  private static final double WELL_APART = 1e-6;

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

  /**
   * A basis with lags {@code first} to {@code last} of some rows too, over their periods from
   * {@code from} on: all rows at one lag, then the next.
   *
   * @throws InputException naming {@code what} if they are collinear
   */
  public LeastSquares withLags(int first, int last, int from, String what, double[]... rows) {
    LeastSquares basis = copy();
    for (int lag = first; lag <= last; lag++) {
      for (double[] row : rows) {
        if (!basis.add(Arrays.copyOfRange(row, from - lag, row.length - lag))) {
          throw InputException.of(
              "the lags of %s are collinear; use fewer lags or factors, or %s a series",
              what, Setting.DROP);
        }
      }
    }
    return basis;
  }

  /**
   * A target's coefficients on lags 1 to p of a row, given these regressors, over the periods from
   * p on. It is for inner loops: it solves the lags' normal equations, net of the basis, and takes
   * the slower {@link #withLags} only where those would lose digits.
   */
  public double[] onLags(int p, String what, double[] row, double[] target) {
    int n = target.length - p;
    double[] targetAlong = coordinates(target, p);
    double[][] along = new double[p][];
    double[] normal = new double[p * p];
    double[] slopes = new double[p];
    for (int a = 0; a < p; a++) {
      int from = p - 1 - a;
      along[a] = coordinates(row, from);
      slopes[a] =
          kernels.dot(n, row, from, target, p) - kernels.dot(size(), along[a], 0, targetAlong, 0);
      for (int b = 0; b <= a; b++) {
        normal[a * p + b] =
            kernels.dot(n, row, from, row, p - 1 - b)
                - kernels.dot(size(), along[a], 0, along[b], 0);
      }
    }
    double least = WELL_APART * kernels.dot(row.length, row, 0, row, 0);
    if (Cholesky.tryFactor(normal, p)
        && IntStream.range(0, p).allMatch(a -> Math.pow(normal[a * p + a], 2) > least)) {
      Cholesky.solve(normal, p, slopes, 0);
      return slopes;
    }
    double[] all = withLags(1, p, p, what, row).coefficients(target, p);
    return Arrays.copyOfRange(all, size(), all.length);
  }

  private double[] coordinates(double[] row, int from) {
    return units.stream()
        .mapToDouble(unit -> kernels.dot(unit.length, unit, 0, row, from))
        .toArray();
  }

  /** The coefficients of a row's periods from {@code from} on. The row is not modified. */
  public double[] coefficients(double[] row, int from) {
    return regress(Arrays.copyOfRange(row, from, row.length));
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
