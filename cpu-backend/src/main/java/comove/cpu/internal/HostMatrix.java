package comove.cpu.internal;

import comove.backend.Matrix;
import java.util.Arrays;
import java.util.Objects;

/** A strided view of an array. One of its two steps is 1, so a transpose is a view too. */
final class HostMatrix implements Matrix {
  private static final int TRANSPOSE_BLOCK = 32;

  final double[] data;
  final int at;
  final int rowStep;
  final int columnStep;
  private final int rows;
  private final int columns;

  private HostMatrix(double[] data, int at, int rowStep, int columnStep, int rows, int columns) {
    this.data = data;
    this.at = at;
    this.rowStep = rowStep;
    this.columnStep = columnStep;
    this.rows = rows;
    this.columns = columns;
  }

  /** The row-major matrix that starts at {@code data[at]}. */
  static HostMatrix over(double[] data, int at, int rows, int columns) {
    Objects.checkFromIndexSize(at, Math.multiplyExact(rows, columns), data.length);
    return new HostMatrix(data, at, columns, 1, rows, columns);
  }

  static HostMatrix zeros(int rows, int columns) {
    if (rows < 0 || columns < 0 || (long) rows * columns > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "a Java array cannot hold a matrix of " + rows + " by " + columns);
    }
    return over(new double[rows * columns], 0, rows, columns);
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
  public HostMatrix block(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    return new HostMatrix(data, index(row, column), rowStep, columnStep, height, width);
  }

  HostMatrix transposed() {
    return new HostMatrix(data, at, columnStep, rowStep, columns, rows);
  }

  int index(int row, int column) {
    return at + row * rowStep + column * columnStep;
  }

  boolean isEmpty() {
    return rows == 0 || columns == 0;
  }

  /** Whether the values of each row are adjacent. Every matrix that is written to is so. */
  boolean isRowMajor() {
    return columnStep == 1;
  }

  /** A compact row-major copy. */
  HostMatrix copy() {
    HostMatrix copy = zeros(rows, columns);
    copy.set(this);
    return copy;
  }

  void set(HostMatrix source) {
    set(1, source, 0);
  }

  /** Overwrites this with {@code alpha source + beta this}, reading it only if beta is not 0. */
  void set(double alpha, HostMatrix source, double beta) {
    if (alpha == 1 && beta == 0 && source.isRowMajor() && !isEmpty()) {
      for (int i = 0; i < rows; i++) {
        System.arraycopy(source.data, source.index(i, 0), data, index(i, 0), columns);
      }
      return;
    }
    int strip = source.isRowMajor() ? columns : TRANSPOSE_BLOCK;
    for (int first = 0; first < columns; first += strip) {
      int width = Math.min(strip, columns - first);
      for (int i = 0; i < rows; i++) {
        combine(width, alpha, source, source.index(i, first), beta, index(i, first));
      }
    }
  }

  private void combine(int width, double alpha, HostMatrix source, int from, double beta, int to) {
    double[] in = source.data;
    double[] out = data;
    int step = source.columnStep;
    if (beta == 0) {
      for (int j = 0; j < width; j++, from += step) {
        out[to + j] = alpha * in[from];
      }
    } else {
      for (int j = 0; j < width; j++, from += step) {
        out[to + j] = alpha * in[from] + beta * out[to + j];
      }
    }
  }

  /** Multiplies by beta; 0 clears whatever was there. */
  void scale(double beta) {
    for (int i = 0; i < rows; i++) {
      scaleRow(i, columns, beta);
    }
  }

  /** The same for the first {@code width} values of one row. */
  void scaleRow(int row, int width, double beta) {
    int from = index(row, 0);
    if (beta == 0 && width > 0) {
      Arrays.fill(data, from, from + width, 0);
    } else if (beta != 1) {
      for (int j = from; j < from + width; j++) {
        data[j] *= beta;
      }
    }
  }

  @Override
  public String toString() {
    return rows + " by " + columns;
  }
}
