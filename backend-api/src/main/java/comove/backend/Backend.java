package comove.backend;

import comove.backend.internal.Registry;
import java.util.Optional;

/**
 * A place to compute: primitives on matrices that live there. Every workload runs on any backend,
 * so {@link #name} and {@link #open} make a whole one.
 *
 * <pre>{@code
 * try (Scope scope = Backend.of(Compute.auto()).open()) {
 *   Matrix a = scope.upload(new double[] {4, 2, 2, 10}, 2, 2);
 *   scope.cholesky(a);
 *   double[] factor = scope.download(a);
 * }
 * }</pre>
 *
 * <p>A backend lasts as long as the process and is safe to share between threads. On one backend
 * and processor type, results have the same bits for any number of threads.
 */
public interface Backend {
  /**
   * The backend that {@code compute} names or, under {@code auto}, the best on the host. Whether a
   * device pays depends on the size of the work, which {@link Selection} takes into account.
   *
   * @throws BackendUnavailableException if it cannot run
   */
  static Backend of(Compute compute) {
    Backend backend = Registry.installed().backend(compute);
    compute.onBackend().accept(backend.name());
    return backend;
  }

  /** The name of its provider, which selects this backend. */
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
}
