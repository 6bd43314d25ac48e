package comove.model.internal.many;

import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.internal.Units;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;

/**
 * {@link Units#map} for units that may fit by EM: each process runs its share as a gathering.
 *
 * @param whole the number of units
 */
public record GatheredUnits<S extends Serializable, R extends Serializable>(
    S shared, int whole, Units.Unit<S, R> unit) implements Serializable {
  /** The results of the units, in order. */
  public List<R> map(Compute compute, String task) {
    return Units.mapRanges(compute, task, this, whole, /* forACore= */ 1, GatheredUnits::run);
  }

  private List<R> run(int first, int size, Compute compute) {
    Compute quiet = compute.toBuilder().progress(Progress.NONE).build();
    AtomicReferenceArray<R> results = new AtomicReferenceArray<>(size);
    AtomicLong done = new AtomicLong();
    Gathering.run(
        compute,
        new Gathering.Terms(compute.threads(), whole, whole),
        size,
        (n, lane) -> {
          results.set(n, unit.run(shared, first + n, quiet));
          compute.progress().update("units", done.incrementAndGet(), size);
        });
    return IntStream.range(0, size).mapToObj(results::get).toList();
  }
}
