package comove.scenario;

import comove.model.internal.Paths;
import comove.model.internal.Transmission.Trace;
import comove.scenario.internal.Future;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Takes a model's standardised paths to the parts and units that are reported. */
final class PartPaths {
  private PartPaths() {}

  static Map<Part, double[]> ofSeries(Future future, Paths paths) {
    int i = future.series();
    Map<Part, double[]> parts = new EnumMap<>(Part.class);
    double[] total = along(future, t -> future.transformed(t, paths.series(i, t)));
    parts.put(Part.TRANSFORMED, total);
    if (future.anchored()) {
      parts.put(Part.LEVEL, future.levels(total));
    }
    parts.put(Part.COMMON, along(future, t -> future.transformed(t, paths.common(i, t))));
    parts.put(
        Part.IDIOSYNCRATIC,
        along(future, t -> future.scale() * (paths.series(i, t) - paths.common(i, t))));
    if (paths instanceof Trace trace) {
      parts.put(
          Part.META_RESIDUAL, along(future, t -> future.scale() * trace.seriesResidual(i, t)));
      parts.put(Part.META_COMMON, along(future, t -> future.scale() * trace.commonResidual(i, t)));
    }
    return parts;
  }

  static Map<Part, double[]> ofFactor(int k, int from, int to, Paths paths) {
    Map<Part, double[]> parts = new EnumMap<>(Part.class);
    parts.put(
        Part.FACTOR, IntStream.range(from, to).mapToDouble(t -> paths.factor(k, t)).toArray());
    if (paths instanceof Trace trace) {
      parts.put(
          Part.META_RESIDUAL,
          IntStream.range(from, to).mapToDouble(t -> trace.factorResidual(k, t)).toArray());
    }
    return parts;
  }

  private static double[] along(Future future, IntToDoubleFunction atPlace) {
    return IntStream.range(0, future.steps()).map(future::place).mapToDouble(atPlace).toArray();
  }
}
