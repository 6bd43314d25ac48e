package comove.cli.internal.console;

import java.io.IOException;

/** A subcommand, whose picocli options are set before it runs. */
public interface Subcommand {
  /** Returns the exit code. Bad input is an {@link comove.panel.InputException}. */
  int run(Console console) throws IOException;
}
