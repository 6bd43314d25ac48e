package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Workers;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Replicated;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.WeakHashMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Whole fits on one or more devices, each of which takes a new fit whenever it has a free place.
 */
final class CudaFitter implements Fitter {
  /** The most bytes of a fit, as {@link FitCost} counts them, that one block takes on. */
  private static final long MOST_BYTES = 32L << 20;

  private static final String TOO_LARGE = "it is too large for one block of a GPU's threads";

  /** A given fit has a double for each iteration that it may take. */
  private static final int MOST_ITERATIONS = 1 << 20;

  /** The class of a link has 15 bits, and a series has fewer classes than periods. */
  private static final int MOST_PERIODS = Short.MAX_VALUE;

  private static final String TASK = "fits";

  /** Takes a device's places, with their memory from an arena. */
  @FunctionalInterface
  private interface Opener {
    Places open(Device device, Arena arena, int wanted);
  }

  private final List<Device> devices;
  private final Backend host;

  /** The tables of the problems that have been accepted, until they are fitted or forgotten. */
  private final Map<FitProblem, FitTables> prepared =
      Collections.synchronizedMap(new WeakHashMap<>());

  CudaFitter(List<Device> devices, Backend host) {
    this.devices = devices;
    this.host = host;
  }

  @Override
  public Optional<String> decline(FitProblem problem) {
    return unsuited(problem)
        .or(
            () -> {
              FitTables fit = FitPacking.tables(host, problem, /* traced= */ true);
              prepared.put(problem, fit);
              return beyondLimits(fit, GivenPlaces.needs(List.of(fit)).doubles());
            });
  }

  @Override
  public Optional<String> decline(DrawnFits problem) {
    return unsuited(problem.original())
        .or(
            () -> {
              FitTables fit = FitPacking.tables(host, problem.original(), /* traced= */ false);
              return beyondLimits(fit, new DrawnPlaces.Plan(problem, fit, 0).leastDoubles());
            });
  }

  private static Optional<String> unsuited(FitProblem problem) {
    FactorPanel panel = problem.panel();
    for (int i = 0; i < panel.size(); i++) {
      if (!panel.measurement(i).fixed()) {
        return Optional.of("a series' weights change from period to period");
      }
      if (panel.measurement(i).kind() == Measurement.Kind.CORRELATED) {
        return Optional.of("its errors are correlated across series");
      }
    }
    if (problem.maxIterations() > MOST_ITERATIONS) {
      return Optional.of("it may take more than " + MOST_ITERATIONS + " iterations");
    }
    boolean large =
        panel.periods() > MOST_PERIODS
            || FitCost.of(problem.shape(), panel, 1).bytes() > MOST_BYTES;
    return large ? Optional.of(TOO_LARGE) : Optional.empty();
  }

  /** An iteration cannot be cut, and each device needs room for one place. */
  private Optional<String> beyondLimits(FitTables fit, long doubles) {
    if (!devices.stream().allMatch(device -> device.pace().allows(fit.seconds()))) {
      return Optional.of(TOO_LARGE);
    }
    return hasRoom(doubles)
        ? Optional.empty()
        : Optional.of(
            "it needs %d KiB of a device's memory, which are not free".formatted(doubles / 128));
  }

  private boolean hasRoom(long doubles) {
    return devices.stream().allMatch(device -> doubles * Double.BYTES <= device.availableBytes());
  }

  @Override
  public List<Fitted> fit(List<FitProblem> problems, Progress progress) {
    Fitted[] results = new Fitted[problems.size()];
    List<FitTables> fits = Workers.of(host).map(results.length, n -> tables(problems.get(n)));
    for (int next = 0; next < results.length; ) {
      int from = next;
      next = results.length;
      // A place holds the largest tables and the largest workspace, which may not be one fit's.
      while (next > from + 1 && !hasRoom(GivenPlaces.needs(fits.subList(from, next)).doubles())) {
        next = (from + next) / 2;
      }
      List<FitTables> batch = fits.subList(from, next);
      run(
          batch.size(),
          (device, arena, wanted) ->
              new GivenPlaces(device, arena, batch, wanted, (one, n) -> results[from + n] = one),
          done -> progress.update(TASK, from + (long) done, results.length));
    }
    return List.of(results);
  }

  private FitTables tables(FitProblem problem) {
    FitTables ready = prepared.remove(problem);
    return ready == null ? FitPacking.tables(host, problem, /* traced= */ true) : ready;
  }

  @Override
  public List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress) {
    Replicated[] results = new Replicated[count];
    DrawnPlaces.Plan plan =
        new DrawnPlaces.Plan(
            problem, FitPacking.tables(host, problem.original(), /* traced= */ false), first);
    run(
        count,
        (device, arena, wanted) -> plan.on(device, arena, wanted, (one, n) -> results[n] = one),
        done -> progress.update(TASK, done, count));
    return List.of(results);
  }

  /** Launches return at once, so one thread keeps every device busy. */
  private void run(int count, Opener opener, IntConsumer progress) {
    List<Arena> arenas = new ArrayList<>();
    try {
      List<Places> all = new ArrayList<>();
      for (Device device : devices.subList(0, Math.min(count, devices.size()))) {
        Arena arena = new Arena(device);
        arenas.add(arena);
        // No other thread may count on the same free memory.
        synchronized (device) {
          all.add(opener.open(device, arena, (count - 1) / devices.size() + 1));
        }
      }
      PrimitiveIterator.OfInt waiting = IntStream.range(0, count).iterator();
      for (int done = 0, turn = 0; done < count; turn = (turn + 1) % all.size()) {
        Workers.checkInterrupt();
        int delivered = all.get(turn).turn(waiting);
        if (delivered > 0) {
          done += delivered;
          progress.accept(done);
        }
      }
    } finally {
      arenas.forEach(Arena::close);
    }
  }
}
