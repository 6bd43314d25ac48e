package comove.backend.internal;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Progress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Hands out large independent units of work: ranges of replications, vintages, chains and jobs. A
 * unit may run in another process, and more than once, so it depends on nothing but its arguments.
 */
public final class Units {
  /** One kind of work. It captures nothing large: that belongs in the shared input. */
  @FunctionalInterface
  public interface Unit<S extends Serializable, R extends Serializable> extends Serializable {
    /**
     * Does unit {@code index} with the options of the place where it runs, which name no master.
     */
    R run(S shared, int index, Compute compute);
  }

  /** Work on consecutive items, whose results do not depend on how the items are cut up. */
  @FunctionalInterface
  public interface Range<S extends Serializable, R extends Serializable> extends Serializable {
    /** The results of items {@code first} to {@code first + size - 1}, on all threads allowed. */
    List<R> run(S shared, int first, int size, Compute compute);
  }

  /**
   * Marks a large part of a shared input that never changes. While one call after another passes
   * the same instance, it travels to a cluster only once.
   */
  public interface Constant extends Serializable {}

  /** Runs units in other processes. It is found by {@link ServiceLoader}. */
  public interface Cluster {
    /** As {@link Units#map}, on the cluster that {@code compute} names. */
    <S extends Serializable, R extends Serializable> List<R> map(
        Compute compute, String task, S shared, int count, Unit<S, R> unit);

    /** How many of the items of {@link Units#mapRanges} make a good unit there. */
    int rangeSize(Compute compute, int count, int forACore);
  }

  private Units() {}

  /**
   * The results of units 0 to {@code count - 1}, in order: from the cluster if {@link
   * Compute#master} names one, and otherwise from this process's threads. A unit's exception stops
   * the rest and is rethrown.
   *
   * @param task what progress reports call them
   * @param shared the input of all units, which travels to each process once
   */
  public static <S extends Serializable, R extends Serializable> List<R> map(
      Compute compute, String task, S shared, int count, Unit<S, R> unit) {
    if (compute.master().isPresent()) {
      return cluster().map(compute, task, shared, count, unit);
    }
    Compute quiet = compute.toBuilder().progress(Progress.NONE).build();
    AtomicLong done = new AtomicLong();
    return Workers.of(compute)
        .map(
            count,
            index -> {
              R result = unit.run(shared, index, quiet);
              compute.progress().update(task, done.incrementAndGet(), count);
              return result;
            });
  }

  /**
   * The results of items 0 to {@code count - 1}, in order, for work that gains from having many
   * items at once. Here they are one range, and on a cluster as many as suit its executors.
   *
   * @param forACore the most items that an executor without a GPU gains from having at once
   */
  public static <S extends Serializable, R extends Serializable> List<R> mapRanges(
      Compute compute, String task, S shared, int count, int forACore, Range<S, R> range) {
    if (compute.master().isEmpty() || count == 0) {
      Progress named = (own, done, total) -> compute.progress().update(task, done, total);
      return range.run(shared, 0, count, compute.toBuilder().progress(named).build());
    }
    int size = cluster().rangeSize(compute, count, forACore);
    Progress items =
        (own, done, total) -> compute.progress().update(task, Math.min(count, done * size), count);
    List<R> results = new ArrayList<>();
    map(
            compute.toBuilder().progress(items).build(),
            task,
            shared,
            (count - 1) / size + 1,
            (input, unit, local) ->
                new ArrayList<>(
                    range.run(input, unit * size, Math.min(size, count - unit * size), local)))
        .forEach(results::addAll);
    return results;
  }

  private static Cluster cluster() {
    return ServiceLoader.load(Cluster.class, Units.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new BackendUnavailableException(
                    "spark",
                    "it is not installed",
                    "use bin/comove, or put comove:spark and Spark on the class path"));
  }
}
