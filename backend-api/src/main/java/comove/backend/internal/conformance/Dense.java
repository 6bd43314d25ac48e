package comove.backend.internal.conformance;

import java.util.Random;

/** Textbook matrix algebra for the references. It shares no code with any backend. */
public final class Dense {
  final int rows;
  final int columns;
  public final double[] values;

  /** The value at a row and a column. */
  interface Entry {
    double at(int row, int column);
  }

  public Dense(int rows, int columns, double[] values) {
    this.rows = rows;
    this.columns = columns;
    this.values = values;
  }

  static Dense of(int rows, int columns, Entry entry) {
    double[] values = new double[rows * columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        values[i * columns + j] = entry.at(i, j);
      }
    }
    return new Dense(rows, columns, values);
  }

  /** Uniform entries of mean 0 and variance 1. */
  public static Dense random(int rows, int columns, Random random) {
    return of(rows, columns, (i, j) -> (random.nextDouble() - 0.5) * Math.sqrt(12));
  }

  static Dense identity(int n) {
    return of(n, n, (i, j) -> i == j ? 1 : 0);
  }

  /** A well-conditioned lower triangle with a positive diagonal. */
  public static Dense triangle(int n, Random random) {
    Dense draws = random(n, n, random);
    return of(n, n, (i, j) -> j > i ? 0 : draws.get(i, j) / Math.sqrt(n) + (i == j ? 3 : 0));
  }

  public double get(int row, int column) {
    return values[row * columns + column];
  }

  Dense block(int row, int column, int height, int width) {
    return of(height, width, (i, j) -> get(row + i, column + j));
  }

  Dense transposed() {
    return of(columns, rows, (i, j) -> get(j, i));
  }

  public Dense scaled(double factor) {
    return of(rows, columns, (i, j) -> factor * get(i, j));
  }

  public Dense plus(double factor, Dense other) {
    return of(rows, columns, (i, j) -> get(i, j) + factor * other.get(i, j));
  }

  /** This matrix with {@code filler} above its diagonal. */
  Dense lower(double filler) {
    return of(rows, columns, (i, j) -> j > i ? filler : get(i, j));
  }

  Dense times(Dense other) {
    int n = other.columns;
    double[] product = new double[rows * n];
    for (int i = 0; i < rows; i++) {
      for (int d = 0; d < columns; d++) {
        double factor = get(i, d);
        for (int j = 0; j < n; j++) {
          product[i * n + j] += factor * other.values[d * n + j];
        }
      }
    }
    return new Dense(rows, n, product);
  }

  /** The columns of this matrix, reflected in the plane that is normal to the column u. */
  Dense reflected(Dense u) {
    return plus(-2 / u.transposed().gram().values[0], u.times(u.transposed().times(this)));
  }

  /** This matrix times its transpose. */
  public Dense gram() {
    return times(transposed());
  }
}
