package comove.model.internal.many;

import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.backend.internal.Workers;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs independent units of work, such as vintages or the jobs of a batch, so that their EM fits go
 * to a device together. On the processor each fit runs by itself, as outside a gathering, since
 * given panels share no tables.
 *
 * <p>A unit is ordinary code that calls an estimator. When EM has its starting values it {@link
 * #offer}s the fit, and the unit pauses. Once enough units are paused, or no more are left, their
 * fits run as one workload and the units go on. So an estimator that wraps EM, to choose its order
 * say, needs no second form. A fitter's results do not depend on a fit's company, and so a unit's
 * do not depend on the threads or on how the units are shared out.
 */
public final class Gathering {
  /** A fit with a larger workspace is no serial chain, and runs by itself. */
  static final long LARGEST_BYTES = 32L << 20;

  /** The units by whose fits the whole job is judged. */
  private static final int SAMPLE = 64;

  /** Paused units, if the fits run on devices. */
  private static final int FOR_DEVICES = 512;

  /** A paused unit holds about this multiple of its fit's workspace, as data in several forms. */
  private static final int HELD = 4;

  private static final ThreadLocal<Seat> SEAT = new ThreadLocal<>();

  /** One unit's work. */
  @FunctionalInterface
  public interface Unit {
    /** Does unit {@code index}, which starts in the lane of this number. */
    void run(int index, int lane);
  }

  /**
   * How units may be gathered.
   *
   * @param lanes the most that compute at one time, within the threads allowed
   * @param most the most that are under way at one time, computing or paused
   * @param whole the units of the whole job, of which these may be a part
   */
  public record Terms(int lanes, int most, int whole) {}

  /**
   * What became of a fit that was offered.
   *
   * @param fitted absent if no fitter took it, or if it failed; plain EM then runs it or says why
   */
  public record Answer(Optional<Fitted> fitted, Route route) {}

  /** A unit that has started, with the fit that it waits for. */
  private final class Seat {
    final int index;
    final Member member;
    @Nullable Request request;
    @Nullable Supplier<Answer> answer;

    Seat(int index, int lane) {
      this.index = index;
      member =
          new Member(
              () -> {
                SEAT.set(this);
                Workers.among(crowd, () -> unit.run(index, lane));
              });
    }

    Answer await(Request offered) {
      Request asked = dispatch.routed(offered);
      if (asked.route() != null && asked.route().fitter() == null) {
        return new Answer(Optional.empty(), asked.route());
      }
      request = asked;
      heldBytes.addAndGet(HELD * asked.cost().bytes());
      member.pause();
      return Objects.requireNonNull(answer).get();
    }
  }

  private final Unit unit;
  private final int count;
  private final Terms terms;
  private final Workers workers;
  private final Workers.Crowd crowd;
  private final Dispatch dispatch;

  /** The units that have started and not ended, or have failed. */
  private final Map<Integer, Seat> open = new ConcurrentSkipListMap<>();

  private final Queue<Seat> answered = new ConcurrentLinkedQueue<>();
  private final AtomicLong heldBytes = new AtomicLong();
  private volatile boolean failed;
  private int started;
  private int room = SAMPLE;

  private Gathering(Compute compute, Terms terms, int count, Unit unit) {
    this.unit = unit;
    this.count = count;
    this.terms = terms;
    workers = Workers.of(compute);
    int atOnce = Math.min(terms.lanes(), workers.threads());
    crowd = Workers.crowd().split(atOnce, terms.whole(), /* loop= */ false);
    dispatch = new Dispatch(compute, terms);
  }

  /** Runs units 0 to {@code count - 1}. A failure stops the rest, and the first is rethrown. */
  public static void run(Compute compute, Terms terms, int count, Unit unit) {
    Gathering gathering = new Gathering(compute, terms, count, unit);
    try {
      gathering.rounds();
    } finally {
      gathering.open.values().forEach(seat -> seat.member.cancel());
      gathering.open.values().forEach(seat -> seat.member.awaitEnd());
    }
  }

  /**
   * Whether this thread runs a unit whose fits may be for a device. Inside a parallel loop of the
   * unit's own it does not count, or a fit's route would depend on the thread that happened to take
   * it.
   */
  public static boolean present(Compute compute) {
    return SEAT.get() != null
        && !Workers.insideLoop()
        && Registry.installed().mayAccelerate(compute);
  }

  /**
   * Waits until a fit has run with others, if a gathering is {@link #present} and the fit is small.
   *
   * @param passes about how many iterations it will take
   * @param compute the unit's own options, which may name another backend than the gathering's
   */
  public static Optional<Answer> offer(FitProblem problem, int passes, Compute compute) {
    FitCost cost = FitCost.of(problem.shape(), problem.panel(), passes);
    return present(compute) && cost.bytes() <= LARGEST_BYTES
        ? Optional.of(SEAT.get().await(new Request(problem, cost, compute.backend(), null)))
        : Optional.empty();
  }

  private void rounds() {
    for (advance(); !open.isEmpty(); advance()) {
      if (room < FOR_DEVICES && dispatch.toDevices(requests(), started)) {
        room = FOR_DEVICES;
        advance();
      }
      List<Supplier<Answer>> answers = dispatch.answer(requests(), started);
      List<Seat> seats = new ArrayList<>(open.values());
      for (int n = 0; n < seats.size(); n++) {
        seats.get(n).answer = answers.get(n);
      }
      answered.addAll(seats);
      heldBytes.set(0);
    }
  }

  private List<Request> requests() {
    return open.values().stream().map(seat -> Objects.requireNonNull(seat.request)).toList();
  }

  /** Gives turns until every open unit waits for a fit and no other may start. */
  private void advance() {
    workers.forEach(
        terms.lanes(),
        lane -> {
          for (Seat seat; (seat = next(lane)) != null; ) {
            turn(seat);
          }
        });
    for (Seat seat : open.values()) {
      if (seat.member.failure() instanceof RuntimeException e) {
        throw e;
      }
      if (seat.member.failure() instanceof Error e) {
        throw e;
      }
    }
  }

  private void turn(Seat seat) {
    try {
      if (seat.member.resume()) {
        return;
      }
    } catch (CancellationException e) {
      synchronized (this) {
        failed = true;
        open.values().forEach(other -> other.member.cancel());
      }
      throw e;
    }
    if (seat.member.failure() == null) {
      open.remove(seat.index);
    } else {
      failed = true;
    }
  }

  private synchronized @Nullable Seat next(int lane) {
    Seat seat = failed ? null : answered.poll();
    boolean roomy =
        open.size() < Math.min(room, terms.most())
            && heldBytes.get() < Runtime.getRuntime().maxMemory() / 4;
    if (seat == null && !failed && started < count && roomy) {
      seat = new Seat(started++, lane);
      open.put(seat.index, seat);
    }
    return seat;
  }
}
