package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.Scope;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.backend.internal.bootstrap.Replicator;
import comove.statespace.internal.PanelWorkspace;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesRegressions;
import comove.statespace.internal.band.BandSolver;
import comove.statespace.internal.fits.Fitter;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Computes on the first of its devices, and spreads replications and fits over all of them. */
final class CudaBackend implements Backend, AutoCloseable {
  private final List<Device> devices;
  private final Backend host;
  private final int threads;
  private final Map<Class<?>, Object> extensions;
  private final Set<Class<?>> checked = new HashSet<>();

  /** Takes over the devices. The host backend lends its kernels and checks the devices' answers. */
  CudaBackend(List<Device> devices, Backend host, int threads) {
    this.devices = List.copyOf(devices);
    this.host = host;
    this.threads = threads;
    Device first = devices.get(0);
    ResidentPanel.Factory panels = group -> new CudaPanel(first, group, PanelWorkspace.MOST_CELLS);
    extensions =
        Map.of(
            ResidentPanel.Factory.class,
            panels,
            SeriesRegressions.class,
            new CudaRegressions(first, Kernels.of(host)),
            BandSolver.class,
            new CudaBandSolver(first, BandSolver.of(host)),
            Replicator.class,
            new CudaReplicator(this.devices, Workers.of(threads)),
            Fitter.class,
            new CudaFitter(this.devices, host));
  }

  List<Device> devices() {
    return devices;
  }

  /** Replications and whole fits are spread over all devices, and the rest runs on the first. */
  List<Device> devicesFor(Class<?> kind) {
    return kind == Replicator.class || kind == Fitter.class ? devices : devices.subList(0, 1);
  }

  /** Compiles the kernels of a workload and checks them, once, on each device that will run it. */
  synchronized void check(Class<?> kind) {
    if (!checked.contains(kind)) {
      for (Device device : devicesFor(kind)) {
        SelfCheck.workload(kind, new CudaBackend(List.of(device), host, threads), host);
      }
      checked.add(kind);
    }
  }

  @Override
  public String name() {
    return CudaProvider.NAME;
  }

  @Override
  public Scope open() {
    return new CudaScope(devices.get(0));
  }

  @Override
  public int threads() {
    return threads;
  }

  @Override
  public <T> Optional<T> extension(Class<T> type) {
    return type == Kernels.class
        ? host.extension(type)
        : Optional.ofNullable(extensions.get(type)).map(type::cast);
  }

  @Override
  public void close() {
    CudaFailure failure = new CudaFailure("the cuda backend did not close cleanly");
    close(devices, failure);
    if (failure.getSuppressed().length > 0) {
      throw failure;
    }
  }

  /** Closes every device, and adds whatever goes wrong to {@code failure}. */
  static void close(List<Device> devices, RuntimeException failure) {
    for (Device device : devices) {
      device.close(failure);
    }
  }
}
