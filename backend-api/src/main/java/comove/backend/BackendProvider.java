package comove.backend;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Makes one kind of backend. Providers are found by {@link java.util.ServiceLoader} in every run,
 * so constructing one must load no library and touch no device.
 */
public interface BackendProvider {
  /**
   * What a new backend is given.
   *
   * @param threads the most host threads to use
   * @param devices the devices asked for; empty leaves the choice to the provider
   * @param host the best usable host backend, for an accelerator's kernels and self-check
   */
  record Setup(int threads, List<Integer> devices, Supplier<Backend> host) {}

  String name();

  /** {@code auto} tries higher ranks first: ejml has 0 and cpu has 10. */
  int rank();

  /** Whether the backend computes on devices, and not on the host. */
  default boolean accelerator() {
    return false;
  }

  /**
   * Why {@code auto} should pass this backend over, if it should. It is asked before {@link
   * #create} and must be cheap. It is not asked when the user names the backend.
   */
  default Optional<String> decline(Workload workload) {
    return Optional.empty();
  }

  /**
   * Probes the machine and makes the backend. The outcome, good or bad, is kept for the process.
   *
   * @throws BackendUnavailableException if it cannot run here
   */
  Backend create(Setup setup);

  /**
   * Checks that a backend made by this provider has room for the workload.
   *
   * @throws BackendUnavailableException if it has not
   */
  default void admit(Backend backend, Workload workload) {}

  /** One line on what a backend made by this provider runs on. */
  String describe(Backend backend);
}
