package example.loops;

import comove.backend.Matrix;
import comove.backend.Scope.Op;
import java.util.Objects;

/** A rectangle of an array, with a step for each direction, so that a transpose is a view too. */
final class View implements Matrix {
  private final double[] values;
  private final int start;
  private final int rows;
  private final int columns;
  private final int down;
  private final int across;

  private View(double[] values, int start, int rows, int columns, int down, int across) {
    this.values = values;
    this.start = start;
    this.rows = rows;
    this.columns = columns;
    this.down = down;
    this.across = across;
  }

  static View zeros(int rows, int columns) {
    return new View(new double[Math.multiplyExact(rows, columns)], 0, rows, columns, columns, 1);
  }

  /** A scope is only ever given its own matrices. */
  static View of(Op op, Matrix matrix) {
    View v = (View) matrix;
    return op == Op.PLAIN ? v : new View(v.values, v.start, v.columns, v.rows, v.across, v.down);
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public View block(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    return new View(values, start + row * down + column * across, height, width, down, across);
  }

  double get(int row, int column) {
    return values[start + row * down + column * across];
  }

  void set(int row, int column, double value) {
    values[start + row * down + column * across] = value;
  }

  /**
   * Sets an entry to {@code value + beta × entry}. Under a beta of zero, a NaN there is ignored.
   */
  void update(int row, int column, double value, double beta) {
    set(row, column, beta == 0 ? value : value + beta * get(row, column));
  }

  /** Row i of this times column j of the other, over the first {@code depth} terms. */
  double dot(int i, View other, int j, int depth) {
    double sum = 0;
    for (int d = 0; d < depth; d++) {
      sum += get(i, d) * other.get(d, j);
    }
    return sum;
  }
}
