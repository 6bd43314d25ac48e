package comove.panel;

import java.util.List;

/**
 * How a front end names settings in errors, notes and warnings. The library's own text names Java's
 * methods. A front end with keywords might say:
 *
 * <pre>{@code
 * Wording keywords = s -> s.name().replace('-', '_') + s.value().map(v -> "=" + v).orElse("");
 * List<String> lines = keywords.lines(model.warnings());
 * }</pre>
 */
@FunctionalInterface
public interface Wording {
  /** The words of {@code getMessage()}, {@code notes()} and {@code warnings()}. */
  Wording JAVA = Setting::toString;

  /** The words for one setting, with its value if it has one. */
  String words(Setting setting);

  /** The message of any failure, in these words. */
  default String message(Throwable failure) {
    return Message.of(failure).text(this);
  }

  /**
   * Notes or warnings, in these words. Pass the list that the library returned: a copy of it holds
   * only text, which stays as it is.
   */
  default List<String> lines(List<String> remarks) {
    return Message.in(remarks).stream().map(message -> message.text(this)).toList();
  }
}
