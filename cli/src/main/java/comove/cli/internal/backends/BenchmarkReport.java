package comove.cli.internal.backends;

import comove.backend.internal.Crossover;
import comove.cli.internal.backends.Benchmark.Found;
import comove.cli.internal.backends.Benchmark.Row;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** Prints a benchmark's outcome, and saves its crossovers if the backends agreed. */
final class BenchmarkReport {
  private BenchmarkReport() {}

  /**
   * Returns the exit code.
   *
   * @param machine what was measured, for the head of the file
   */
  static int deliver(Benchmark benchmark, String machine, Console console) {
    PrintWriter out = console.text();
    out.println();
    new Table(
            List.of("job", "size", "backend", "seconds", "speed-up", "error", "note"),
            () ->
                benchmark.rows().stream()
                    .map(
                        row ->
                            List.of(
                                row.job(),
                                row.size(),
                                row.backend(),
                                row.seconds(),
                                row.ratio(),
                                row.error(),
                                row.note())))
        .print(out, Integer.MAX_VALUE);
    long wrong = benchmark.rows().stream().filter(Row::disagrees).count();
    if (wrong > 0) {
      return console.fail(
          Console.FAILED,
          "the backends differ by more than %s in %d of the runs, so no crossover was saved"
              .formatted(Benchmark.TOLERANCE, wrong));
    }
    if (benchmark.found().isEmpty()) {
      console.notes(List.of("no GPU was timed, so there is no crossover to save"));
    }
    for (var entry : benchmark.found().entrySet()) {
      String backend = entry.getKey();
      List<Found> found = entry.getValue();
      out.println();
      new Table(
              List.of("job", backend, "least at a time", "least flops in all"),
              () ->
                  found.stream()
                      .map(
                          one ->
                              List.of(
                                  one.job(),
                                  one.summary(),
                                  shown(one.crossover().breadth()),
                                  shown(one.crossover().flops()))))
          .print(out, Integer.MAX_VALUE);
      try {
        Path file =
            Crossover.save(
                backend,
                found.stream().collect(Collectors.toMap(Found::kind, Found::crossover)),
                machine);
        out.println("auto now uses these crossovers. To go back to estimates, delete " + file);
      } catch (IOException e) {
        return console.fail(
            Console.FAILED,
            "the crossovers were not saved: "
                + e.getMessage()
                + "; set COMOVE_CACHE to a folder of your own");
      }
    }
    return 0;
  }

  private static Object shown(double least) {
    return Double.isInfinite(least) ? "never" : Double.valueOf(least);
  }
}
