package comove.cli.internal;

import comove.backend.Backend;
import comove.backend.BackendStatus;
import comove.backend.Compute;
import comove.backend.conformance.Conformance;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Subcommand;
import comove.cli.internal.console.Table;
import comove.cli.internal.options.ComputeOptions;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "List the compute backends, and why any cannot run here.",
    footer = {"", "Example:", "  comove backends --check --backend cuda"})
final class BackendsCommand implements Subcommand {
  @Option(
      names = "--check",
      description = "Run the conformance cases on each usable backend, or on the one named.")
  private boolean check;

  @Mixin private ComputeOptions computing = new ComputeOptions();

  @Override
  public int run(Console console) {
    Compute compute = computing.compute(console);
    List<BackendStatus> statuses = BackendStatus.list(compute);
    PrintWriter out = console.text();
    new Table(
            List.of("backend", "usable", "detail"),
            () ->
                statuses.stream()
                    .map(one -> List.of(one.name(), one.usable() ? "yes" : "no", one.detail())))
        .print(out, Integer.MAX_VALUE);
    if (!check) {
      return 0;
    }
    List<String> names =
        compute.backend().equals("auto")
            ? statuses.stream().filter(BackendStatus::usable).map(BackendStatus::name).toList()
            : List.of(compute.backend());
    long failures = 0;
    for (String name : names) {
      failures += check(Backend.of(compute.toBuilder().backend(name).build()), out);
    }
    return failures == 0 ? 0 : console.fail(Console.FAILED, failures + " conformance cases failed");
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
