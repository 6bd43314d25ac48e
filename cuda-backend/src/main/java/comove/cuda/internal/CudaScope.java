package comove.cuda.internal;

import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_NON_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_UPPER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;
import static jcuda.jcusolver.cusolverEigMode.CUSOLVER_EIG_MODE_VECTOR;

import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import java.nio.DoubleBuffer;
import java.util.Objects;
import jcuda.driver.CUdeviceptr;
import jcuda.jcublas.JCublas2;
import jcuda.jcusolver.JCusolverDn;
import org.jspecify.annotations.Nullable;

/**
 * The primitives on cuBLAS and cuSOLVER. They see the transpose of each row-major matrix, so a
 * product's operands change places, a lower triangle is an upper one, and a solve from the left is
 * one from the right.
 */
final class CudaScope implements Scope {
  private static final Kernel SCALE = new Kernel("primitives.cu", "scale");
  private static final Kernel CHECK_FACTOR = new Kernel("primitives.cu", "checkFactor");
  private static final Kernel CHECK_FINITE = new Kernel("primitives.cu", "checkFinite");

  private final Device device;
  private final Arena arena;

  /** The count of failed factorisations, which stays on the device until the next download. */
  private @Nullable CUdeviceptr failures;

  private boolean unchecked;

  CudaScope(Device device) {
    this.device = device;
    this.arena = new Arena(device);
  }

  /** The memory that is released with this scope. */
  Arena arena() {
    return arena;
  }

  @Override
  public DeviceMatrix allocate(int rows, int columns) {
    DeviceMatrix matrix = arena.matrix(rows, columns);
    device.zero(matrix.pointer(), matrix.size() * Double.BYTES);
    return matrix;
  }

  @Override
  public DeviceMatrix upload(double[] values, int rows, int columns) {
    DeviceMatrix matrix = arena.matrix(rows, columns);
    upload(values, 0, matrix);
    return matrix;
  }

  @Override
  public void upload(double[] values, int offset, Matrix target) {
    DeviceMatrix to = own(target);
    Objects.checkFromIndexSize(offset, to.size(), values.length);
    if (to.isContiguous()) {
      device.upload(DoubleBuffer.wrap(values, offset, (int) to.size()), to.pointer());
      return;
    }
    try (Arena temporary = new Arena(device)) {
      DeviceMatrix compact = temporary.matrix(to.rows(), to.columns());
      upload(values, offset, compact);
      add(1, Op.PLAIN, compact, 0, to);
    }
  }

  @Override
  public double[] download(Matrix source) {
    double[] values = new double[Math.toIntExact(own(source).size())];
    download(source, values);
    return values;
  }

  /** Overwrites the start of {@code values} with those of {@code source}, row-major. */
  void download(Matrix source, double[] values) {
    fetch(source, values).await();
  }

  /** The same, for a caller that has more to queue before it waits. */
  Device.Arrival fetch(Matrix source, double[] values) {
    DeviceMatrix from = own(source);
    Objects.checkFromIndexSize(0, from.size(), values.length);
    Runnable check = fetchFailures();
    try (Arena temporary = new Arena(device)) {
      DeviceMatrix compact = from;
      if (!from.isContiguous()) {
        compact = temporary.matrix(from.rows(), from.columns());
        add(1, Op.PLAIN, from, 0, compact);
      }
      Device.Arrival arrival =
          device.fetch(compact.pointer(), DoubleBuffer.wrap(values, 0, (int) from.size()));
      return () -> {
        arrival.await();
        check.run();
      };
    }
  }

  @Override
  public void add(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    DeviceMatrix x = own(a);
    DeviceMatrix out = shaped(c, rows(opA, a), columns(opA, a));
    if (out.size() > 0) {
      device.blas(
          "cublasDgeam",
          handle ->
              JCublas2.cublasDgeam(
                  handle,
                  code(opA),
                  CUBLAS_OP_N,
                  out.columns(),
                  out.rows(),
                  device.alpha(alpha),
                  x.pointer(),
                  x.stride(),
                  device.beta(beta),
                  out.pointer(),
                  out.stride(),
                  out.pointer(),
                  out.stride()));
    }
  }

  @Override
  public void gemm(double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c) {
    int depth = columns(opA, a);
    DeviceMatrix x = own(a);
    DeviceMatrix y = opB == Op.PLAIN ? shaped(b, depth, b.columns()) : shaped(b, b.rows(), depth);
    DeviceMatrix out = shaped(c, rows(opA, a), columns(opB, b));
    if (depth == 0) {
      scale(beta, out, false);
    } else if (out.size() > 0) {
      inParts(
          depth,
          2.0 * (double) out.size(),
          beta,
          (first, length, kept) -> {
            CUdeviceptr left = fromDepth(x, opA == Op.PLAIN, first);
            CUdeviceptr right = fromDepth(y, opB != Op.PLAIN, first);
            device.blas(
                "cublasDgemm",
                handle ->
                    JCublas2.cublasDgemm(
                        handle,
                        code(opB),
                        code(opA),
                        out.columns(),
                        out.rows(),
                        length,
                        device.alpha(alpha),
                        right,
                        y.stride(),
                        left,
                        x.stride(),
                        device.beta(kept),
                        out.pointer(),
                        out.stride()));
          });
    }
  }

  @Override
  public void syrk(double alpha, Op opA, Matrix a, double beta, Matrix c) {
    int depth = columns(opA, a);
    DeviceMatrix x = own(a);
    DeviceMatrix out = shaped(c, rows(opA, a), rows(opA, a));
    if (depth == 0) {
      scale(beta, out, true);
    } else if (out.size() > 0) {
      int flipped = opA == Op.PLAIN ? CUBLAS_OP_T : CUBLAS_OP_N;
      inParts(
          depth,
          (double) out.size(),
          beta,
          (first, length, kept) ->
              device.blas(
                  "cublasDsyrk",
                  handle ->
                      JCublas2.cublasDsyrk(
                          handle,
                          CUBLAS_FILL_MODE_UPPER,
                          flipped,
                          out.rows(),
                          length,
                          device.alpha(alpha),
                          fromDepth(x, opA == Op.PLAIN, first),
                          x.stride(),
                          device.beta(kept),
                          out.pointer(),
                          out.stride())));
    }
  }

  /**
   * A product over part of its inner dimension, which is added to {@code beta} times the target.
   */
  private interface Part {
    void add(int first, int length, double beta);
  }

  /** cuBLAS makes a product one launch, however long it is. */
  private void inParts(int depth, double flopsEach, double beta, Part part) {
    int step = device.pace().parts(flopsEach, depth);
    for (int first = 0; first < depth; first += step) {
      part.add(first, Math.min(step, depth - first), first == 0 ? beta : 1);
    }
  }

  private static CUdeviceptr fromDepth(DeviceMatrix operand, boolean alongRows, int first) {
    return Arena.at(operand.pointer(), alongRows ? first : (long) first * operand.stride());
  }

  private void scale(double beta, DeviceMatrix c, boolean lowerOnly) {
    device.launchOver(
        SCALE, c.size(), c.pointer(), c.rows(), c.columns(), c.stride(), beta, lowerOnly);
  }

  @Override
  public void cholesky(Matrix a) {
    int n = a.rows();
    DeviceMatrix l = shaped(a, n, n);
    if (n == 0) {
      return;
    }
    if (failures == null) {
      failures = counter(arena);
    }
    unchecked = true;
    int[] length = new int[1];
    device.solver(
        "cusolverDnDpotrf_bufferSize",
        handle ->
            JCusolverDn.cusolverDnDpotrf_bufferSize(
                handle, CUBLAS_FILL_MODE_UPPER, n, l.pointer(), l.stride(), length));
    try (Arena temporary = new Arena(device)) {
      CUdeviceptr work = temporary.doubles(Math.max(1, length[0]));
      CUdeviceptr info = temporary.ints(1);
      device.solver(
          "cusolverDnDpotrf",
          handle ->
              JCusolverDn.cusolverDnDpotrf(
                  handle,
                  CUBLAS_FILL_MODE_UPPER,
                  n,
                  l.pointer(),
                  l.stride(),
                  work,
                  length[0],
                  info));
      device.launchOver(CHECK_FACTOR, n, l.pointer(), n, l.stride(), info, failures);
    }
  }

  /** Queues a download of the count of failures. Once it has arrived, the result reports any. */
  private Runnable fetchFailures() {
    CUdeviceptr counter = failures;
    if (counter == null || !unchecked) {
      return () -> {};
    }
    unchecked = false;
    int[] count = new int[1];
    device.fetch(counter, count);
    return () -> {
      if (count[0] != 0) {
        device.zero(counter, Integer.BYTES);
        throw new NumericalException("a matrix is not positive definite, or is not finite");
      }
    };
  }

  @Override
  public void solve(Op opL, Matrix l, Matrix b) {
    DeviceMatrix triangle = shaped(l, b.rows(), b.rows());
    DeviceMatrix out = own(b);
    if (out.size() > 0) {
      device.blas(
          "cublasDtrsm",
          handle ->
              JCublas2.cublasDtrsm(
                  handle,
                  CUBLAS_SIDE_RIGHT,
                  CUBLAS_FILL_MODE_UPPER,
                  code(opL),
                  CUBLAS_DIAG_NON_UNIT,
                  out.columns(),
                  out.rows(),
                  device.alpha(1),
                  triangle.pointer(),
                  triangle.stride(),
                  out.pointer(),
                  out.stride()));
    }
  }

  /** Waits for the device, as cuSOLVER's eigensolver does anyway, and so fails at once. */
  @Override
  public void eigen(Matrix a, Matrix values) {
    int n = a.rows();
    DeviceMatrix v = shaped(a, n, n);
    DeviceMatrix w = shaped(values, 1, n);
    if (n == 0) {
      return;
    }
    Runnable check = fetchFailures();
    try (Arena temporary = new Arena(device)) {
      CUdeviceptr info = counter(temporary);
      device.launchOver(CHECK_FINITE, v.size(), v.pointer(), n, v.stride(), info);
      int notFinite = read(info);
      check.run();
      if (notFinite != 0) {
        throw new NumericalException("a matrix that is not finite has no eigenvalues");
      }
      int[] length = new int[1];
      device.solver(
          "cusolverDnDsyevd_bufferSize",
          handle ->
              JCusolverDn.cusolverDnDsyevd_bufferSize(
                  handle,
                  CUSOLVER_EIG_MODE_VECTOR,
                  CUBLAS_FILL_MODE_UPPER,
                  n,
                  v.pointer(),
                  v.stride(),
                  w.pointer(),
                  length));
      CUdeviceptr work = temporary.doubles(Math.max(1, length[0]));
      device.solver(
          "cusolverDnDsyevd",
          handle ->
              JCusolverDn.cusolverDnDsyevd(
                  handle,
                  CUSOLVER_EIG_MODE_VECTOR,
                  CUBLAS_FILL_MODE_UPPER,
                  n,
                  v.pointer(),
                  v.stride(),
                  w.pointer(),
                  work,
                  length[0],
                  info));
      int outcome = read(info);
      if (outcome != 0) {
        throw new NumericalException(
            "the eigenvalues of a matrix of order %d did not converge (info %d)"
                .formatted(n, outcome));
      }
    }
  }

  @Override
  public void diagonal(Matrix a, Matrix target) {
    int n = a.rows();
    DeviceMatrix from = shaped(a, n, n);
    DeviceMatrix to = shaped(target, 1, n);
    if (n > 0) {
      device.blas(
          "cublasDcopy",
          handle ->
              JCublas2.cublasDcopy(handle, n, from.pointer(), from.stride() + 1, to.pointer(), 1));
    }
  }

  @Override
  public void close() {
    arena.close();
  }

  private CUdeviceptr counter(Arena owner) {
    CUdeviceptr counter = owner.ints(1);
    device.zero(counter, Integer.BYTES);
    return counter;
  }

  private int read(CUdeviceptr counter) {
    int[] value = new int[1];
    device.download(counter, value);
    return value[0];
  }

  private DeviceMatrix own(Matrix matrix) {
    arena.checkOpen();
    if (!(matrix instanceof DeviceMatrix own)) {
      throw new IllegalArgumentException("the matrix belongs to another backend");
    }
    own.arena().checkOpen();
    return own;
  }

  /** A wrong shape would make the device read or write memory that belongs to something else. */
  private DeviceMatrix shaped(Matrix matrix, int rows, int columns) {
    if (matrix.rows() != rows || matrix.columns() != columns) {
      throw new IllegalArgumentException(
          "a matrix is %d by %d where %d by %d is needed"
              .formatted(matrix.rows(), matrix.columns(), rows, columns));
    }
    return own(matrix);
  }

  private static int rows(Op op, Matrix matrix) {
    return op == Op.PLAIN ? matrix.rows() : matrix.columns();
  }

  private static int columns(Op op, Matrix matrix) {
    return op == Op.PLAIN ? matrix.columns() : matrix.rows();
  }

  private static int code(Op op) {
    return op == Op.PLAIN ? CUBLAS_OP_N : CUBLAS_OP_T;
  }
}
