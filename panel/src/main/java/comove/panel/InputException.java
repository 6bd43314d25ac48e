package comove.panel;

/** Bad input: data, options or a saved file. The message is one line that names the cause. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Says what is wrong, where, and what to do. Line breaks in the message become spaces. */
  public InputException(String message) {
    super(oneLine(message));
  }

  /** The same, with the failure that revealed it. */
  public InputException(String message, Throwable cause) {
    super(oneLine(message), cause);
  }

  private static String oneLine(String message) {
    return message.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
  }
}
