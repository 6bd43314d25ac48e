package comove.cuda.internal;

import comove.statespace.internal.fits.Ending;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jcuda.driver.CUdeviceptr;
import org.jspecify.annotations.Nullable;

/**
 * The fits that one device has in hand, each in a place of its own, and the rounds that fits.cu
 * describes. A round takes at most three launches, however many places there are.
 */
abstract class Places {
  static final String FILE = "fits.cu";

  /** The kernels' {@code kFitThreads}. */
  static final int THREADS = 64;

  private static final Kernel ADVANCE = new Kernel(FILE, "advanceFits");

  /**
   * Six blocks run at once on a multiprocessor. With twice as many places, the device itself puts
   * another fit where one has ended, without waiting for the round's end.
   */
  private static final int PLACES_PER_MULTIPROCESSOR = 12;

  /** The doubles of shared memory with which six blocks fit on a data-centre multiprocessor. */
  private static final int MOST_SHARED = 26 * 128;

  /** Longer rounds would only wait for their slowest fits. */
  private static final int MOST_ITERATIONS = 32;

  /** The kernels' {@code Ending}. */
  private static final List<Ending> ENDINGS =
      List.of(Ending.CONVERGED, Ending.STOPPED, Ending.FAILED);

  private static final int RUNNING = -1;

  /** A fit in a place, by its number in the call. */
  record Job(int place, int number) {}

  record Ended(Job job, Ending ending, int iterations) {}

  /**
   * What one place needs.
   *
   * @param tables its own ints, or 0 if all places share them
   * @param numbers its own doubles, likewise
   * @param work its workspace, with the bootstrap's from {@code drawn} on
   * @param result the doubles of its result, if that is not read from the workspace
   */
  record Needs(int tables, int numbers, int work, int drawn, int result) {
    long doubles() {
      // A flag and a job take two ints each.
      return (tables + 1L) / 2 + numbers + work + result + 2;
    }
  }

  final Device device;
  final int count;
  final Needs needs;
  final CUdeviceptr work;
  final CUdeviceptr flags;

  private final CUdeviceptr jobList;
  private final int shared;
  private final double seconds;
  private final @Nullable Job[] jobs;
  private final int[] seen;
  private Device.@Nullable Arrival arrival;
  private List<Runnable> deliveries = new ArrayList<>();

  /**
   * Takes as many places as keep the device busy and fit in half its free memory. The caller holds
   * the device's lock until it has taken all its memory.
   *
   * @param wanted the most places that are of any use
   */
  Places(Device device, Arena arena, List<FitTables> fits, Needs needs, int wanted) {
    this.device = device;
    this.needs = needs;
    int room = Math.min(MOST_SHARED, device.sharedBytes() / Double.BYTES) - THREADS;
    shared = fits.stream().mapToInt(fit -> fit.workspace().hotLength(room)).max().orElse(0);
    seconds = fits.stream().mapToDouble(FitTables::seconds).max().orElse(0);
    int most = Math.min(wanted, PLACES_PER_MULTIPROCESSOR * device.multiprocessors());
    count = device.fitting(needs.doubles(), device.pace().blocks(seconds, most));
    work = arena.doubles((long) count * needs.work);
    flags = arena.ints(2L * count);
    jobList = arena.ints(2L * count);
    jobs = new Job[count];
    seen = new int[2 * count];
    device.zero(flags, 2L * count * Integer.BYTES);
  }

  abstract CUdeviceptr tables();

  abstract CUdeviceptr numbers();

  /** Queues the start of some fits. */
  abstract void start(List<Job> started);

  /** Queues the results of some fits, and returns what unpacks each once they have arrived. */
  abstract List<Runnable> collect(List<Ended> ended);

  /** Queues a kernel, which takes the arrays of all places, then the arguments. */
  final void launch(Kernel kernel, int blocks, Stream<?> arguments) {
    int[] places = {needs.tables, needs.numbers, needs.work, needs.drawn, shared};
    Stream<Object> first = Stream.of(places, tables(), numbers(), work);
    device.launch(
        kernel, blocks, THREADS, THREADS + shared, Stream.concat(first, arguments).toArray());
  }

  /** Uploads some jobs for the next launch, with their numbers counted from {@code first}. */
  final CUdeviceptr list(List<Job> some, int first) {
    int[] values =
        some.stream().flatMapToInt(job -> IntStream.of(job.place, first + job.number)).toArray();
    device.upload(IntBuffer.wrap(values), jobList);
    return jobList;
  }

  /**
   * Waits for the last round, and queues the next with new fits in the places that came free.
   *
   * @param waiting the numbers of the fits that no device has started
   * @return the number of results that it delivered
   */
  final int turn(PrimitiveIterator.OfInt waiting) {
    if (arrival != null) {
      arrival.await();
    }
    List<Runnable> arrived = deliveries;
    List<Ended> ended = new ArrayList<>();
    List<Job> started = new ArrayList<>();
    int running = 0;
    for (int place = 0; place < count; place++) {
      Job job = jobs[place];
      if (job != null && seen[2 * place] != RUNNING) {
        ended.add(new Ended(job, ENDINGS.get(seen[2 * place]), seen[2 * place + 1]));
        job = null;
      }
      if (job == null && waiting.hasNext()) {
        job = new Job(place, waiting.nextInt());
        started.add(job);
      }
      jobs[place] = job;
      running += job == null ? 0 : 1;
    }
    deliveries = ended.isEmpty() ? List.of() : collect(ended);
    if (!started.isEmpty()) {
      start(started);
    }
    if (running > 0) {
      launch(
          ADVANCE, count, Stream.of(flags, device.pace().steps(seconds, running, MOST_ITERATIONS)));
    }
    arrival = running > 0 || !ended.isEmpty() ? device.fetch(flags, seen) : null;
    // The device is at work again while the host unpacks.
    arrived.forEach(Runnable::run);
    return arrived.size();
  }
}
