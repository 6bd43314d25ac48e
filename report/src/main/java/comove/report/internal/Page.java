package comove.report.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One HTML file of the template, the style sheet, the scripts and the data. Whatever came from the
 * user is in the data alone, which the scripts insert only as text.
 */
public final class Page {
  private static final Pattern IMPORT =
      Pattern.compile("^import \\{[^}]*} from \"\\./([a-z]+\\.js)\";", Pattern.MULTILINE);
  private static final Pattern EXPORT = Pattern.compile("^export ", Pattern.MULTILINE);

  private Page() {}

  /** Writes the page in UTF-8, and leaves the stream open. */
  public static void write(JsonObject data, OutputStream out) throws IOException {
    String[] halves =
        resource("page.html")
            .replace("/* STYLE */", resource("page.css"))
            .replace("/* SCRIPT */", bundle("main.js", new HashSet<>()))
            .split("\"DATA\"", 2);
    out.write(halves[0].getBytes(UTF_8));
    Json.write(data, new WithoutTags(out));
    out.write(halves[1].getBytes(UTF_8));
  }

  /** A module after those that it imports. They share one scope, so top-level names are unique. */
  private static String bundle(String module, Set<String> included) throws IOException {
    if (!included.add(module)) {
      return "";
    }
    StringBuilder text = new StringBuilder();
    Matcher imports = IMPORT.matcher(resource(module));
    while (imports.find()) {
      text.append(bundle(imports.group(1), included));
    }
    return text.append(EXPORT.matcher(imports.replaceAll("")).replaceAll("")).toString();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Writes each {@code <} of JSON as an escape, so that no name can end its script element. */
  private static final class WithoutTags extends FilterOutputStream {
    private static final byte[] ESCAPE = "\\u003c".getBytes(UTF_8);

    WithoutTags(OutputStream out) {
      super(out);
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      int written = from;
      for (int at = from; at < from + length; at++) {
        if (bytes[at] == '<') {
          out.write(bytes, written, at - written);
          out.write(ESCAPE);
          written = at + 1;
        }
      }
      out.write(bytes, written, from + length - written);
    }
  }
}
