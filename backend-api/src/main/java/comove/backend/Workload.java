package comove.backend;

import java.util.Objects;
import java.util.function.LongSupplier;

/** The kind and rough size of a computation, from which a backend is chosen. Immutable. */
public final class Workload {
  private final Class<?> kind;
  private final double flops;
  private final double breadth;
  private final LongSupplier bytes;

  /** Describes a computation; the accessors say what each argument means. */
  public Workload(Class<?> kind, double flops, long bytes) {
    this(kind, flops, flops, () -> bytes);
    if (!(flops >= 0) || bytes < 0) {
      throw new IllegalArgumentException(
          "a workload cannot have " + flops + " flops and " + bytes + " bytes");
    }
  }

  private Workload(Class<?> kind, double flops, double breadth, LongSupplier bytes) {
    this.kind = Objects.requireNonNull(kind, "kind");
    this.flops = flops;
    this.breadth = breadth;
    this.bytes = bytes;
  }

  /** The same with a {@link #breadth} other than its flops. */
  public Workload withBreadth(double value) {
    if (!(value >= 0)) {
      throw new IllegalArgumentException("a workload cannot have a breadth of " + value);
    }
    return new Workload(kind, flops, value, bytes);
  }

  /** The same with {@link #bytes} that are counted only if a provider asks for them. */
  public Workload withBytes(LongSupplier count) {
    return new Workload(kind, flops, breadth, Objects.requireNonNull(count, "count"));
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

  /**
   * How much of it can run side by side, in a unit that compares workloads of one kind: the flops
   * of one step of a serial loop, or the number of independent fits. By default it is all the
   * flops.
   */
  public double breadth() {
    return breadth;
  }

  /** The most memory that must be on the backend at one time. Counting it may read all the data. */
  public long bytes() {
    return bytes.getAsLong();
  }

  @Override
  public String toString() {
    return kind.getSimpleName() + " of " + flops + " flops and " + bytes() + " bytes";
  }
}
