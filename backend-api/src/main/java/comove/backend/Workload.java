package comove.backend;

import java.util.Objects;

/** The kind and rough size of a computation, from which a backend is chosen. Immutable. */
public final class Workload {
  private final Class<?> kind;
  private final double flops;
  private final long bytes;
  private final int parts;

  /** Describes a computation; the accessors say what each argument means. */
  public Workload(Class<?> kind, double flops, long bytes) {
    this(kind, flops, bytes, 1);
  }

  /** Describes a computation that consists of independent {@link #parts}. */
  public Workload(Class<?> kind, double flops, long bytes, int parts) {
    if (parts < 1) {
      throw new IllegalArgumentException("a workload cannot have " + parts + " parts");
    }
    this.parts = parts;
    if (!(flops >= 0) || bytes < 0) {
      throw new IllegalArgumentException(
          "a workload cannot have " + flops + " flops and " + bytes + " bytes");
    }
    this.kind = Objects.requireNonNull(kind, "kind");
    this.flops = flops;
    this.bytes = bytes;
  }

  /**
   * The class that runs it, such as {@code Kalman.class}. Any library may add kinds, so a provider
   * must expect some that it does not know.
   */
  public Class<?> kind() {
    return kind;
  }

  /** Floating-point operations, over all iterations or replications. */
  public double flops() {
    return flops;
  }

  /** The memory that must be on the backend at one time. */
  public long bytes() {
    return bytes;
  }

  /** The independent problems, such as whole fits, that the backend may run side by side. */
  public int parts() {
    return parts;
  }

  @Override
  public String toString() {
    return kind.getSimpleName() + " of " + flops + " flops and " + bytes + " bytes";
  }
}
