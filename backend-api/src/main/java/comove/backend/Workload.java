package comove.backend;

/**
 * The kind and rough size of a computation, from which a backend is chosen.
 *
 * @param kind the class that runs it, such as {@code Kalman.class}
 * @param flops floating-point operations, over all iterations or replications
 * @param bytes the memory that must be on the backend at one time
 */
public record Workload(Class<?> kind, double flops, long bytes) {}
