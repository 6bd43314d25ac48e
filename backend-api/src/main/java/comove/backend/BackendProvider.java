package comove.backend;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Makes one kind of backend. List the class in {@code
 * META-INF/services/comove.backend.BackendProvider}, and put its jar on the class path.
 *
 * <p>Providers are found by {@link java.util.ServiceLoader} in every run, so constructing one must
 * load no library and touch no device.
 */
public interface BackendProvider {
  /** What a new backend is given. Immutable. */
  final class Setup {
    private final int threads;
    private final List<Integer> devices;
    private final Supplier<Backend> host;

    /** Comove makes these; a provider's own tests may too. */
    public Setup(int threads, List<Integer> devices, Supplier<Backend> host) {
      this.threads = threads;
      this.devices = List.copyOf(devices);
      this.host = host;
    }

    /** The most host threads to use. */
    public int threads() {
      return threads;
    }

    /** The devices asked of an accelerator; empty leaves the choice to the provider. */
    public List<Integer> devices() {
      return devices;
    }

    /** The best usable host backend but this one, for work that the new backend hands on. */
    public Supplier<Backend> host() {
      return host;
    }
  }

  /** The name that users choose it by: not {@code auto}, and no other provider's. */
  String name();

  /**
   * {@code auto} tries higher ranks first: ejml has 0, cpu 10 and cuda 20. The default is below
   * them all, so that installing a backend changes no result until it is named.
   */
  default int rank() {
    return -1;
  }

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
  default String describe(Backend backend) {
    return "threads: " + backend.threads();
  }
}
