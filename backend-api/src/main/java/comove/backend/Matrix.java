package comove.backend;

/** A row-major matrix of doubles in a backend's memory, valid until its {@link Scope} closes. */
public interface Matrix {
  /** The number of rows, which may be zero. */
  int rows();

  /** The number of columns, which may be zero. */
  int columns();

  /** A view of a rectangle of this matrix, which shares its memory. */
  Matrix block(int row, int column, int rows, int columns);
}
