package comove.backend.internal;

/** A device or its driver failed. The work itself is sound, and may succeed on another. */
public class DeviceFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public DeviceFailure(String message) {
    super(message);
  }
}
