package comove.cli.internal.backends;

import comove.backend.Backend;
import comove.backend.BackendStatus;
import comove.backend.Compute;
import comove.backend.conformance.Conformance;
import comove.backend.internal.Registry;
import comove.backend.internal.UserCache;
import comove.cli.internal.backends.Benchmark.Entrant;
import comove.cli.internal.backends.Benchmark.Role;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Subcommand;
import comove.cli.internal.console.Table;
import comove.cli.internal.options.ComputeOptions;
import comove.panel.InputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "List the compute backends, and why any cannot run here.",
    footer = {"", "Example:", "  comove backends --check --backend cuda"})
public final class BackendsCommand implements Subcommand {
  private static final double USUAL_SECONDS = 2;

  /** The name of the devices that native-kernels/emulator offers. */
  private static final String EMULATOR = "emulator, not a GPU";

  @Option(
      names = "--check",
      description = "Run the conformance cases on each usable backend, or on the one named.")
  private boolean check;

  @Option(
      names = "--benchmark",
      description = "Time them on large jobs, and save where a GPU wins for auto to use.")
  private boolean benchmark;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "The benchmark's jobs grow until the processor takes so long; 2 by default.")
  private @Nullable Double seconds;

  @Mixin private ComputeOptions computing = new ComputeOptions();

  @Override
  public int run(Console console) {
    Compute compute = computing.compute(console);
    checkOptions(compute);
    Registry registry = Registry.installed();
    // Once the host's backend is open, the time of the listing is that of opening the devices.
    String host = benchmark ? registry.host(compute).name() : "";
    double before = now();
    List<BackendStatus> statuses = BackendStatus.list(compute);
    double opening = now() - before;
    PrintWriter out = console.text();
    new Table(
            List.of("backend", "usable", "detail"),
            () ->
                statuses.stream()
                    .map(one -> List.of(one.name(), one.usable() ? "yes" : "no", one.detail())))
        .print(out, Integer.MAX_VALUE);
    if (statuses.stream().anyMatch(one -> one.usable() && registry.accelerator(one.name()))) {
      console.notes(List.of(cache()));
    }
    List<String> names =
        compute.backend().equals("auto")
            ? statuses.stream().filter(BackendStatus::usable).map(BackendStatus::name).toList()
            : List.of(compute.backend());
    long failures = 0;
    for (String name : check ? names : List.<String>of()) {
      failures += check(Backend.of(compute.toBuilder().backend(name).build()), out);
    }
    if (failures > 0) {
      return console.fail(Console.FAILED, failures + " conformance cases failed");
    }
    if (!benchmark) {
      return 0;
    }
    return benchmark(
        Stream.concat(Stream.of(host), names.stream()).distinct().toList(),
        opening,
        compute,
        console);
  }

  private void checkOptions(Compute compute) {
    if (seconds != null && !benchmark) {
      throw new InputException("--seconds needs --benchmark");
    }
    if (seconds != null && !(seconds > 0 && Double.isFinite(seconds))) {
      throw new InputException("--seconds must be a positive number, not " + seconds);
    }
    if (benchmark && compute.master().isPresent()) {
      throw new InputException("--benchmark measures this machine, so it takes no --master");
    }
  }

  private static double now() {
    return (double) System.nanoTime() / 1e9;
  }

  private static String cache() {
    try {
      return "compiled kernels and measured crossovers are kept in " + UserCache.folder();
    } catch (IOException e) {
      return "every run compiles its kernels again, because " + e.getMessage();
    }
  }

  /** The first backend is the one that the others are compared with. */
  private int benchmark(List<String> names, double opening, Compute compute, Console console) {
    Registry registry = Registry.installed();
    List<Entrant> entrants = new ArrayList<>();
    List<String> machine = new ArrayList<>();
    for (String name : names) {
      String detail = registry.describe(name, compute);
      Role role =
          !registry.accelerator(name)
              ? Role.HOST
              : detail.contains(EMULATOR) ? Role.EMULATOR : Role.ACCELERATOR;
      entrants.add(new Entrant(name, role, opening));
      machine.add(name + ": " + detail);
    }
    Benchmark comparison =
        new Benchmark(
            entrants, compute, seconds == null ? USUAL_SECONDS : seconds, BackendsCommand::now);
    for (int done = 0; done < Jobs.ALL.size(); done++) {
      console.progress().update("benchmark", done, Jobs.ALL.size());
      comparison.run(Jobs.ALL.get(done));
    }
    return BenchmarkReport.deliver(comparison, String.join("\n", machine), console);
  }

  private static long check(Backend backend, PrintWriter out) {
    List<Conformance.Outcome> outcomes = Conformance.run(backend);
    out.println();
    new Table(
            List.of("backend", "case", "status", "error", "tolerance", "seconds", "note"),
            () ->
                outcomes.stream()
                    .map(
                        one ->
                            List.of(
                                backend.name(),
                                one.name(),
                                one.status().name().toLowerCase(Locale.ROOT),
                                one.error(),
                                one.tolerance(),
                                one.seconds(),
                                one.note())))
        .print(out, Integer.MAX_VALUE);
    return outcomes.stream().filter(one -> one.status() == Conformance.Status.FAILED).count();
  }
}
