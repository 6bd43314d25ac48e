package comove.backend.internal;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;

/** The providers, and the backends that they have made, by name, threads and devices. */
public final class Registry {
  private final List<BackendProvider> providers = new ArrayList<>();
  // Keyed by lists: a record's generated hashCode costs tens of milliseconds on first use.
  private final Map<List<Object>, Backend> backends = new HashMap<>();
  private final Map<List<Object>, BackendUnavailableException> failures = new HashMap<>();

  private static final class Installed {
    static final Registry REGISTRY =
        new Registry(ServiceLoader.load(BackendProvider.class, Registry.class.getClassLoader()));
  }

  Registry(Iterable<BackendProvider> found) {
    found.forEach(providers::add);
    providers.sort(Comparator.comparingInt(provider -> -provider.rank()));
  }

  /** The registry of the providers on the class path. */
  public static Registry installed() {
    return Installed.REGISTRY;
  }

  /** The names of the backends, best first. */
  public List<String> names() {
    return providers.stream().map(BackendProvider::name).toList();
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
        backend = provider.create(new BackendProvider.Setup(threads, devices, () -> host(compute)));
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

  /** The best usable backend that computes on the host, whichever {@code compute} names. */
  public Backend host(Compute compute) {
    List<String> passed = new ArrayList<>();
    for (BackendProvider provider : providers) {
      if (!provider.accelerator()) {
        try {
          return backend(provider, compute);
        } catch (BackendUnavailableException e) {
          passed.add(notUsed(provider, e));
        }
      }
    }
    throw nothingUsable(passed);
  }

  /** The backend for a workload: the one named, or the best that accepts it. */
  public Selection select(Compute compute, Workload workload) {
    if (!compute.backend().equals("auto")) {
      Backend backend = admitted(provider(compute.backend()), compute, workload);
      return new Selection(backend, backend.name() + " was asked for");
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
        return new Selection(backend, String.join("; ", passed));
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
    String module = name.equals("cuda") ? "cuda-backend" : "cpu-backend";
    throw new BackendUnavailableException(
        name, "it is not installed", "put comove:" + module + " on the class path");
  }

  private static String notUsed(BackendProvider provider, BackendUnavailableException e) {
    return "not " + provider.name() + ": " + e.problem() + " (" + e.remedy() + ")";
  }

  private static BackendUnavailableException nothingUsable(List<String> passed) {
    passed.add(0, "no usable backend is installed");
    return new BackendUnavailableException(
        "auto", String.join("; ", passed), "put comove:cpu-backend on the class path");
  }
}
