package comove.backend.kalman;

import comove.backend.Matrix;
import comove.backend.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A matrix for each period, in a few large slabs; or one matrix that every period reuses. */
final class Tape {
  private static final int SLAB_VALUES = 1 << 22;

  /** A matrix this large repays a transfer of its own, and then needs no second copy. */
  private static final int OWN_SLAB = 1 << 15;

  private final Scope scope;
  private final int slots;
  private final int rows;
  private final int columns;
  private final int perSlab;
  private final List<Matrix> slabs = new ArrayList<>();

  Tape(Scope scope, boolean kept, int periods, int rows, int columns) {
    this.scope = scope;
    this.rows = rows;
    this.columns = columns;
    slots = kept ? periods : 1;
    long size = Math.max(1, (long) rows * columns);
    perSlab = size >= OWN_SLAB ? 1 : (int) (SLAB_VALUES / size);
    for (int first = 0; first < slots; first += perSlab) {
      slabs.add(scope.allocate(Math.min(perSlab, slots - first) * rows, columns));
    }
  }

  /** The values that a tape holds on a device, whose driver hands out memory in pages of 2 MiB. */
  static double values(int periods, double size) {
    double page = 1 << 18;
    if (size < OWN_SLAB) {
      return periods * size * (1 + page / SLAB_VALUES);
    }
    return periods * page * (size > page ? Math.ceil(size / page) : 1 / Math.floor(page / size));
  }

  Matrix at(int period) {
    int slot = period % slots;
    return slabs.get(slot / perSlab).block(slot % perSlab * rows, 0, rows, columns);
  }

  /**
   * The row-major matrix of each period, with one transfer for each slab.
   *
   * @param last whether the tape is not used again
   */
  double[][] download(boolean last) {
    double[][] matrices = new double[slots][];
    int size = rows * columns;
    for (int first = 0; first < slots; first += perSlab) {
      Matrix slab = slabs.get(first / perSlab);
      double[] values = last ? scope.surrender(slab) : scope.download(slab);
      for (int i = 0; i < Math.min(perSlab, slots - first); i++) {
        matrices[first + i] =
            perSlab == 1 ? values : Arrays.copyOfRange(values, i * size, (i + 1) * size);
      }
    }
    return matrices;
  }

  /** The same, with the lower triangles mirrored so that each matrix is exactly symmetric. */
  double[][] downloadSymmetric(boolean last) {
    double[][] matrices = download(last);
    for (double[] matrix : matrices) {
      for (int i = 0; i < rows; i++) {
        for (int j = 0; j < i; j++) {
          matrix[j * rows + i] = matrix[i * rows + j];
        }
      }
    }
    return matrices;
  }
}
