package comove.spark.internal;

import comove.backend.Compute;
import comove.backend.internal.Registry;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked of every executor.
 *
 * @param inDriver whether the tasks run in the driver's own process, whose GPUs are the user's
 */
record Placement(String backend, List<Integer> devices, boolean inDriver) implements Serializable {
  /**
   * The options of one task. A cluster's GPU is used only if Spark assigns it or the user asks.
   *
   * @param assigned the numbers or UUIDs of the GPUs that Spark gave the task, or null
   */
  Compute compute(int cpus, @Nullable List<String> assigned) {
    return compute(cpus, assigned, Registry.installed()::deviceNumber);
  }

  /** The same, with this way to find a device by its UUID. */
  Compute compute(int cpus, @Nullable List<String> assigned, Function<String, OptionalInt> find) {
    Compute.Builder builder = Compute.builder().backend(backend).threads(Math.max(1, cpus));
    if (assigned != null && !assigned.isEmpty()) {
      boolean wanted =
          backend.equals("auto") || Registry.installed().acceleratorAskedFor(builder.build());
      // On a machine without devices the choice of backend says what is missing.
      return builder
          .devices(
              assigned.stream()
                  .flatMapToInt(
                      address ->
                          address.matches("\\d{1,9}")
                              ? IntStream.of(Integer.parseInt(address))
                              : wanted ? find.apply(address).stream() : IntStream.empty())
                  .distinct()
                  .toArray())
          .build();
    }
    if (backend.equals("auto") && devices.isEmpty() && !inDriver) {
      builder.backend(Registry.installed().host(builder.build()).name());
    }
    return builder.devices(devices.stream().mapToInt(Integer::intValue).toArray()).build();
  }
}
