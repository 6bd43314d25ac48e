package comove.backend;

/**
 * The primitives, and the lifetime of the matrices that they work on.
 *
 * <p>Operations take effect in order but may run asynchronously: only {@link #download} waits. So a
 * failed factorisation throws {@link NumericalException} at once or, at the latest, from the next
 * download. Any operand may be a block view, and may be empty. An output never overlaps an input
 * unless the method says so. Where {@code beta} is zero the output is not read.
 *
 * <p>A primitive that a later release adds will have a default, written on these.
 */
public interface Scope extends AutoCloseable {
  /** How an operand enters a product. */
  enum Op {
    /** As it is. */
    PLAIN,
    /** With rows and columns exchanged. */
    TRANSPOSED
  }

  /** A new matrix of zeros. */
  Matrix allocate(int rows, int columns);

  /** Overwrites {@code target} with the row-major values that start at {@code offset}. */
  void upload(double[] values, int offset, Matrix target);

  /** A new matrix that holds the row-major {@code values}. */
  default Matrix upload(double[] values, int rows, int columns) {
    if (values.length < (long) rows * columns) {
      throw new IllegalArgumentException(
          values.length + " values do not fill a matrix of " + rows + " by " + columns);
    }
    Matrix matrix = allocate(rows, columns);
    upload(values, 0, matrix);
    return matrix;
  }

  /** The row-major values of {@code source}, once all earlier operations have finished. */
  double[] download(Matrix source);

  /** As {@link #download}, for a matrix that is not used again, which a host need not copy. */
  default double[] surrender(Matrix source) {
    return download(source);
  }

  /** Overwrites C with {@code alpha op(A) + beta C}: a copy, a transpose or a sum. */
  void add(double alpha, Op opA, Matrix a, double beta, Matrix c);

  /** Overwrites C with {@code alpha op(A) op(B) + beta C}. */
  void gemm(double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c);

  /**
   * As {@link #gemm}, for a result that is known to be symmetric: a backend may compute one half
   * and mirror it.
   */
  default void symmetricGemm(
      double alpha, Op opA, Matrix a, Op opB, Matrix b, double beta, Matrix c) {
    gemm(alpha, opA, a, opB, b, beta, c);
  }

  /**
   * Overwrites {@code images} with {@code V X'X}, for a tall X and a few rows V: a backend may do
   * it in one pass over X. {@code work}, of the shape of {@code X V'}, is unspecified afterwards.
   */
  default void gramProduct(Matrix v, Matrix x, Matrix work, Matrix images) {
    gemm(1, Op.PLAIN, x, Op.TRANSPOSED, v, 0, work);
    gemm(1, Op.TRANSPOSED, work, Op.PLAIN, x, 0, images);
  }

  /**
   * Overwrites the lower triangle of C with that of {@code alpha op(A) op(A)' + beta C}. The strict
   * upper triangle is neither read nor written.
   */
  void syrk(double alpha, Op opA, Matrix a, double beta, Matrix c);

  /**
   * Overwrites the lower triangle of A with L, where {@code A = L L'}. The strict upper triangle is
   * not read and is unspecified afterwards. A pivot that is not positive and finite is a failure.
   */
  void cholesky(Matrix a);

  /** Overwrites B with {@code op(L)⁻¹ B}, reading only the lower triangle of L. */
  void solve(Op opL, Matrix l, Matrix b);

  /**
   * Overwrites the symmetric A, given by its lower triangle, with its unit eigenvectors, one to a
   * row, and the 1 × n {@code values} with their eigenvalues in ascending order.
   */
  void eigen(Matrix a, Matrix values);

  /** Copies the diagonal of the square A to the 1 × n {@code target}. */
  void diagonal(Matrix a, Matrix target);

  /** Releases every matrix of this scope. */
  @Override
  void close();
}
