package comove.backend.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.backend.Workload;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;

/**
 * From where an accelerator beats the host on one kind of workload. Those that were measured are
 * kept in the {@link UserCache}, in a file for each backend and machine.
 *
 * @param breadth the least {@link Workload#breadth} at which it is faster once it has started;
 *     infinite if it never is
 * @param flops the least work in a whole job whose gain repays the start
 */
public record Crossover(double breadth, double flops) {
  /** The seconds of one job on the host's best backend and on a started accelerator. */
  public record Timing(Workload workload, double host, double device) {
    double logGain() {
      return Math.log(host / device);
    }
  }

  /** The least growth of the gain, from one size to the next, that is not taken for noise. */
  private static final double CATCHING_UP = 1.5;

  /** Machines often share a home folder. */
  private static final String MACHINE = machine();

  /**
   * Interpolates, in logarithms, between the last job that the accelerator lost and the next. If it
   * lost the largest while catching up fast, this extrapolates; one lost job alone shows nothing.
   *
   * @param timings at least one, by growing breadth
   * @param start the seconds that the accelerator takes to start
   */
  public static Optional<Crossover> of(List<Timing> timings, double start) {
    int first = timings.size();
    while (first > 0 && timings.get(first - 1).logGain() > 0) {
      first--;
    }
    Timing last = timings.get(timings.size() - 1);
    if (first < timings.size()) {
      Timing won = timings.get(first);
      return Optional.of(
          new Crossover(
              first == 0 ? won.workload().breadth() : even(timings.get(first - 1), won),
              last.workload().flops() * start / (last.host() - last.device())));
    }
    if (timings.size() == 1) {
      return Optional.empty();
    }
    Timing before = timings.get(timings.size() - 2);
    if (last.logGain() - before.logGain() < Math.log(CATCHING_UP)) {
      return Optional.of(new Crossover(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY));
    }
    // The start is repaid as if it went on to be twice as fast.
    return Optional.of(
        new Crossover(even(before, last), last.workload().flops() * start / (last.host() / 2)));
  }

  /** The breadth at which the line through two jobs shows no gain. */
  private static double even(Timing smaller, Timing larger) {
    double back = larger.logGain() / (larger.logGain() - smaller.logGain());
    double breadth = larger.workload().breadth();
    return breadth * Math.pow(smaller.workload().breadth() / breadth, back);
  }

  /** What was measured on this machine, unless nothing was or the file makes no sense. */
  public static Optional<Crossover> saved(String backend, Class<?> kind) {
    return UserCache.read(file(backend)).flatMap(text -> parse(text, kind));
  }

  private static Optional<Crossover> parse(byte[] text, Class<?> kind) {
    try {
      Properties saved = new Properties();
      saved.load(new ByteArrayInputStream(text));
      double breadth = Double.parseDouble(saved.getProperty(kind.getName() + ".breadth", "NaN"));
      double flops = Double.parseDouble(saved.getProperty(kind.getName() + ".flops", "NaN"));
      return breadth >= 0 && flops >= 0
          ? Optional.of(new Crossover(breadth, flops))
          : Optional.empty();
    } catch (IOException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Replaces what was saved for a backend, and returns the file. */
  public static Path save(String backend, Map<Class<?>, Crossover> byKind, String comment)
      throws IOException {
    Properties saved = new Properties();
    byKind.forEach(
        (kind, crossover) -> {
          saved.setProperty(kind.getName() + ".breadth", Double.toString(crossover.breadth));
          saved.setProperty(kind.getName() + ".flops", Double.toString(crossover.flops));
        });
    StringWriter text = new StringWriter();
    saved.store(text, comment);
    return UserCache.write(file(backend), text.toString().getBytes(UTF_8));
  }

  /** The name of a backend's file in the cache. */
  private static String file(String backend) {
    return (backend + "-on-" + MACHINE).replaceAll("[^\\w.-]", "_") + ".crossovers";
  }

  /** Asks no name server. */
  private static String machine() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return System.getenv().getOrDefault("COMPUTERNAME", "this-machine");
    }
  }
}
