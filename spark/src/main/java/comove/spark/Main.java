package comove.spark;

import comove.backend.Compute;
import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;
import comove.spark.internal.Driver;
import java.util.List;

/**
 * The {@code comove} command beside Spark. Under {@code spark-submit}, its master is the one that
 * was given there. {@code comove-spark.jar} holds all that it needs; beside the library {@code
 * comove:spark} it needs {@code comove:cli} too.
 */
public final class Main {
  private Main() {}

  /** Exits as the plain command does, but on success returns, as YARN and Kubernetes expect. */
  public static void main(String[] args) {
    if (Main.class.getResource("/comove/cli/Main.class") == null) {
      throw new IllegalStateException("the command needs comove:cli on the class path too");
    }
    int exit = run(Console.system(), args);
    if (exit != 0) {
      System.exit(exit);
    }
  }

  private static int run(Console console, String[] args) {
    Compute defaults;
    try {
      defaults = Compute.builder().master(System.getProperty("spark.master")).build();
    } catch (IllegalArgumentException e) {
      return console.fail(2, e.getMessage());
    }
    try {
      int exit = Comove.run(console.withDefaults(defaults), args);
      if (exit == 0 && !Driver.started()) {
        console.notes(
            List.of(
                "Spark was not used: there were no jobs, replications, vintages or chains to run"));
      }
      return exit;
    } finally {
      Driver.stop();
    }
  }
}
