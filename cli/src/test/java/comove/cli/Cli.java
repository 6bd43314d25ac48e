package comove.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The outcome of one command, run in this JVM. */
record Cli(int exit, String out, String err) {
  /** What the command says if a message has lost its settings on the way, as in a plain copy. */
  private static final String JAVA = "\\w\\(\\.\\.\\.[),]|\\b[A-Z]\\w+\\.[a-z]\\w+\\(";

  /** Splits the line at spaces, and puts one of the values, whole, in place of each {@code %s}. */
  static Cli run(String line, Object... values) {
    var rest = Arrays.asList(values).iterator();
    String[] args =
        Stream.of(line.split(" +"))
            .filter(word -> !word.isEmpty())
            .map(word -> word.contains("%s") ? word.replace("%s", rest.next().toString()) : word)
            .toArray(String[]::new);
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    int exit = Comove.run(Console.of(InputStream.nullInputStream(), out, err, false, false), args);
    assertThat(err.toString(UTF_8)).as("a setting in Java's words").doesNotContainPattern(JAVA);
    return new Cli(exit, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a command that must succeed. */
  static Cli ok(String line, Object... values) {
    Cli result = run(line, values);
    assertThat(result.exit).as(result.err).isZero();
    return result;
  }

  /** Runs a command that must be refused as bad input, and returns its one line. */
  static String refused(String line, Object... values) {
    Cli result = run(line, values);
    assertThat(result.exit).as(result.err).isEqualTo(2);
    assertThat(result.err.lines()).hasSize(1);
    return result.err;
  }

  /** The folder of real panels. The calling test is skipped if it is absent. */
  static Path realData() {
    Path folder = Path.of(System.getProperty("comove.data"));
    assumeTrue(Files.isDirectory(folder), "the folder of real data is absent");
    return folder;
  }

  /** The rows of a CSV table without quoted cells, by column name. */
  static List<Map<String, String>> rows(String csv) {
    List<String[]> lines = csv.lines().map(line -> line.split(",", -1)).toList();
    String[] header = lines.get(0);
    return lines.stream()
        .skip(1)
        .map(
            cells ->
                IntStream.range(0, header.length)
                    .boxed()
                    .collect(Collectors.toMap(i -> header[i], i -> cells[i])))
        .toList();
  }

  List<Map<String, String>> rows() {
    return rows(out);
  }
}
