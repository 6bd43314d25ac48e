package comove.cli.internal.backends;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Workload;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.Crossover;
import comove.backend.internal.Registry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs on several backends at growing sizes, and compares each backend's answers and times
 * with those of the first, which is the host's best.
 */
final class Benchmark {
  /** That of the agreement between backends. */
  static final double TOLERANCE = 1e-8;

  private static final int MOST_REPEATS = 6;

  /** A run that takes under this share of the best time so far shows that more may follow. */
  private static final double WARMING = 0.8;

  /** An accelerator may lose at small sizes and win at large ones, so it stays in for longer. */
  private static final int PATIENCE = 10;

  /** What a backend is, for the benchmark. */
  enum Role {
    HOST,
    ACCELERATOR,
    /** It is checked and never timed. */
    EMULATOR
  }

  /**
   * A backend that takes part.
   *
   * @param opening the seconds that it took to open
   */
  record Entrant(String name, Role role, double opening) {}

  /**
   * One job at one size on one backend. What was not measured is NaN.
   *
   * @param ratio how many times as fast as the first backend it was
   * @param error its largest difference from that backend, relative
   */
  record Row(
      String job,
      String size,
      String backend,
      double seconds,
      double ratio,
      double error,
      String note) {
    boolean disagrees() {
      return note.equals(DISAGREES);
    }
  }

  /** The crossover of the kind of workload that a job is mostly made of. */
  record Found(String job, Class<?> kind, Crossover crossover, String summary) {}

  private static final String DISAGREES = "DISAGREES";

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Run(double[] values, double seconds, @Nullable Workload largest) {}

  private final List<Entrant> entrants;
  private final Compute compute;
  private final double limit;
  private final DoubleSupplier clock;
  private final List<Row> rows = new ArrayList<>();
  private final Map<String, List<Found>> found = new LinkedHashMap<>();

  /**
   * Prepares to compare backends.
   *
   * @param limit a job stops growing once a run on the host takes so many seconds
   */
  Benchmark(List<Entrant> entrants, Compute compute, double limit, DoubleSupplier clock) {
    this.entrants = entrants;
    this.compute = compute.toBuilder().progress(Progress.NONE).build();
    this.limit = limit;
    this.clock = clock;
  }

  List<Row> rows() {
    return rows;
  }

  /** By accelerator. */
  Map<String, List<Found>> found() {
    return found;
  }

  void run(Job job) {
    Map<Entrant, Climb> climbs = new LinkedHashMap<>();
    entrants.forEach(entrant -> climbs.put(entrant, new Climb(entrant)));
    rung(job, job.trial(), /* trial= */ true, List.copyOf(climbs.values()));
    for (int size : job.sizes()) {
      List<Climb> left = climbs.values().stream().filter(climb -> climb.going).toList();
      boolean worthwhile = left.size() > 1 || (size == job.sizes().get(0) && !left.isEmpty());
      if (!worthwhile
          || !left.get(0).entrant.equals(entrants.get(0))
          || size * job.bytesEach() > Runtime.getRuntime().maxMemory() / 2) {
        break;
      }
      rung(job, size, /* trial= */ false, left);
    }
    climbs.values().forEach(climb -> climb.conclude(job));
  }

  private void rung(Job job, int size, boolean trial, List<Climb> climbs) {
    Function<Compute, double[]> work = job.maker().make(size, trial, on(entrants.get(0)));
    String label = size + " " + job.unit();
    Run reference = null;
    for (Climb climb : climbs) {
      Entrant entrant = climb.entrant;
      Run run;
      try {
        run = trial ? climb.start(work) : best(work, entrant);
      } catch (BackendUnavailableException e) {
        if (reference == null) {
          throw e;
        }
        climb.going = false;
        rows.add(
            new Row(
                job.name(),
                label,
                entrant.name(),
                Double.NaN,
                Double.NaN,
                Double.NaN,
                "skipped: " + e.problem()));
        continue;
      }
      reference = reference == null ? run : reference;
      double error = ConformanceCase.error(reference.values(), run.values());
      boolean emulated = entrant.role() == Role.EMULATOR;
      String note =
          !(error <= TOLERANCE) ? DISAGREES : emulated ? "an emulator: checked, not timed" : "";
      if (!trial) {
        double ratio = reference.seconds() / run.seconds();
        rows.add(new Row(job.name(), label, entrant.name(), run.seconds(), ratio, error, note));
        climb.add(label, reference, run);
      } else if (!note.isEmpty()) {
        rows.add(new Row(job.name(), label, entrant.name(), Double.NaN, Double.NaN, error, note));
      }
    }
  }

  private Compute on(Entrant entrant) {
    return compute.toBuilder().backend(entrant.name()).build();
  }

  /** The quickest of two runs or more: more while they are short, or Java is still warming up. */
  private Run best(Function<Compute, double[]> work, Entrant entrant) {
    Run best = once(work, entrant);
    double spent = best.seconds();
    boolean warming = true;
    for (int runs = 1; runs < MOST_REPEATS && (warming || spent < 2 * limit); runs++) {
      Run next = once(work, entrant);
      spent += next.seconds();
      warming = next.seconds() < WARMING * best.seconds();
      best = next.seconds() < best.seconds() ? next : best;
    }
    return best;
  }

  private Run once(Function<Compute, double[]> work, Entrant entrant) {
    AtomicReference<@Nullable Workload> largest = new AtomicReference<>();
    Registry.installed()
        .observe(
            next ->
                largest.updateAndGet(
                    seen -> seen != null && seen.flops() >= next.flops() ? seen : next));
    try {
      double before = clock.getAsDouble();
      double[] values = work.apply(on(entrant));
      return new Run(values, clock.getAsDouble() - before, largest.get());
    } finally {
      Registry.installed().observe(unused -> {});
    }
  }

  /** One backend's way up the sizes of one job. */
  private final class Climb {
    final Entrant entrant;
    boolean going;
    private final List<Crossover.Timing> timings = new ArrayList<>();
    private String winsFrom = "";
    private String largest = "";
    private double start;

    Climb(Entrant entrant) {
      this.entrant = entrant;
      going = entrant.role() != Role.EMULATOR;
    }

    /** The first run, which also loads and checks an accelerator's kernels. */
    Run start(Function<Compute, double[]> work) {
      Run first = once(work, entrant);
      if (entrant.role() == Role.ACCELERATOR) {
        start = entrant.opening() + Math.max(0, first.seconds() - once(work, entrant).seconds());
      }
      return first;
    }

    void add(String size, Run reference, Run run) {
      boolean accelerator = entrant.role() == Role.ACCELERATOR;
      going = run.seconds() < (accelerator ? PATIENCE : 1) * limit;
      Workload workload = run.largest();
      if (accelerator && workload != null) {
        // A workload's own count of bytes would keep the job's data alive.
        timings.add(
            new Crossover.Timing(workload.withBytes(() -> 0), reference.seconds(), run.seconds()));
        boolean won = run.seconds() < reference.seconds();
        winsFrom = !won ? "" : winsFrom.isEmpty() ? size : winsFrom;
        largest = size;
      }
    }

    void conclude(Job job) {
      if (timings.isEmpty()) {
        return;
      }
      Class<?> kind = timings.get(timings.size() - 1).workload().kind();
      timings.removeIf(timing -> timing.workload().kind() != kind);
      String summary = winsFrom.isEmpty() ? "slower at " + largest : "faster from " + winsFrom;
      List<Found> own = found.computeIfAbsent(entrant.name(), name -> new ArrayList<>());
      if (own.stream().noneMatch(one -> one.kind() == kind)) {
        Crossover.of(timings, start)
            .ifPresent(crossover -> own.add(new Found(job.name(), kind, crossover, summary)));
      }
    }
  }
}
