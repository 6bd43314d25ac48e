package comove.cuda.internal;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;

/** Joins arrays for a kernel into two, one of ints and one of doubles, and says where each lies. */
final class Packer {
  private int[] ints = new int[0];
  private double[] doubles = new double[0];
  private int intCount;
  private int doubleCount;

  /** Appends ints, and returns where they start. */
  int add(int... values) {
    int start = intCount;
    intCount = Math.addExact(start, values.length);
    ints = intCount > ints.length ? Arrays.copyOf(ints, intCount + start) : ints;
    System.arraycopy(values, 0, ints, start, values.length);
    return start;
  }

  /** Appends doubles, and returns where they start. */
  int addNumbers(double... values) {
    int start = doubleCount;
    doubleCount = Math.addExact(start, values.length);
    doubles = doubleCount > doubles.length ? Arrays.copyOf(doubles, doubleCount + start) : doubles;
    System.arraycopy(values, 0, doubles, start, values.length);
    return start;
  }

  /** A view of the ints so far. */
  IntBuffer ints() {
    return IntBuffer.wrap(ints, 0, intCount);
  }

  /** A view of the doubles so far. */
  DoubleBuffer doubles() {
    return DoubleBuffer.wrap(doubles, 0, doubleCount);
  }

  /**
   * Collects a sparse matrix in any order. Within a row, entries keep the order in which they came.
   */
  static final class Rows {
    private final int width;

    /** For each entry its row and then its index, and its value if the matrix has values. */
    private final Packer entries = new Packer();

    /** A matrix whose indices are structs of so many ints. */
    Rows(int width) {
      this.width = width;
    }

    void add(int row, int... index) {
      entries.add(row);
      entries.add(index);
    }

    void addValue(int row, double value, int... index) {
      add(row, index);
      entries.addNumbers(value);
    }

    /** Appends the matrix, and returns the kernels' {@code RowsAt}. */
    int[] packInto(Packer packer, int rows) {
      int count = entries.intCount / (1 + width);
      int[] starts = new int[rows + 1];
      for (int entry = 0; entry < count; entry++) {
        starts[entries.ints[entry * (1 + width)] + 1]++;
      }
      for (int row = 0; row < rows; row++) {
        starts[row + 1] += starts[row];
      }
      int[] next = starts.clone();
      int[] indices = new int[count * width];
      double[] values = new double[entries.doubleCount];
      for (int entry = 0; entry < count; entry++) {
        int at = next[entries.ints[entry * (1 + width)]]++;
        System.arraycopy(entries.ints, entry * (1 + width) + 1, indices, at * width, width);
        if (values.length > 0) {
          values[at] = entries.doubles[entry];
        }
      }
      return new int[] {packer.add(starts), packer.add(indices), packer.addNumbers(values)};
    }
  }
}
