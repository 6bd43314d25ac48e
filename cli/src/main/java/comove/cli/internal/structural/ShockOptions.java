package comove.cli.internal.structural;

import comove.cli.internal.console.Console;
import comove.cli.internal.console.Table;
import comove.structural.StructuralResult;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code irf}, {@code fevd} and {@code history} all take. */
final class ShockOptions {
  @Parameters(index = "0", paramLabel = "RUN", description = "A folder written by fit.")
  Path run;

  @Option(
      names = "--series",
      paramLabel = "NAME",
      split = ",",
      description = "Only these series or factors.")
  String[] series = {};

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of any draws and rotations; 0 by default.")
  long seed;

  @Option(names = "--out", paramLabel = "CSV", description = "Write the table to this file.")
  private @Nullable Path out;

  @Mixin IdentificationOptions identification = new IdentificationOptions();

  /** Writes a result's table, and then says how its shocks were identified. */
  void emit(Console console, Table table, StructuralResult result) throws IOException {
    table.emit(console, out);
    identification.report(console, result);
  }
}
