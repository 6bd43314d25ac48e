package comove.cpu.internal;

import comove.backend.Backend;
import comove.backend.Scope;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.Optional;

/** A backend whose matrices are Java arrays. */
record HostBackend(String name, Kernels kernels, Routes routes, int threads) implements Backend {
  @Override
  public Scope open() {
    return new HostScope(kernels, new TiledProducts(routes, Workers.of(threads)), routes);
  }

  @Override
  public <T> Optional<T> extension(Class<T> type) {
    return type == Kernels.class ? Optional.of(type.cast(kernels)) : Optional.empty();
  }
}
