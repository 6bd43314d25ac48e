package comove.cli.internal.batch;

import comove.cli.internal.console.Console;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** All that a batch knows of the commands that its jobs name. It travels with them to executors. */
public interface Commands extends Serializable {
  /** The options of a command, if there is one of this name. */
  Optional<CommandSpec> find(String name);

  /** Runs a command line and returns its exit code. */
  int run(Console console, List<String> arguments);
}
