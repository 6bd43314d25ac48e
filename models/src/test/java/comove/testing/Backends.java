package comove.testing;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Registry;

/** Backends for tests that drive a workload themselves. */
public final class Backends {
  private Backends() {}

  public static Backend named(String name) {
    return Registry.installed().backend(name, Compute.auto());
  }
}
