package comove.cpu.internal;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import comove.backend.BackendUnavailableException;
import comove.backend.NumericalException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.concurrent.Semaphore;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.jspecify.annotations.Nullable;

/**
 * Products and eigenproblems by OpenBLAS, on the calling thread alone.
 *
 * <p>Operands pass through three off-heap tiles for each thread, because JNI would copy the whole
 * array behind a view. The library is loaded on first use, and its far larger LAPACK binding only
 * for an eigenproblem.
 */
final class OpenBlas implements Products {
  private static final int TILE = 512;
  private static final int ALIGNMENT = 64;
  private static final ThreadLocal<DoubleBuffer[]> TILES =
      ThreadLocal.withInitial(() -> new DoubleBuffer[] {offHeap(), offHeap(), offHeap()});

  /**
   * Its build has 128 buffers, of which its own idle threads may hold half. With more callers than
   * that it prints a warning, and with many more it ends the process.
   */
  private static final Semaphore CALLERS = new Semaphore(64);

  private static final class Blas {
    static final @Nullable String FAILURE = load(false);
  }

  private static final class Lapack {
    static final @Nullable String FAILURE = load(true);
  }

  /** Null on success, or else what went wrong. */
  private static @Nullable String load(boolean lapack) {
    try {
      Loader.load(lapack ? openblas.class : openblas_nolapack.class);
      openblas_nolapack.blas_set_num_threads(1);
      return openblas_nolapack.blas_get_num_threads() == 1 ? null : "it would not use one thread";
    } catch (LinkageError | RuntimeException e) {
      return e.toString();
    }
  }

  private static void require(@Nullable String failure) {
    if (failure != null) {
      throw new BackendUnavailableException(
          "cpu",
          "OpenBLAS did not load (" + failure + ")",
          "choose the ejml backend, or set -Dorg.bytedeco.javacpp.cachedir to a folder where"
              + " libraries can be written and run");
    }
  }

  private static void call(Runnable routine) {
    CALLERS.acquireUninterruptibly();
    try {
      routine.run();
    } finally {
      CALLERS.release();
    }
  }

  private static DoubleBuffer offHeap() {
    return ByteBuffer.allocateDirect(TILE * TILE * Double.BYTES + ALIGNMENT)
        .alignedSlice(ALIGNMENT)
        .order(ByteOrder.nativeOrder())
        .asDoubleBuffer();
  }

  @Override
  public int tile() {
    return TILE;
  }

  @Override
  public void multiplyAdd(double alpha, HostMatrix a, HostMatrix b, HostMatrix c) {
    require(Blas.FAILURE);
    DoubleBuffer[] tiles = TILES.get();
    int m = c.rows();
    int n = c.columns();
    put(c, tiles[2]);
    for (int d = 0; d < a.columns(); d += TILE) {
      int depth = Math.min(TILE, a.columns() - d);
      int aStride = put(a.block(0, d, m, depth), tiles[0]);
      int bStride = put(b.block(d, 0, depth, n), tiles[1]);
      call(
          () ->
              openblas_nolapack.cblas_dgemm(
                  CblasRowMajor,
                  layout(a),
                  layout(b),
                  m,
                  n,
                  depth,
                  alpha,
                  tiles[0],
                  aStride,
                  tiles[1],
                  bStride,
                  1,
                  tiles[2],
                  n));
    }
    for (int i = 0; i < m; i++) {
      tiles[2].get(i * n, c.data, c.index(i, 0), n);
    }
  }

  @Override
  public void gramAdd(double alpha, HostMatrix a, HostMatrix c) {
    require(Blas.FAILURE);
    DoubleBuffer[] tiles = TILES.get();
    int n = c.rows();
    put(c, tiles[2]);
    for (int d = 0; d < a.columns(); d += TILE) {
      int depth = Math.min(TILE, a.columns() - d);
      int stride = put(a.block(0, d, n, depth), tiles[0]);
      call(
          () ->
              openblas_nolapack.cblas_dsyrk(
                  CblasRowMajor,
                  CblasLower,
                  layout(a),
                  n,
                  depth,
                  alpha,
                  tiles[0],
                  stride,
                  1,
                  tiles[2],
                  n));
    }
    for (int i = 0; i < n; i++) {
      tiles[2].get(i * n, c.data, c.index(i, 0), i + 1);
    }
  }

  /** As {@link Routes#eigen}. LAPACK's columns are our rows. */
  static double[] eigen(HostMatrix a) {
    require(Lapack.FAILURE);
    int n = a.rows();
    double[] values = new double[n];
    int[] info = new int[1];
    call(
        () ->
            info[0] =
                openblas.LAPACKE_dsyevd(
                    openblas.LAPACK_COL_MAJOR, (byte) 'V', (byte) 'L', n, a.data, n, values));
    if (info[0] != 0) {
      throw new NumericalException(
          "the eigenvalues of a " + a + " matrix were not found: dsyevd returned " + info[0]);
    }
    return values;
  }

  private static int layout(HostMatrix matrix) {
    return matrix.isRowMajor() ? CblasNoTrans : CblasTrans;
  }

  /** Copies a matrix in the order in which it is stored, and returns the leading dimension. */
  private static int put(HostMatrix matrix, DoubleBuffer tile) {
    HostMatrix stored = matrix.isRowMajor() ? matrix : matrix.transposed();
    int width = stored.columns();
    for (int i = 0; i < stored.rows(); i++) {
      tile.put(i * width, stored.data, stored.index(i, 0), width);
    }
    return width;
  }
}
