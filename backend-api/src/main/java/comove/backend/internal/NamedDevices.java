package comove.backend.internal;

/** A provider whose devices also have names, as a cluster's manager hands them out. */
public interface NamedDevices {
  /** Whether a driver is installed and sees some device. */
  boolean anyDevice();

  /**
   * The number of the device with this name.
   *
   * @throws comove.backend.BackendUnavailableException if this process sees no such device
   */
  int deviceNumber(String name);
}
