package comove.benchmarks.speed;

import comove.model.internal.files.PendingFile;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the scripts in benchmarks/peers on one thread. PYTHON names the interpreter. */
final class Peers {
  static final Path ROOT = Path.of(System.getProperty("comove.root", "."));

  private Peers() {}

  /** The command line of a script. Arguments that are lists are spliced in. */
  static List<String> command(String script, Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getenv().getOrDefault("PYTHON", "/usr/bin/python3"),
                "-B",
                ROOT.resolve("benchmarks/peers").resolve(script).toString()));
    for (Object argument : arguments) {
      (argument instanceof List<?> list ? list : List.of(argument))
          .forEach(word -> command.add(word.toString()));
    }
    return command;
  }

  /** The JSON that a script prints. */
  static JsonObject run(String script, Object... arguments) throws IOException {
    Process process = start(command(script, arguments));
    try (InputStream output = process.getInputStream()) {
      return Json.read(output);
    } finally {
      await(process, script);
    }
  }

  /** Runs a script that prints nothing. */
  static void execute(String script, Object... arguments) throws IOException {
    await(start(command(script, arguments)), script);
  }

  private static Process start(List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("OPENBLAS_NUM_THREADS", "1");
    builder.environment().put("OMP_NUM_THREADS", "1");
    return builder.start();
  }

  private static void await(Process process, String script) throws IOException {
    try {
      if (process.waitFor() != 0) {
        throw new IOException(script + " failed with exit " + process.exitValue());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException(script);
    }
  }

  /** Writes rows as raw big-endian doubles. */
  static Path raw(Path file, double[]... rows) throws IOException {
    PendingFile.replace(
        file,
        out -> {
          DataOutputStream data = new DataOutputStream(out);
          for (double[] row : rows) {
            for (double value : row) {
              data.writeDouble(value);
            }
          }
        });
    return file;
  }

  /** A ratio means nothing unless both sides solve one problem. */
  static void requireEqual(String what, double ours, double theirs) {
    if (!(Math.abs(ours - theirs) <= 1e-8 * Math.abs(theirs))) {
      throw new IllegalStateException(
          "the log-likelihoods of " + what + " differ: " + ours + " and " + theirs);
    }
  }
}
