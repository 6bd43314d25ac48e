package comove.backend;

import comove.backend.internal.Registry;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where and how to compute. It is an immutable set of options and holds no resources.
 *
 * <pre>{@code
 * Compute compute = Compute.builder().backend("cpu").threads(4).build();
 * }</pre>
 */
public final class Compute {
  private static final String MASTERS =
      "local(\\[(\\*|[1-9]\\d*)(,\\d+)?])?|local-cluster\\[\\d+,\\d+,\\d+]|yarn|k8s://.+"
          + "|spark://[^,/]+:\\d{1,5}(,[^,/]+:\\d{1,5})*";
  private static final int ALL_PROCESSORS = 0;
  private static final Compute AUTO = builder().build();

  private final String backend;
  private final int threads;
  private final List<Integer> devices;
  private final Progress progress;
  private final @Nullable String master;
  private final Consumer<String> onBackend;

  private Compute(Builder builder) {
    backend = builder.backend;
    threads = builder.threads;
    devices = builder.devices;
    progress = builder.progress;
    master = builder.master;
    onBackend = builder.onBackend;
  }

  /** The best backend for each problem, on all processors, with no progress reports. */
  public static Compute auto() {
    return AUTO;
  }

  /** A builder that starts from {@link #auto()}. */
  public static Builder builder() {
    return new Builder();
  }

  /** A builder that starts from these options. */
  public Builder toBuilder() {
    Builder builder = new Builder();
    builder.backend = backend;
    builder.threads = threads;
    builder.devices = devices;
    builder.progress = progress;
    builder.master = master;
    builder.onBackend = onBackend;
    return builder;
  }

  /** The name of the backend that was asked for, or {@code "auto"}. */
  public String backend() {
    return backend;
  }

  /** The most host threads to use. */
  public int threads() {
    return threads == ALL_PROCESSORS ? Runtime.getRuntime().availableProcessors() : threads;
  }

  /** The numbers of the GPUs that may be used; empty leaves the choice to the backend. */
  public List<Integer> devices() {
    return devices;
  }

  /** The listener for long computations. */
  public Progress progress() {
    return progress;
  }

  /** The listener for the choice of backend. */
  public Consumer<String> onBackend() {
    return onBackend;
  }

  /** The address of the Spark cluster for independent units of work; empty if they run here. */
  public Optional<String> master() {
    return Optional.ofNullable(master);
  }

  @Override
  public String toString() {
    return "Compute[backend=%s, threads=%s, devices=%s%s]"
        .formatted(backend, threads(), devices, master == null ? "" : ", master=" + master);
  }

  /** Collects the options. A bad value is an {@link IllegalArgumentException} at once. */
  public static final class Builder {
    private String backend = "auto";
    private int threads = ALL_PROCESSORS;
    private List<Integer> devices = List.of();
    private Progress progress = Progress.NONE;
    private @Nullable String master;
    private Consumer<String> onBackend = name -> {};

    private Builder() {}

    /**
     * Chooses {@code auto} (the default) or any installed backend: see {@link BackendStatus#list}.
     * If a backend that is named here cannot run, or is one of Comove's whose jar is absent, the
     * computation throws {@link BackendUnavailableException}.
     */
    public Builder backend(String name) {
      Registry.installed().requireKnown(name);
      backend = name;
      return this;
    }

    /** Limits the host threads; the default is one a processor. Results do not depend on it. */
    public Builder threads(int count) {
      if (count < 1) {
        throw new IllegalArgumentException("threads must be at least 1, not " + count);
      }
      threads = count;
      return this;
    }

    /** Names the GPUs that may be used, counted from 0. Host backends ignore it. */
    public Builder devices(int... numbers) {
      List<Integer> list = Arrays.stream(numbers).boxed().toList();
      if (list.stream().filter(number -> number >= 0).distinct().count() < list.size()) {
        throw new IllegalArgumentException(
            "devices must be different numbers from 0 upwards, not " + list);
      }
      devices = list;
      return this;
    }

    /** Sets the listener for long computations. */
    public Builder progress(Progress listener) {
      progress = Objects.requireNonNull(listener, "progress");
      return this;
    }

    /**
     * Sets a listener that hears, on any thread, the name of each backend chosen in this process.
     */
    public Builder onBackend(Consumer<String> listener) {
      onBackend = Objects.requireNonNull(listener, "onBackend");
      return this;
    }

    /**
     * Sends ranges of replications, vintages and chains to an Apache Spark cluster, such as {@code
     * spark://host:7077}, or with null keeps them here. It needs {@code comove:spark} and Spark on
     * the class path. On the same backend, results do not depend on it.
     */
    public Builder master(@Nullable String url) {
      if (url != null && !url.matches(MASTERS)) {
        throw new IllegalArgumentException(
            "\""
                + url
                + "\" is not a Spark master; use spark://HOST:PORT, yarn, k8s://URL or local[N]");
      }
      master = url;
      return this;
    }

    /** The options as they stand. */
    public Compute build() {
      return new Compute(this);
    }
  }
}
