package comove.statespace.internal;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The most that a smoother puts on a backend, counted from the missing pattern: the panel, the
 * tables of its {@link SeriesGroup}s, and the workspace of a pass at constant variances. With holes
 * and AR(1) errors the sums for each class of gaps can be many times the panel.
 *
 * <p>Bands are not counted, since a device leaves to the host any that it has no room for.
 */
final class SmootherMemory {
  /** A device takes the panel in chunks of at most so many cells. */
  private static final double WORKSPACE_CELLS = 1 << 23;

  /** It sums the loadings of at most so many series of one pattern together. */
  private static final int LONGEST_RUN = 128;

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
    double series = 0;
    double classes = 0;
    double runClasses = 0;
    double sparse = 0;
    for (Pattern pattern : patterns.values()) {
      double runs = Math.ceil((double) pattern.series / LONGEST_RUN);
      series += pattern.series;
      classes += (double) pattern.series * pattern.classes;
      runClasses += runs * pattern.classes;
      sparse += (1 + runs) * pattern.sparse;
    }
    double allLinks = periods + links.values().stream().mapToDouble(BitSet::cardinality).sum();
    double d = shape.regressors();
    double kinds = shape.blocks();
    double work = Math.min(series * kinds * periods, Math.max(WORKSPACE_CELLS, kinds * periods));
    double indices =
        (double) patterns.size() * periods
            + 2 * series
            + 4 * classes
            + 3 * runClasses
            + sparse
            + 2 * allLinks;
    double parameters =
        series * (d + 2) + 2 * classes + (double) periods * Kernels.padded(shape.regressors());
    double collapse = (runClasses + allLinks) * Kernels.padded(shape.blocks() * shape.packed());
    double products = (series + classes) * kinds * d;
    return Integer.BYTES * indices
        + Double.BYTES * (series * periods + work + parameters + Math.max(collapse, products));
  }

  /** A covariance, its factor's workspace, and a design with a column for each period at most. */
  private double correlatedErrors() {
    double n = correlated;
    double shared = n == 0 ? 0 : shape.regressors() + n;
    return Double.BYTES * (2 * n * n + (n + shared) * (shared + periods) + n);
  }
}
