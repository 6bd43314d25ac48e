package comove.model.internal.saved;

import comove.model.internal.json.JsonObject;
import comove.panel.Wording;
import comove.panel.internal.Messages;
import java.util.List;
import java.util.Set;

/**
 * Saved notes and warnings. Their keys hold plain text, and {@code messages} holds once more the
 * lines that name settings, so that whoever opens the run can word them.
 */
public final class RemarksJson {
  private static final String MESSAGES = "messages";

  private RemarksJson() {}

  public static JsonObject write(List<String> notes, List<String> warnings) {
    JsonObject json = new JsonObject().put("notes", notes).put("warnings", warnings);
    List<String> messages = Messages.encode(Messages.copyOf(notes, warnings));
    return messages.isEmpty() ? json : json.put(MESSAGES, messages);
  }

  /** The lines under {@code notes} or {@code warnings}, with their settings. */
  static List<String> read(JsonObject json, String key) {
    return Messages.decode(json.texts(key), json.has(MESSAGES) ? json.texts(MESSAGES) : List.of());
  }

  /** An object with its notes and warnings in a front end's words. */
  public static JsonObject worded(JsonObject json, Wording wording) {
    return json.has(MESSAGES)
        ? json.without(Set.of(MESSAGES))
            .put("notes", wording.lines(read(json, "notes")))
            .put("warnings", wording.lines(read(json, "warnings")))
        : json;
  }
}
