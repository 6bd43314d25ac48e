package comove.backend.internal;

import java.util.Arrays;

/** Between a user's matrix, an array of rows, and the row-major arrays of the workloads. */
public final class Rows {
  private Rows() {}

  /** The common length of the rows, or 0 if there is none. */
  public static int width(String name, double[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      if (rows[i] == null) {
        throw new IllegalArgumentException("row " + (i + 1) + " of the " + name + " is null");
      }
      if (rows[i].length != rows[0].length) {
        throw new IllegalArgumentException(
            "row %d of the %s has %d values, but row 1 has %d"
                .formatted(i + 1, name, rows[i].length, rows[0].length));
      }
    }
    return rows.length == 0 ? 0 : rows[0].length;
  }

  /** The values, row after row, of a matrix that must have the given shape. */
  public static double[] flat(String name, double[][] rows, int height, int width) {
    int found = width(name, rows);
    if (rows.length != height || (height > 0 && found != width)) {
      throw new IllegalArgumentException(
          "the %s is %d by %d, but must be %d by %d"
              .formatted(name, rows.length, found, height, width));
    }
    double[] flat = new double[Math.multiplyExact(height, width)];
    for (int i = 0; i < height; i++) {
      System.arraycopy(rows[i], 0, flat, i * width, width);
    }
    return flat;
  }

  /** Row-major values as rows of a positive width. */
  public static double[][] of(double[] flat, int width) {
    double[][] rows = new double[flat.length / width][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * width, (i + 1) * width));
    return rows;
  }

  public static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }

  /** The columns of a matrix that has a row. */
  public static double[][] transposed(double[][] rows) {
    double[][] columns = new double[rows[0].length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        columns[j][i] = rows[i][j];
      }
    }
    return columns;
  }
}
