package comove.cli.internal.options;

import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.cli.internal.console.Console;
import comove.panel.InputException;
import java.util.Iterator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that computes. */
public final class ComputeOptions {
  /** The installed backends, for the help and for completion. */
  static final class Backends implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Registry.installed().choices().iterator();
    }
  }

  @Option(
      names = "--backend",
      // The completion script keeps one list of values for each label.
      paramLabel = "BACKEND",
      completionCandidates = Backends.class,
      description = "One of ${COMPLETION-CANDIDATES}; auto by default.")
  private @Nullable String backend;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The most threads; all processors by default.")
  private @Nullable Integer threads;

  @Option(
      names = "--device",
      paramLabel = "N",
      split = ",",
      description = "The GPUs to use, from 0.")
  private int[] devices = {};

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Send jobs, replications, vintages and chains to this Spark cluster.")
  private @Nullable String master;

  public Compute compute(Console console) {
    try {
      Compute.Builder builder = console.defaults().toBuilder().progress(console.progress());
      Optional.ofNullable(backend).ifPresent(builder::backend);
      Optional.ofNullable(threads).ifPresent(builder::threads);
      Optional.ofNullable(master).ifPresent(builder::master);
      return (devices.length == 0 ? builder : builder.devices(devices)).build();
    } catch (IllegalArgumentException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }
}
