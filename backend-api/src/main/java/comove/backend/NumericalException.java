package comove.backend;

/** A factorisation or an iteration broke down on the numbers that it was given. */
public final class NumericalException extends ArithmeticException {
  private static final long serialVersionUID = 1L;

  /** The message names the matrix or the step. */
  public NumericalException(String message) {
    super(message);
  }
}
