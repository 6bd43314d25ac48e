package comove.backend.internal;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The providers, and the backends that they have made, by name, threads and devices. */
public final class Registry {
  /** A backend, and one line on why it was taken. */
  public record Choice(Backend backend, String reason) {}

  private static final String AUTO = "auto";

  /** For the remedy when one of Comove's own backends is named but not installed. */
  private static final Map<String, String> OWN_JARS =
      Map.of(
          "cuda", "comove:cuda-backend", "cpu", "comove:cpu-backend", "ejml", "comove:cpu-backend");

  private static @Nullable Registry installed;

  private final List<BackendProvider> providers = new ArrayList<>();
  // Keyed by lists: a record's generated hashCode costs tens of milliseconds on first use.
  private final Map<List<Object>, Backend> backends = new HashMap<>();
  private final Map<List<Object>, BackendUnavailableException> failures = new HashMap<>();
  private volatile Consumer<Workload> observer = unused -> {};

  Registry(Iterable<BackendProvider> found) {
    try {
      found.forEach(providers::add);
    } catch (ServiceConfigurationError | LinkageError e) {
      String problem = "a provider did not load (" + e.getMessage() + ")";
      throw new BackendUnavailableException(AUTO, problem, "rebuild or remove its jar", e);
    }
    Map<String, String> owners = new HashMap<>(Map.of(AUTO, "the automatic choice"));
    for (BackendProvider provider : providers) {
      String type = provider.getClass().getName();
      String owner = owners.put(provider.name(), type);
      if (owner != null) {
        throw new BackendUnavailableException(
            provider.name(), owner + " and " + type + " have one name", "rename or remove one");
      }
    }
    providers.sort(Comparator.comparingInt(BackendProvider::rank).reversed());
  }

  /** The registry of the providers on the class path or the module path. */
  public static synchronized Registry installed() {
    if (installed == null) {
      installed =
          new Registry(ServiceLoader.load(BackendProvider.class, Registry.class.getClassLoader()));
    }
    return installed;
  }

  /** The names of the backends, best first. */
  public List<String> names() {
    return providers.stream().map(BackendProvider::name).toList();
  }

  /** What a user may ask for: {@code auto}, then the names. */
  public List<String> choices() {
    List<String> choices = new ArrayList<>(names());
    choices.add(0, AUTO);
    return choices;
  }

  /** Refuses a name that is no choice, unless one of Comove's own jars would install it. */
  public void requireKnown(String name) {
    if (!OWN_JARS.containsKey(name) && !choices().contains(name)) {
      throw new IllegalArgumentException(
          "there is no backend \"" + name + "\"; choose from " + String.join(", ", choices()));
    }
  }

  /** The backend that {@code compute} names, or under {@code auto} the host's. */
  public Backend backend(Compute compute) {
    return compute.backend().equals(AUTO) ? host(compute) : backend(compute.backend(), compute);
  }

  /** The named backend, or a {@link BackendUnavailableException}. */
  public Backend backend(String name, Compute compute) {
    return backend(provider(name), compute);
  }

  private synchronized Backend backend(BackendProvider provider, Compute compute) {
    List<Integer> devices = provider.accelerator() ? compute.devices() : List.of();
    int threads = compute.threads();
    List<Object> key = List.of(provider.name(), threads, devices);
    BackendUnavailableException failure = failures.get(key);
    if (failure != null) {
      throw new BackendUnavailableException(
          provider.name(), failure.problem(), failure.remedy(), failure);
    }
    Backend backend = backends.get(key);
    if (backend == null) {
      try {
        backend =
            provider.create(
                new BackendProvider.Setup(threads, devices, () -> host(compute, provider)));
      } catch (BackendUnavailableException e) {
        failures.put(key, e);
        throw e;
      }
      backends.put(key, backend);
    }
    return backend;
  }

  /** What the named backend runs on, or a {@link BackendUnavailableException}. */
  public String describe(String name, Compute compute) {
    return provider(name).describe(backend(name, compute));
  }

  /**
   * The number of the device that has this name, such as a UUID; empty on a machine without any.
   *
   * @throws BackendUnavailableException if it has some, but not this one
   */
  public OptionalInt deviceNumber(String name) {
    for (BackendProvider provider : providers) {
      if (provider instanceof DeviceProvider named && named.anyDevice()) {
        return OptionalInt.of(named.deviceNumber(name));
      }
    }
    return OptionalInt.empty();
  }

  /** False if work with these options is sure to run on the processor. */
  public boolean mayAccelerate(Compute compute) {
    if (!compute.backend().equals("auto")) {
      return acceleratorAskedFor(compute);
    }
    return providers.stream()
        .filter(BackendProvider::accelerator)
        .anyMatch(one -> !(one instanceof DeviceProvider devices) || devices.driverInSight());
  }

  /** Whether the options name an accelerator, or name devices for {@code auto}. */
  public boolean acceleratorAskedFor(Compute compute) {
    return compute.backend().equals("auto")
        ? !compute.devices().isEmpty()
        : providers.stream()
            .anyMatch(one -> one.accelerator() && one.name().equals(compute.backend()));
  }

  /** The best usable backend that computes on the host, whichever {@code compute} names. */
  public Backend host(Compute compute) {
    return host(compute, null);
  }

  private Backend host(Compute compute, @Nullable BackendProvider asking) {
    List<String> passed = new ArrayList<>();
    for (BackendProvider provider : providers) {
      if (!provider.accelerator() && !provider.equals(asking)) {
        try {
          return backend(provider, compute);
        } catch (BackendUnavailableException e) {
          passed.add(notUsed(provider, e));
        }
      }
    }
    throw nothingUsable(passed);
  }

  /** Whether the named backend computes on devices. */
  public boolean accelerator(String name) {
    return provider(name).accelerator();
  }

  /** Shows every later workload to an observer, in place of the last. It may be on any thread. */
  public void observe(Consumer<Workload> next) {
    observer = next;
  }

  /** The backend for a workload: the one named, or the best that accepts it. */
  public Choice select(Compute compute, Workload workload) {
    observer.accept(workload);
    if (!compute.backend().equals(AUTO)) {
      Backend backend = admitted(provider(compute.backend()), compute, workload);
      return new Choice(backend, backend.name() + " was asked for");
    }
    List<String> passed = new ArrayList<>();
    for (BackendProvider provider : providers) {
      Optional<String> declined = provider.decline(workload);
      if (declined.isPresent()) {
        passed.add("not " + provider.name() + ": " + declined.get());
        continue;
      }
      try {
        Backend backend = admitted(provider, compute, workload);
        passed.add(0, backend.name() + " is the best backend for this work here");
        return new Choice(backend, String.join("; ", passed));
      } catch (BackendUnavailableException e) {
        passed.add(notUsed(provider, e));
      }
    }
    throw nothingUsable(passed);
  }

  private Backend admitted(BackendProvider provider, Compute compute, Workload workload) {
    Backend backend = backend(provider, compute);
    provider.admit(backend, workload);
    return backend;
  }

  private BackendProvider provider(String name) {
    for (BackendProvider provider : providers) {
      if (provider.name().equals(name)) {
        return provider;
      }
    }
    throw new BackendUnavailableException(
        name,
        "it is not installed",
        "put " + OWN_JARS.getOrDefault(name, "its jar") + " on the class path");
  }

  private static String notUsed(BackendProvider provider, BackendUnavailableException e) {
    return "not " + provider.name() + ": " + e.problem() + " (" + e.remedy() + ")";
  }

  private static BackendUnavailableException nothingUsable(List<String> passed) {
    passed.add(0, "no usable backend is installed");
    return new BackendUnavailableException(
        AUTO, String.join("; ", passed), "put comove:cpu-backend on the class path");
  }
}
