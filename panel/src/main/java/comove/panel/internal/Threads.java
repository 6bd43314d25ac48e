package comove.panel.internal;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Shares the passes over a large table or panel among at most so many threads. */
public record Threads(int count) {
  public static final Threads ONE = new Threads(1);

  /** The series in one unit of work; a panel with no more is done by the caller alone. */
  private static final int SERIES = 1024;

  /** As many as there are processors. */
  public static Threads all() {
    return new Threads(Runtime.getRuntime().availableProcessors());
  }

  /** Runs units 0 to {@code units - 1}. If some fail, the lowest one's failure is thrown. */
  public void forEach(int units, IntConsumer unit) {
    Thread caller = Thread.currentThread();
    AtomicInteger next = new AtomicInteger();
    Throwable[] failures = new Throwable[units];
    Runnable drain =
        () -> {
          for (int at; !caller.isInterrupted() && (at = next.getAndIncrement()) < units; ) {
            try {
              unit.accept(at);
            } catch (RuntimeException | Error e) {
              failures[at] = e;
              next.set(units);
            }
          }
        };
    if (Math.min(count, units) > 1) {
      IntStream.range(0, Math.min(count, units)).parallel().forEach(thread -> drain.run());
    } else {
      drain.run();
    }
    Source.checkInterrupt();
    for (Throwable failure : failures) {
      rethrow(failure);
    }
  }

  /**
   * The result of one long job, which runs beside the caller's own if there is a thread for it.
   * That thread then turns to the caller's loops. The caller's failure comes first.
   */
  public <T> T beside(Supplier<T> other, Runnable own) {
    FutureTask<T> task = new FutureTask<>(other::get);
    if (count > 1) {
      ForkJoinPool.commonPool().execute(task);
    }
    try {
      own.run();
      // Does nothing if another thread has taken it.
      task.run();
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    } catch (ExecutionException e) {
      rethrow(e.getCause());
      throw new IllegalStateException(e);
    } finally {
      task.cancel(false);
    }
  }

  private static void rethrow(@Nullable Throwable failure) {
    if (failure instanceof RuntimeException e) {
      throw e;
    }
    if (failure instanceof Error e) {
      throw e;
    }
  }

  /** The series that pass a test, in order. */
  public int[] select(int series, IntPredicate test) {
    boolean[] passed = new boolean[series];
    forEachSeries(series, i -> passed[i] = test.test(i));
    return IntStream.range(0, series).filter(i -> passed[i]).toArray();
  }

  /** As {@link #forEach} for work as small as one series, which is handed out in blocks. */
  public void forEachSeries(int series, IntConsumer one) {
    forEach(
        (series + SERIES - 1) / SERIES,
        block -> {
          for (int i = block * SERIES; i < Math.min(series, (block + 1) * SERIES); i++) {
            one.accept(i);
          }
        });
  }
}
