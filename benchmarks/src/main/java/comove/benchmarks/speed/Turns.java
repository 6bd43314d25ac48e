package comove.benchmarks.speed;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Times tasks in turn in this JVM, so that a slow spell of the machine falls on all alike. */
final class Turns {
  private static final int FEWEST_ROUNDS = 3;

  private Turns() {}

  /** The median seconds of each task, in rounds that last at least so many seconds. */
  static double[] medians(double seconds, List<Runnable> tasks) {
    List<double[]> rounds = new ArrayList<>();
    long end = System.nanoTime() + (long) (seconds * 1e9);
    while (rounds.size() < FEWEST_ROUNDS || System.nanoTime() < end) {
      rounds.add(tasks.stream().mapToDouble(Turns::seconds).toArray());
    }
    return IntStream.range(0, tasks.size()).mapToDouble(task -> median(rounds, task)).toArray();
  }

  private static double median(List<double[]> rounds, int task) {
    return rounds.stream().mapToDouble(round -> round[task]).sorted().toArray()[rounds.size() / 2];
  }

  static double seconds(Runnable task) {
    long start = System.nanoTime();
    task.run();
    return (System.nanoTime() - start) * 1e-9;
  }
}
