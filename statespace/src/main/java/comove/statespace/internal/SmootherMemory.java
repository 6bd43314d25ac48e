package comove.statespace.internal;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The most that a smoother puts on a backend, counted from the missing pattern: the panel, the
 * tables of its {@link SeriesGroup}s, their parameters, and the workspace of a pass.
 *
 * <p>Bands are not counted, since a device leaves to the host any that it has no room for.
 */
final class SmootherMemory {
  /** A missing pattern, with its classes of gaps, its sparse links and the series that share it. */
  private static final class Pattern {
    int classes = 1;
    int sparse;
    int series;
  }

  private final FactorShape shape;
  private final int periods;
  private final Map<List<Object>, Pattern> patterns = new HashMap<>();

  /** For each gap, the periods in which a sparse link ends. */
  private final Map<Integer, BitSet> links = new HashMap<>();

  private int correlated;

  private SmootherMemory(FactorShape shape, FactorPanel panel) {
    this.shape = shape;
    periods = FactorSmoother.lead(shape, panel) + panel.periods();
    for (int series = 0; series < panel.size(); series++) {
      Measurement measurement = panel.measurement(series);
      if (measurement.kind() == Measurement.Kind.CORRELATED) {
        correlated++;
      } else if (measurement.kind() != Measurement.Kind.FACTOR) {
        BitSet observed = Constraints.observed(panel.values(series));
        Object windows =
            measurement.fixed() ? Arrays.toString(measurement.weights()) : Integer.valueOf(series);
        boolean spans = !measurement.fixed() || measurement.weights().length > 1;
        patterns.computeIfAbsent(
                List.of(measurement.kind(), windows, observed), key -> pattern(observed, spans))
            .series++;
      }
    }
  }

  static long bytes(FactorShape shape, FactorPanel panel) {
    SmootherMemory memory = new SmootherMemory(shape, panel);
    return (long) (memory.groups() + memory.correlatedErrors());
  }

  /** As a group links it. The span of a series with latent values has no more than this. */
  private Pattern pattern(BitSet observed, boolean spans) {
    Pattern pattern = new Pattern();
    if (shape.autoregressive()) {
      BitSet gaps = new BitSet();
      int previous = -1;
      for (int t = observed.nextSetBit(0); t >= 0; t = observed.nextSetBit(previous + 1)) {
        int gap = previous < 0 ? 0 : t - previous;
        gaps.set(gap);
        links.computeIfAbsent(gap, key -> new BitSet()).set(t);
        pattern.sparse++;
        previous = observed.nextClearBit(t) - 1;
      }
      pattern.classes += gaps.cardinality();
      if (spans) {
        // A span starts before the first observation.
        links.computeIfAbsent(0, key -> new BitSet()).set(periods + patterns.size());
      }
    }
    return pattern;
  }

  private double groups() {
    if (patterns.isEmpty()) {
      return 0;
    }
    long series = 0;
    long classes = 0;
    long sparse = 0;
    int mostClasses = 0;
    for (Pattern pattern : patterns.values()) {
      series += pattern.series;
      classes += (long) pattern.series * pattern.classes;
      sparse += pattern.sparse;
      mostClasses = Math.max(mostClasses, pattern.classes);
    }
    double groups = patterns.keySet().stream().map(key -> key.subList(0, 2)).distinct().count();
    double distinct = links.values().stream().mapToDouble(BitSet::cardinality).sum();
    double d = shape.regressors();
    // For each series its bits, its first class and which of its regressors are free.
    double indices =
        (double) series * (Math.ceil((double) periods / Integer.SIZE) + d + 3)
            + 2.0 * (double) classes
            + 2 * Math.min(groups * distinct, (double) sparse)
            + groups * (2.0 * periods + 1);
    double pass =
        (double)
                new PanelWorkspace(shape, periods, mostClasses, 0)
                    .sizedFor(series, classes, PanelWorkspace.MOST_CELLS)
                    .cells()
            + (periods + distinct) * Kernels.padded(shape.blocks() * shape.packed())
            + (double) periods * Kernels.padded(shape.regressors());
    return Integer.BYTES * indices + Double.BYTES * ((double) series * (periods + d + 3) + pass);
  }

  /** A covariance, its factor's workspace, and a design with a column for each period at most. */
  private double correlatedErrors() {
    double n = correlated;
    double shared = n == 0 ? 0 : shape.regressors() + n;
    return Double.BYTES * (2 * n * n + (n + shared) * (shared + periods) + n);
  }
}
