package comove.model.internal;

import comove.model.Specification;
import comove.model.internal.json.JsonObject;
import comove.panel.internal.Messages;
import java.util.List;

/**
 * How a fit was made.
 *
 * @param options the estimator's own options, from which its {@code Method} can make it again
 */
public record Origin(
    String method,
    String backend,
    Specification specification,
    JsonObject options,
    List<String> notes,
    List<String> warnings) {

  public Origin {
    notes = Messages.copyOf(notes);
    warnings = Messages.copyOf(warnings);
  }

  /** An origin without notes. */
  public Origin(
      String method,
      String backend,
      Specification specification,
      JsonObject options,
      List<String> warnings) {
    this(method, backend, specification, options, List.of(), warnings);
  }

  public Origin withOptions(JsonObject other) {
    return new Origin(method, backend, specification, other, notes, warnings);
  }

  public Origin withWarnings(List<String> other) {
    return new Origin(method, backend, specification, options, notes, other);
  }

  /** With the remarks of an estimator that wraps this one, which go first. */
  public Origin after(List<String> firstNotes, List<String> firstWarnings) {
    return new Origin(
        method,
        backend,
        specification,
        options,
        Messages.copyOf(firstNotes, notes),
        Messages.copyOf(firstWarnings, warnings));
  }
}
