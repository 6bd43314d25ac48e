package comove.benchmarks.speed;

import java.util.Arrays;
import java.util.List;

/** Times tasks in turn in this JVM, so that a slow spell of the machine falls on all alike. */
final class Turns {
  private static final int FEWEST_ROUNDS = 3;

  private Turns() {}

  /** The seconds of each task's fastest run, in rounds that last at least so many seconds. */
  static double[] fastest(double seconds, List<Runnable> tasks) {
    double[] fastest = new double[tasks.size()];
    Arrays.fill(fastest, Double.POSITIVE_INFINITY);
    long end = System.nanoTime() + (long) (seconds * 1e9);
    for (int round = 0; round < FEWEST_ROUNDS || System.nanoTime() < end; round++) {
      for (int task = 0; task < fastest.length; task++) {
        long start = System.nanoTime();
        tasks.get(task).run();
        fastest[task] = Math.min(fastest[task], (System.nanoTime() - start) * 1e-9);
      }
    }
    return fastest;
  }
}
