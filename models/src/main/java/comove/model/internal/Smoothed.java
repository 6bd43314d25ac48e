package comove.model.internal;

import comove.backend.Compute;
import comove.backend.Selection;
import comove.statespace.internal.Estimates;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.Quantity;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.IntStream;

/** One pass of the structured smoother at a fit's parameters. */
public final class Smoothed implements Predictor {
  /** A series and a base period of the data, or beyond. */
  public record Cell(int series, int period) {}

  private final Padded padded;
  private final FactorSmoother smoother;
  private final FactorPosterior posterior;
  private final Estimates estimates;

  /** Smooths the data with so many empty periods before and after them. */
  public Smoothed(Fit fit, ModelPanel data, int before, int after, Compute compute) {
    this(fit, data, before, after, Map.of(), compute);
  }

  /** The same, with these standardised values assumed besides. */
  public Smoothed(
      Fit fit, ModelPanel data, int before, int after, Map<Cell, Double> assumed, Compute compute) {
    this(fit.shape(), fit.parameters(), padded(fit, data, before, after, assumed), compute);
  }

  /** Smooths data that a method measures in its own way. */
  public Smoothed(FactorShape shape, FactorParameters parameters, Padded padded, Compute compute) {
    this.padded = padded;
    Selection selection = Selection.select(compute, FactorSmoother.workload(shape, padded, 1));
    smoother = new FactorSmoother(selection.backend(), shape, padded);
    try {
      posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
    } catch (RuntimeException e) {
      smoother.close();
      throw e;
    }
    estimates = posterior.estimates();
  }

  private static Padded padded(
      Fit fit, ModelPanel data, int before, int after, Map<Cell, Double> assumed) {
    Footprint.requirePass(fit.shape(), data, before + after);
    return new Padded(data.acrossGaps(), before, after, assumed);
  }

  /** The posterior, whose periods count from the first of the empty ones before the data. */
  public FactorPosterior posterior() {
    return posterior;
  }

  /** The estimates of that posterior, for one thread. */
  public Estimates estimates() {
    return estimates;
  }

  @Override
  public Prediction predict(int series, int period, boolean latent) {
    Quantity quantity =
        latent
            ? estimates.latent(series, padded.before + period)
            : estimates.series(series, padded.before + period);
    return new Prediction(estimates.mean(quantity), estimates.variance(quantity));
  }

  @Override
  public double variance(int series, SortedMap<Integer, Double> weights) {
    return estimates.variance(sum(series, weights));
  }

  /** A weighted sum of what a series records in some periods, of which there is at least one. */
  public Quantity sum(int series, SortedMap<Integer, Double> weights) {
    int last = weights.lastKey();
    double[] byLag = new double[last - weights.firstKey() + 1];
    weights.forEach((period, weight) -> byLag[last - period] = weight);
    return estimates.series(series, padded.before + last, byLag);
  }

  @Override
  public boolean aggregated(int series) {
    Measurement measurement = padded.measurement(series);
    return !measurement.fixed()
        && IntStream.range(0, padded.periods()).anyMatch(t -> measurement.ordinary(t).length > 1);
  }

  @Override
  public void close() {
    smoother.close();
  }

  /** Data with empty periods on either side. A wider window on the panel would show more data. */
  public record Padded(FactorPanel data, int before, int after, Map<Cell, Double> assumed)
      implements FactorPanel {
    public Padded(FactorPanel data, int before, int after) {
      this(data, before, after, Map.of());
    }

    @Override
    public int periods() {
      return before + data.periods() + after;
    }

    @Override
    public int size() {
      return data.size();
    }

    @Override
    public Measurement measurement(int series) {
      return data.measurement(series).delayed(before);
    }

    @Override
    public double[] values(int series) {
      double[] values = new double[periods()];
      Arrays.fill(values, Double.NaN);
      System.arraycopy(data.values(series), 0, values, before, data.periods());
      assumed.forEach(
          (cell, value) -> {
            if (cell.series() == series) {
              values[before + cell.period()] = value;
            }
          });
      return values;
    }
  }
}
