package comove.cli.internal.batch;

import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.internal.Units;
import comove.backend.internal.Workers;
import comove.model.internal.many.GatheredUnits;
import comove.model.internal.many.Gathering;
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
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs in waves: first those that read no other job's output, then those that read theirs.
 *
 * <p>Here, jobs pass through lanes, each with one thread and at most one of the GPUs named. Lanes
 * and jobs draw on the same workers, so a job borrows only the threads that no lane is using. A
 * wave's fits by EM go first, as a {@link Gathering}, so that a GPU gets them together.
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
      return runs.get(index).runOrMove(commands, folder, compute);
    }
  }

  private final Commands commands;
  private final List<Job> jobs;
  private final BatchFolder folder;
  private final Compute compute;
  private final int lanes;
  private final int most;
  private final Workers workers;
  private final Map<String, Job.Outcome> outcomes = new ConcurrentHashMap<>();

  /** With no more than {@code limit} jobs under way, unless that is null. */
  Batch(
      Commands commands,
      List<Job> jobs,
      BatchFolder folder,
      Compute compute,
      @Nullable Integer limit) {
    this.commands = commands;
    this.jobs = jobs;
    this.folder = folder;
    this.compute = compute;
    lanes = limit == null ? usualLanes(compute) : limit;
    most = limit == null ? Integer.MAX_VALUE : limit;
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
      List<JobRun> fits = due.stream().filter(run -> run.job().fitsByEm()).toList();
      List<JobRun> others = due.stream().filter(run -> !run.job().fitsByEm()).toList();
      if (compute.master().isPresent()) {
        runOnCluster(fits, others);
      } else {
        runHere(fits, others);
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

  private void runOnCluster(List<JobRun> fits, List<JobRun> others) {
    Wave first = new Wave(commands, folder, fits);
    record(fits, new GatheredUnits<>(first, fits.size(), Wave::run).map(compute, "batch"));
    Wave second = new Wave(commands, folder, others);
    record(others, Units.map(compute, "batch", second, others.size(), Wave::run));
  }

  private void record(List<JobRun> runs, List<Job.Outcome> results) {
    IntStream.range(0, runs.size())
        .forEach(index -> outcomes.put(runs.get(index).job().name(), results.get(index)));
  }

  private void runHere(List<JobRun> fits, List<JobRun> others) {
    Gathering.run(
        compute,
        new Gathering.Terms(lanes, most, fits.size()),
        fits.size(),
        (index, lane) -> runInLane(fits.get(index), lane));
    AtomicInteger next = new AtomicInteger();
    workers.forEach(
        Math.min(lanes, others.size()),
        lane -> {
          for (int index; (index = next.getAndIncrement()) < others.size(); ) {
            runInLane(others.get(index), lane);
          }
        });
  }

  private void runInLane(JobRun run, int lane) {
    outcomes.put(run.job().name(), run.run(commands, folder, lane(compute, lane)));
    compute.progress().update("batch", outcomes.size(), jobs.size());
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
