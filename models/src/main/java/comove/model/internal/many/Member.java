package comove.model.internal.many;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * A unit of work that can pause: a coroutine on a thread of its own. It runs only while the thread
 * that gave it a turn waits, so it takes nothing from the allowance of threads.
 */
final class Member {
  private final Semaphore go = new Semaphore(0);
  private final Semaphore back = new Semaphore(0);
  private final Thread thread;
  private volatile boolean cancelled;
  private volatile boolean ended;
  private volatile @Nullable Throwable failure;

  Member(Runnable work) {
    thread =
        new Thread(
            () -> {
              try {
                awaitTurn();
                work.run();
              } catch (RuntimeException | Error e) {
                failure = e;
              } finally {
                ended = true;
                back.release();
              }
            },
            "comove-member");
    thread.setDaemon(true);
    thread.start();
  }

  /** Runs the work until it pauses or ends, and returns whether it paused. */
  boolean resume() {
    go.release();
    try {
      back.acquire();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    }
    return !ended;
  }

  /** On the member's own thread: waits for the next turn. */
  void pause() {
    back.release();
    awaitTurn();
  }

  private void awaitTurn() {
    go.acquireUninterruptibly();
    if (cancelled) {
      go.release();
      throw new CancellationException("interrupted");
    }
  }

  /** What the work threw, if it has. */
  @Nullable Throwable failure() {
    return failure;
  }

  /** Tells the work to stop, whether it is running or paused. */
  void cancel() {
    cancelled = true;
    thread.interrupt();
    go.release();
  }

  /** Waits until work that was cancelled has ended. */
  void awaitEnd() {
    while (!ended) {
      back.acquireUninterruptibly();
    }
  }
}
