package comove.cli.internal.batch;

import comove.backend.Compute;
import comove.backend.internal.DeviceFailure;
import comove.backend.internal.Workers;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Flags;
import comove.model.internal.json.Json;
import comove.model.internal.saved.RunFolder;
import comove.panel.InputException;
import comove.report.internal.Provenance;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;

/**
 * A job that is due, here or on an executor.
 *
 * @param backend the one that the batch asked for, which an executor may narrow
 * @param fingerprint that of the job as the batch saw it when it found that the job was due
 */
record JobRun(Job job, String backend, String fingerprint) implements Serializable {
  /** Covers all that a result depends on: the release, the backend, the options and the inputs. */
  static JobRun of(Job job, String backend) throws IOException {
    List<String> parts =
        new ArrayList<>(List.of(Provenance.release(), backend, Digests.ofFiles(job.inputs())));
    parts.addAll(job.arguments());
    return new JobRun(job, backend, Digests.of(parts));
  }

  /** Runs the job and files its receipt. Only an interrupt is thrown; a failure is the outcome. */
  Job.Outcome run(Commands commands, BatchFolder folder, Compute compute) {
    return run(commands, folder, compute, fault -> {});
  }

  /** The same on an executor, where a GPU's fault is thrown, for Spark to try the job elsewhere. */
  Job.Outcome runOrMove(Commands commands, BatchFolder folder, Compute compute) {
    return run(
        commands,
        folder,
        compute,
        fault -> {
          if (fault instanceof DeviceFailure || !compute.devices().isEmpty()) {
            throw fault;
          }
        });
  }

  private Job.Outcome run(
      Commands commands, BatchFolder folder, Compute compute, Consumer<RuntimeException> onFault) {
    long start = System.nanoTime();
    try {
      folder.forget(job);
      Set<String> backends = new ConcurrentSkipListSet<>();
      int exit =
          execute(
              commands,
              folder.log(job),
              compute.toBuilder().onBackend(backends::add).build(),
              onFault);
      Workers.checkInterrupt();
      double seconds = (System.nanoTime() - start) / 1e9;
      List<String> log = Files.readAllLines(folder.log(job));
      if (exit != 0) {
        return Job.Outcome.failed(seconds, first(log, Console.FAILURE).orElse("exit " + exit));
      }
      Job.Outcome outcome =
          new Job.Outcome(
              Job.Status.DONE,
              logLikelihood(),
              seconds,
              String.join("+", backends),
              first(log, Console.WARNING).orElse(""));
      folder.remember(job, fingerprint, outcome);
      return outcome;
    } catch (IOException | InputException e) {
      Workers.checkInterrupt();
      return failed(e);
    }
  }

  /** The outcome of a job whose files the batch itself could not use. */
  static Job.Outcome failed(Exception cause) {
    String prefix = cause instanceof IOException ? "cannot read or write: " : "";
    return Job.Outcome.failed(Double.NaN, prefix + Flags.WORDING.message(cause));
  }

  private int execute(
      Commands commands, Path file, Compute compute, Consumer<RuntimeException> onFault)
      throws IOException {
    try (PrintStream log =
        new PrintStream(Files.newOutputStream(file), true, StandardCharsets.UTF_8)) {
      log.println("# process " + ProcessHandle.current().pid());
      log.println("# comove " + String.join(" ", job.arguments()));
      Console console =
          Console.of(InputStream.nullInputStream(), log, log, false, false).withDefaults(compute);
      if (!of(job, backend).fingerprint().equals(fingerprint)) {
        return console.fail(
            Console.FAILED, "its inputs changed after the batch began, or differ on this machine");
      }
      int exit;
      try {
        exit = commands.run(console, job.arguments());
      } catch (RuntimeException | StackOverflowError | AssertionError e) {
        e.printStackTrace(log);
        return console.fail(Console.FAILED, e + "; the trace is in " + file);
      }
      console.fault().ifPresent(onFault);
      return exit;
    }
  }

  private double logLikelihood() throws IOException {
    if (job.outputs().isEmpty() || !Files.exists(Path.of(job.outputs().get(0), RunFolder.MODEL))) {
      return Double.NaN;
    }
    try (InputStream in = Files.newInputStream(Path.of(job.outputs().get(0), RunFolder.MODEL))) {
      return Json.read(in).numberOrNaN("logLikelihood");
    }
  }

  private static Optional<String> first(List<String> log, String prefix) {
    return log.stream()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .findFirst();
  }
}
