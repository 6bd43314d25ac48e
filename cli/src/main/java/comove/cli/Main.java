package comove.cli;

import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;

/** The entry point of the {@code comove} command. */
public final class Main {
  private Main() {}

  /** Exits with 0 on success, 2 for bad input and 1 for anything else. */
  public static void main(String[] args) {
    System.exit(Comove.run(Console.system(), args));
  }
}
