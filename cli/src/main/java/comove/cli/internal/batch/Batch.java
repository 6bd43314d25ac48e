package comove.cli.internal.batch;

import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.internal.Units;
import comove.backend.internal.Workers;
import comove.panel.InputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Runs jobs in waves: first those that read no other job's output, then those that read theirs.
 *
 * <p>Here, jobs pass through lanes, each with one thread and at most one of the GPUs named. Lanes
 * and jobs draw on the same workers, so a job borrows only the threads that no lane is using.
 */
final class Batch {
  /** What every executor needs. */
  private record Wave(Commands commands, BatchFolder folder, List<JobRun> runs)
      implements Serializable {
    Job.Outcome run(int index, Compute compute) {
      try {
        folder.requireShared();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return runs.get(index).run(commands, folder, compute);
    }
  }

  private final Commands commands;
  private final List<Job> jobs;
  private final BatchFolder folder;
  private final Compute compute;
  private final int lanes;
  private final Workers workers;
  private final Map<String, Job.Outcome> outcomes = new ConcurrentHashMap<>();

  Batch(Commands commands, List<Job> jobs, BatchFolder folder, Compute compute, int lanes) {
    this.commands = commands;
    this.jobs = jobs;
    this.folder = folder;
    this.compute = compute;
    this.lanes = lanes;
    workers = Workers.of(compute);
  }

  /** The outcome of each job, in order. */
  List<Job.Outcome> run() {
    int[] depth = new int[jobs.size()];
    Map<Integer, List<Job>> waves = new TreeMap<>();
    for (int i = 0; i < depth.length; i++) {
      depth[i] = jobs.get(i).needs().stream().mapToInt(need -> depth[need] + 1).max().orElse(0);
      waves.computeIfAbsent(depth[i], key -> new ArrayList<>()).add(jobs.get(i));
    }
    for (List<Job> wave : waves.values()) {
      List<JobRun> due =
          workers.map(wave.size(), index -> due(wave.get(index))).stream()
              .flatMap(Optional::stream)
              .toList();
      if (compute.master().isPresent()) {
        runOnCluster(due);
      } else {
        runHere(due);
      }
    }
    return jobs.stream().map(this::outcome).toList();
  }

  private Job.Outcome outcome(Job job) {
    return Objects.requireNonNull(outcomes.get(job.name()));
  }

  /** The job's run, unless its outcome is known without one. */
  private Optional<JobRun> due(Job job) {
    try {
      if (job.refusal() != null) {
        throw new InputException(job.refusal());
      }
      for (int need : job.needs()) {
        if (outcome(jobs.get(need)).status() == Job.Status.FAILED) {
          throw new InputException("it needs " + jobs.get(need).name() + ", which failed");
        }
      }
      JobRun run = JobRun.of(job, compute.backend());
      Optional<Job.Outcome> earlier = folder.recall(job, run.fingerprint());
      if (earlier.isEmpty()) {
        return Optional.of(run);
      }
      outcomes.put(job.name(), earlier.get());
    } catch (IOException | InputException e) {
      outcomes.put(job.name(), JobRun.failed(e));
    }
    return Optional.empty();
  }

  private void runOnCluster(List<JobRun> due) {
    List<Job.Outcome> results =
        Units.map(compute, "batch", new Wave(commands, folder, due), due.size(), Wave::run);
    IntStream.range(0, due.size())
        .forEach(index -> outcomes.put(due.get(index).job().name(), results.get(index)));
  }

  private void runHere(List<JobRun> due) {
    AtomicInteger next = new AtomicInteger();
    workers.forEach(
        Math.min(lanes, due.size()),
        lane -> {
          Compute own = lane(compute, lane);
          for (int index; (index = next.getAndIncrement()) < due.size(); ) {
            JobRun run = due.get(index);
            outcomes.put(run.job().name(), run.run(commands, folder, own));
            compute.progress().update("batch", outcomes.size(), jobs.size());
          }
        });
  }

  /** The options of the jobs in one lane. */
  static Compute lane(Compute compute, int lane) {
    Compute.Builder builder = compute.toBuilder().progress(Progress.NONE);
    List<Integer> devices = compute.devices();
    return (devices.isEmpty() ? builder : builder.devices(devices.get(lane % devices.size())))
        .build();
  }

  /** How many jobs run at once by default: one for each GPU that is asked for, or each thread. */
  static int usualLanes(Compute compute) {
    return switch (compute.backend()) {
      case "cuda" -> Math.max(1, compute.devices().size());
      case "auto" -> compute.devices().isEmpty() ? compute.threads() : compute.devices().size();
      default -> compute.threads();
    };
  }
}
