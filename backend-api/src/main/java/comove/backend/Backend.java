package comove.backend;

import java.util.Optional;

/**
 * A place to compute: primitives on matrices that live there. Every workload is written on them, so
 * {@link #name} and {@link #open} make a whole backend.
 *
 * <p>A backend is safe to share between threads. On one backend and processor type, results have
 * the same bits for any number of threads.
 */
public interface Backend extends AutoCloseable {
  /** The name that selects this backend. */
  String name();

  /** Opens a scope for matrices on this backend, for use by one thread at a time. */
  Scope open();

  /** The most host threads that work on this backend may use. */
  default int threads() {
    return 1;
  }

  /**
   * This backend's own implementation of a fused pass, if it has one. The caller names the pass by
   * its interface, and without an answer runs its own implementation.
   */
  default <T> Optional<T> extension(Class<T> type) {
    return Optional.empty();
  }

  /** Releases what the backend holds. One from {@link Selection} is shared, and stays open. */
  @Override
  default void close() {}
}
