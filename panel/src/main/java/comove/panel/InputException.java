package comove.panel;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Bad input: data, options or a saved file. The message is one line that names the cause. It names
 * settings as Java does, and a {@link Wording} gives it in other words.
 */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 2L;

  private final Message message;

  /** Says what is wrong, where, and what to do. Line breaks in the message become spaces. */
  public InputException(String message) {
    this(Message.join(message).onOneLine());
  }

  /**
   * The same, with the failure that revealed it. A message that quotes the whole of the cause's
   * keeps the settings that it names.
   */
  public InputException(String message, Throwable cause) {
    this(quoting(message, cause).onOneLine());
    initCause(cause);
  }

  private InputException(Message message) {
    super(message.toString());
    this.message = message;
  }

  /** An error that names settings, with the format and arguments of {@link Message#of}. */
  public static InputException of(String format, Object... arguments) {
    return new InputException(Message.of(format, arguments).onOneLine());
  }

  private static Message quoting(String text, @Nullable Throwable cause) {
    Message quoted = cause instanceof InputException refusal ? refusal.message : Message.join();
    String quote = quoted.toString();
    int at = text.lastIndexOf(quote);
    return at < 0
        ? Message.join(text)
        : Message.join(text.substring(0, at), quoted, text.substring(at + quote.length()));
  }

  /** The settings that the message names, in their order. */
  public List<Setting> settings() {
    return message.settings();
  }

  Message message() {
    return message;
  }
}
