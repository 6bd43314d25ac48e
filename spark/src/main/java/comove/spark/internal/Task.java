package comove.spark.internal;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.internal.DeviceFailure;
import comove.backend.internal.Units;
import comove.backend.internal.Workers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.TaskContext;
import org.apache.spark.resource.ResourceInformation;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.collection.Iterator;

/**
 * Runs one partition, a run of consecutive units, on an executor.
 *
 * @param shipment a {@link Work}
 */
record Task(Shipment shipment, Placement placement, int count, int partitions)
    implements Function1<Iterator<Integer>, byte[]>, Serializable {

  /** The shared input of the units, and what to do with it. */
  record Work<S extends Serializable, R extends Serializable>(S shared, Units.Unit<S, R> unit)
      implements Serializable {
    R run(int index, Compute compute) {
      return unit.run(shared, index, compute);
    }
  }

  /**
   * What a partition sends back. A unit's exception is a result, not a failure of the task: Spark
   * would repeat that task in vain, and bury the message. Only a backend's fault is not.
   */
  record Harvest(List<Serializable> results, @Nullable RuntimeException failure)
      implements Serializable {
    static Harvest read(byte[] bytes) {
      return (Harvest) Wire.read(bytes, UnaryOperator.identity());
    }
  }

  @Override
  @SuppressWarnings("deprecation") // Earlier releases of Spark 4 have only cpus().
  public byte[] apply(Iterator<Integer> partition) {
    long number = partition.next();
    Work<?, ?> work = (Work<?, ?>) shipment.open();
    TaskContext context = TaskContext.get();
    ResourceInformation gpus = context.resourcesJMap().get("gpu");
    List<Serializable> results = new ArrayList<>();
    RuntimeException failure = null;
    try {
      Compute compute =
          placement.compute(context.cpus(), gpus == null ? null : List.of(gpus.addresses()));
      for (long i = number * count / partitions; i < (number + 1) * count / partitions; i++) {
        Workers.checkInterrupt();
        results.add(work.run((int) i, compute));
      }
    } catch (DeviceFailure | BackendUnavailableException e) {
      // The fault is this executor's, so the task fails and Spark gives it to another.
      throw new DeviceFailure(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      if (context.isInterrupted() || Thread.currentThread().isInterrupted()) {
        // Spark took the task away, and may run it elsewhere.
        throw e;
      }
      failure = e;
    }
    return Wire.write(new Harvest(results, failure), UnaryOperator.identity());
  }
}
