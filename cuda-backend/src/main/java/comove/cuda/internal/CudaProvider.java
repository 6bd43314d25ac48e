package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.Workload;
import comove.backend.internal.DeviceProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Offers the {@code cuda} backend. It touches no JCuda class until a driver has been found. */
public final class CudaProvider implements BackendProvider, DeviceProvider {
  static final String NAME = "cuda";
  static final String CHECK_INSTALLATION =
      "check the device and the CUDA 12 libraries (see docs/gpu.md), or use the cpu backend";

  static BackendUnavailableException unavailable(String problem, String remedy) {
    return new BackendUnavailableException(NAME, problem, remedy);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public int rank() {
    return 20;
  }

  @Override
  public boolean accelerator() {
    return true;
  }

  @Override
  public Optional<String> decline(Workload workload) {
    return Thresholds.tooSmall(workload);
  }

  /** Opens the devices asked for or, if none was, the first that passes its self-check. */
  @Override
  public Backend create(Setup setup) {
    try {
      int count = Installation.devices();
      for (int number : setup.devices()) {
        if (number >= count) {
          throw unavailable("there is no device " + number, "choose from 0 to " + (count - 1));
        }
      }
      return setup.devices().isEmpty() ? firstUsable(count, setup) : open(setup.devices(), setup);
    } catch (CudaFailure | LinkageError e) {
      throw broken(e);
    }
  }

  private static Backend firstUsable(int count, Setup setup) {
    List<String> problems = new ArrayList<>();
    for (int number = 0; ; number++) {
      try {
        return open(List.of(number), setup);
      } catch (BackendUnavailableException e) {
        problems.add(e.problem());
        if (number == count - 1) {
          throw new BackendUnavailableException(NAME, String.join("; ", problems), e.remedy(), e);
        }
      }
    }
  }

  private static Backend open(List<Integer> numbers, Setup setup) {
    Backend host = setup.host().get();
    List<Device> devices = new ArrayList<>();
    try {
      for (int number : numbers) {
        Device device = new Device(number);
        devices.add(device);
        SelfCheck.primitives(new CudaBackend(List.of(device), host, setup.threads()), host);
      }
      return new CudaBackend(devices, host, setup.threads());
    } catch (RuntimeException e) {
      RuntimeException failure = e instanceof CudaFailure ? broken(e) : e;
      CudaBackend.close(devices, failure);
      throw failure;
    }
  }

  private static BackendUnavailableException broken(Throwable cause) {
    return new BackendUnavailableException(
        NAME, String.valueOf(cause.getMessage()), CHECK_INSTALLATION, cause);
  }

  @Override
  public void admit(Backend backend, Workload workload) {
    CudaBackend cuda = (CudaBackend) backend;
    try {
      for (Device device : cuda.devicesFor(workload.kind())) {
        Thresholds.requireRoom(device, workload);
      }
      cuda.check(workload.kind());
    } catch (CudaFailure e) {
      throw broken(e);
    }
  }

  @Override
  public boolean driverInSight() {
    return Installation.driverInSight();
  }

  @Override
  public boolean anyDevice() {
    try {
      return Installation.devices() > 0;
    } catch (BackendUnavailableException e) {
      return false;
    }
  }

  @Override
  public int deviceNumber(String name) {
    return Uuids.number(name, Uuids.ofDevices(), System.getenv(Uuids.VISIBLE));
  }

  @Override
  public String describe(Backend backend) {
    return ((CudaBackend) backend)
        .devices().stream().map(Device::toString).collect(Collectors.joining(", "));
  }
}
