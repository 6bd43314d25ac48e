package comove.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Headless Chromium, which reads a report from a file with reader.js at the controls. */
final class Browser {
  private static final String LISTENER =
      """
      <script>
      window.query = decodeURIComponent("%s");
      window.errors = [];
      addEventListener("error", (event) => errors.push(event.message));
      addEventListener("securitypolicyviolation", (event) => errors.push(event.blockedURI));
      </script>
      """;

  private final Path program;

  private Browser(Path program) {
    this.program = program;
  }

  /** The browser on the PATH. Without one the test is skipped, unless a browser is required. */
  static Browser find() {
    Optional<Path> program =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .flatMap(
                folder ->
                    Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    if ("required".equals(System.getProperty("comove.browser"))) {
      assertThat(program).as("Chromium on the PATH").isPresent();
    }
    assumeTrue(program.isPresent(), "there is no Chromium on the PATH");
    return new Browser(program.orElseThrow());
  }

  /** What reader.js saw in a report, in which it searched for the query. */
  JsonObject read(String report, String query, Path scratch)
      throws IOException, InterruptedException {
    String listener = LISTENER.formatted(URLEncoder.encode(query, UTF_8).replace("+", "%20"));
    String reader;
    try (InputStream in = Browser.class.getResourceAsStream("reader.js")) {
      reader = new String(in.readAllBytes(), UTF_8);
    }
    Path page =
        Files.writeString(
            scratch.resolve("driven.html"),
            report
                .replace("<body>", "<body>" + listener)
                .replace("</body>", "<script type=\"module\">" + reader + "</script></body>"));
    Matcher seen = Pattern.compile("<pre id=\"seen\">([^<]*)</pre>").matcher(dump(page, scratch));
    assertThat(seen.find()).as(Files.readString(scratch.resolve("log.txt"))).isTrue();
    return Json.read(
        new ByteArrayInputStream(URLDecoder.decode(seen.group(1), UTF_8).getBytes(UTF_8)));
  }

  private String dump(Path page, Path scratch) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                program.toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--user-data-dir=" + scratch.resolve("profile"),
                "--dump-dom"));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.add(page.toUri().toString());
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(scratch.resolve("dom.html").toFile())
            .redirectError(scratch.resolve("log.txt").toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    return Files.readString(scratch.resolve("dom.html"));
  }
}
