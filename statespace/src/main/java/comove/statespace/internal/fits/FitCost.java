package comove.statespace.internal.fits;

import comove.backend.Workload;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.Measurement;
import java.io.Serializable;

/**
 * The size of some fits, counted from their shapes and missing patterns, for choosing a backend by
 * the whole job.
 *
 * @param flops over all fits and their expected iterations
 * @param bytes the workspace of the largest one. A fitter runs as many at a time as it has room
 *     for, so it needs room for no more than this.
 */
public record FitCost(int fits, double flops, long bytes) implements Serializable {
  public static final FitCost NONE = new FitCost(0, 0, 0);

  /** The doublings that solve a Lyapunov equation of a persistent VAR. */
  private static final int DOUBLINGS = 10;

  /** The copies of the parameters in a cycle: three iterates, the candidate and the best. */
  private static final int COPIES = 5;

  /**
   * The band of a fit's posterior precision, as its missing pattern outlines it.
   *
   * @param entries those of its lower half
   * @param squares the sum of its rows' squared widths
   */
  public record Outline(long observations, double entries, double squares) {
    public static Outline of(FactorShape shape, FactorPanel panel) {
      int periods = panel.periods();
      // For each period, its unknowns besides k, and how many periods back they are coupled.
      double[] unknowns = new double[periods];
      int[] reach = new int[periods];
      long observations = 0;
      for (int i = 0; i < panel.size(); i++) {
        observations += count(shape, panel.measurement(i), panel.values(i), unknowns, reach);
      }
      // A link couples all the periods that it spans.
      for (int t = periods - 1; t > 0; t--) {
        reach[t - 1] = Math.max(reach[t - 1], reach[t] - 1);
      }
      double entries = 0;
      double squares = 0;
      double[] before = new double[periods + 1];
      for (int t = 0; t < periods; t++) {
        double own = Math.max(0, shape.factors() + unknowns[t]);
        before[t + 1] = before[t] + own;
        int back = Math.max(0, t - Math.max(shape.lags(), reach[t]));
        double width = before[t] - before[back] + (own + 1) / 2;
        entries += own * width;
        squares += own * width * width;
      }
      return new Outline(observations, entries, squares);
    }
  }

  /** One fit of so many iterations. */
  public static FitCost of(FactorShape shape, FactorPanel panel, int iterations) {
    int k = shape.factors();
    int periods = panel.periods();
    Outline outline = Outline.of(shape, panel);
    // Cholesky takes width² for each unknown, and the selected inverse twice that.
    double band = 3 * outline.squares();
    int d = shape.regressors();
    double state = (double) k * shape.lags();
    double passes = 2.0 * outline.observations() * d * (2 + shape.blocks());
    double regressions = panel.size() * shape.blocks() * (d / 3.0 + 6) * d * d;
    double window = 2.0 * periods * (k + state) * k;
    // Two Lyapunov equations, at three products for each doubling.
    double var = 2 * DOUBLINGS * 3 * 2 * state * state * state;
    double parameters = panel.size() * (d + 3.0) + k * (k + state);
    double numbers =
        (double) panel.size() * periods
            + 2 * outline.entries()
            + (double) periods * (shape.blocks() * shape.packed() + 4 * k)
            + 8 * state * state
            + COPIES * parameters;
    return new FitCost(
        1,
        iterations * (band + passes + regressions + window + var),
        (long) (numbers * Double.BYTES));
  }

  /** Adds a series' unknowns and couplings, and returns its number of observations. */
  private static int count(
      FactorShape shape, Measurement measurement, double[] values, double[] unknowns, int[] reach) {
    int window = measurement.weights().length;
    boolean latent = measurement.kind() == Measurement.Kind.EXACT && window > 1;
    int observations = 0;
    int last = -1;
    for (int t = 0; t < values.length; t++) {
      if (Double.isNaN(values[t])) {
        continue;
      }
      observations++;
      int gap = shape.autoregressive() && last >= 0 ? t - last : 0;
      if (measurement.factor() >= 0 || latent) {
        unknowns[t]--;
        // An eliminated factor hands the VAR's couplings on to its window.
        gap = latent ? Math.min(gap, 1) : shape.lags();
      }
      for (int u = last < 0 ? Math.max(0, t - window + 1) : last + 1; latent && u <= t; u++) {
        unknowns[u]++;
        reach[u] = Math.max(reach[u], window - 1);
      }
      reach[t] = Math.max(reach[t], gap + window - 1 + shape.loadingLags());
      last = t;
    }
    return observations;
  }

  /** These fits and some others. */
  public FitCost plus(FitCost other) {
    return new FitCost(fits + other.fits, flops + other.flops, Math.max(bytes, other.bytes));
  }

  /** These fits, so many times over. */
  public FitCost times(int count) {
    return new FitCost(fits * count, flops * count, bytes);
  }

  public Workload workload() {
    return new Workload(Fitter.class, flops, bytes).withBreadth(fits);
  }
}
