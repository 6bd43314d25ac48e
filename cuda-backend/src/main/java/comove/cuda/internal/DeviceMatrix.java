package comove.cuda.internal;

import comove.backend.Matrix;
import java.util.Objects;
import jcuda.driver.CUdeviceptr;

/**
 * A row-major matrix on a device. cuBLAS and cuSOLVER, which are column-major, see its transpose.
 *
 * @param stride the distance between rows, in values
 */
record DeviceMatrix(Arena arena, CUdeviceptr pointer, int rows, int columns, int stride)
    implements Matrix {
  @Override
  public DeviceMatrix block(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    return new DeviceMatrix(
        arena, Arena.at(pointer, (long) row * stride + column), height, width, stride);
  }

  /** A view of {@code count} whole rows. */
  DeviceMatrix rows(int first, int count) {
    return block(first, 0, count, columns);
  }

  long size() {
    return (long) rows * columns;
  }

  boolean isContiguous() {
    return stride == columns || rows <= 1 || columns == 0;
  }
}
