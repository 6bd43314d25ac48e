package comove.cli.internal.backends;

import comove.backend.Compute;
import java.util.List;
import java.util.function.Function;

/**
 * One job of the benchmark, at growing sizes.
 *
 * @param unit what its size counts
 * @param trial a size that even the emulator runs in a moment. It is never timed.
 * @param bytesEach about how much of Java's memory it needs for each unit of size
 */
record Job(String name, String unit, int trial, List<Integer> sizes, long bytesEach, Maker maker) {
  /** Simulates the data, and does whatever else is not to be timed. */
  @FunctionalInterface
  interface Maker {
    /** The job, which returns numbers that every backend must agree on. */
    Function<Compute, double[]> make(int size, boolean trial, Compute host);
  }
}
