package comove.report.internal;

import comove.model.internal.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a fit or a result was made.
 *
 * @param arguments the command line, with option files expanded
 * @param seed null for a command that takes none
 * @param inputs the SHA-256 of each file that was read, by its name as it was given
 */
public record Provenance(
    List<String> arguments, @Nullable Long seed, String backend, Map<String, String> inputs) {

  /** The version in the jar's manifest. */
  public static String release() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  JsonObject json() {
    JsonObject json =
        new JsonObject()
            .put("version", release())
            .put("time", Instant.now().truncatedTo(ChronoUnit.MILLIS).toString())
            .put("arguments", arguments);
    if (seed != null) {
      // As text, since JavaScript and R round numbers beyond 2^53.
      json.put("seed", seed.toString());
    }
    return json.put("backend", backend).put("inputs", json(inputs));
  }

  static List<JsonObject> json(Map<String, String> checksums) {
    return checksums.entrySet().stream()
        .map(input -> new JsonObject().put("file", input.getKey()).put("sha256", input.getValue()))
        .toList();
  }
}
