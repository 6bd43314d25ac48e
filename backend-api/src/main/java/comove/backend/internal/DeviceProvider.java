package comove.backend.internal;

/** A provider that can tell of its devices without making a backend. */
public interface DeviceProvider {
  /** False if there is surely no driver. It loads nothing, so small jobs may ask. */
  boolean driverInSight();

  /** Whether a driver is installed and sees some device. */
  boolean anyDevice();

  /**
   * The number of the device with this name, as a cluster's manager hands them out.
   *
   * @throws comove.backend.BackendUnavailableException if this process sees no such device
   */
  int deviceNumber(String name);
}
