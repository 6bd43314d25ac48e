package comove.cuda.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file of CUDA C++, in ASCII. Its headers are resources of the native-kernels module. */
record Source(String name, String text) {
  private static final Pattern INCLUDE = Pattern.compile("^#include \"(.+)\"", Pattern.MULTILINE);

  /**
   * Reads a resource. Only comments hold other characters, which JNI would recode on the way. They
   * become underscores, since question marks could make trigraphs.
   */
  static Source named(String name) {
    try (InputStream stream =
        Source.class.getClassLoader().getResourceAsStream("comove/kernels/" + name)) {
      if (stream == null) {
        throw new CudaFailure(name + " of comove:native-kernels is not on the class path");
      }
      return new Source(
          name, new String(stream.readAllBytes(), UTF_8).replaceAll("[^\\p{ASCII}]", "_"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The text of every header that this file includes, directly or not, by name. */
  Map<String, String> headers() {
    Map<String, String> headers = new LinkedHashMap<>();
    for (Matcher include = INCLUDE.matcher(text); include.find(); ) {
      Source header = named(include.group(1));
      headers.put(header.name(), header.text());
      headers.putAll(header.headers());
    }
    return headers;
  }
}
