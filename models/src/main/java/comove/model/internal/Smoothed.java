package comove.model.internal;

import comove.backend.Compute;
import comove.backend.Selection;
import comove.statespace.internal.Estimates;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.Quantity;
import java.util.Arrays;
import java.util.Map;

/** One pass of the structured smoother at a fit's parameters. */
public final class Smoothed implements Predictor {
  /** A series and a base period of the data, or beyond. */
  public record Cell(int series, int period) {}

  private final int before;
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
    this.before = before;
    Footprint.requirePass(fit.shape(), data, before + after);
    FactorPanel padded = new Padded(data, before, after, assumed);
    Selection selection =
        Selection.select(
            compute, FactorSmoother.workload(fit.shape(), padded.size(), padded.periods(), 1));
    smoother = new FactorSmoother(selection.backend(), fit.shape(), padded);
    try {
      posterior = smoother.smooth(fit.parameters(), FactorSmoother.Detail.COVARIANCES);
    } catch (RuntimeException e) {
      smoother.close();
      throw e;
    }
    estimates = posterior.estimates();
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
            ? estimates.latent(series, before + period)
            : estimates.series(series, before + period);
    return new Prediction(estimates.mean(quantity), estimates.variance(quantity));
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
      return data.measurement(series);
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
