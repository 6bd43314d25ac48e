package comove.nowcast;

import comove.backend.Compute;
import comove.backend.internal.Workers;
import comove.model.FactorModel;
import comove.model.internal.Calendars;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.Limits;
import comove.model.internal.Method;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.model.internal.Terms;
import comove.model.internal.vintage.Vintage;
import comove.panel.Frequency;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.internal.Messages;
import comove.panel.internal.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Smoothed estimates of series in any periods: forecasts, nowcasts, backcasts, the values in holes,
 * and the latent high-frequency path of a low-frequency series.
 *
 * <pre>{@code
 * Estimate gdp = Forecast.builder(model).series("GDPC1").compute().get("GDPC1", Period.parse("2020Q1"));
 * }</pre>
 */
public final class Forecast {
  private final List<Estimate> estimates;
  private final List<String> notes;
  private final List<String> warnings;
  private final Names names;
  private final Map<Cell, Estimate> cells = new HashMap<>();

  /** A fiscal period is known by its last month. */
  private record Cell(int series, Period period) {
    Cell {
      period = period.isFiscal() ? period.last(Frequency.MONTHLY) : period;
    }
  }

  private Forecast(List<Estimate> estimates, List<String> notes, List<String> warnings) {
    this.warnings = warnings;
    this.estimates = List.copyOf(estimates);
    this.notes = Messages.copyOf(notes);
    names = Names.of(estimates, Estimate::series);
    estimates.forEach(one -> cells.put(new Cell(names.find(one.series()), one.period()), one));
  }

  /** A builder for every series, from the end of its data to a year after the panel's. */
  public static Builder builder(FactorModel model) {
    return new Builder(Fit.of(model));
  }

  /** All the estimates, by series and then by period. */
  public List<Estimate> estimates() {
    return estimates;
  }

  /**
   * One estimate.
   *
   * @throws InputException if it was not asked for
   */
  public Estimate get(String series, Period period) {
    Estimate estimate = cells.get(new Cell(names.find(series), period));
    if (estimate == null) {
      throw new InputException("this forecast has no " + series + " in " + period);
    }
    return estimate;
  }

  /** The levels of each estimate's bands, ascending: 0.68 and 0.9. */
  public List<Double> bandLevels() {
    return Estimate.LEVELS;
  }

  /** What the user should know, a line each, such as the series that a new vintage lacks. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Reasons to distrust another vintage, a line each: a history that changed by more than an
   * ordinary revision, and new values that are wildly far from their forecasts.
   */
  public List<String> warnings() {
    return warnings;
  }

  /** Collects the options. */
  public static final class Builder {
    private final Fit fit;
    private Panel panel;
    private Vintage source;
    private List<String> series = List.of();
    private @Nullable Period from;
    private int horizon;
    private boolean latent;

    private Builder(Fit fit) {
      this.fit = fit;
      panel = fit.panel();
      source = Vintage.own(fit);
      horizon = panel.frequency().perYear();
    }

    /**
     * Applies the fitted parameters, means and scales to another vintage, which {@link
     * comove.panel.PanelReader#like} reads. Series are matched by name, and one whose scale or base
     * has changed is put back in the model's units, with a note.
     */
    public Builder data(Panel vintage) {
      source = Vintage.own(fit).next(vintage);
      panel = source.panel();
      return this;
    }

    /** Only these series, in this order. */
    public Builder series(String... names) {
      series = List.of(names);
      return this;
    }

    /** Starts every series with this period, which may lie before the data. */
    public Builder from(Period period) {
      from = period;
      return this;
    }

    /**
     * Ends this many base periods after the data. A low-frequency series ends with the period that
     * is then under way, so a horizon of 0 still gives the current quarter. The most is 12,000.
     */
    public Builder horizon(int periods) {
      horizon = Limits.horizon(periods, 0, Limits.HORIZON);
      return this;
    }

    /**
     * Gives each low-frequency series at the base frequency: the path that its weights turn into
     * the series, less any seasons and regressors.
     */
    public Builder latent(boolean atBaseFrequency) {
      latent = atBaseFrequency;
      return this;
    }

    /** The estimates, on the best backend. */
    public Forecast compute() {
      return compute(Compute.auto());
    }

    /** The estimates. */
    public Forecast compute(Compute compute) {
      List<Stretch> stretches =
          (series.isEmpty() ? panel.names() : series)
              .stream().map(panel::indexOf).distinct().map(this::stretch).toList();
      int before = 0;
      int after = 0;
      long count = 0;
      for (Stretch stretch : stretches) {
        before = Math.max(before, -place(stretch.first()));
        after = Math.max(after, place(stretch.last()) + 1 - panel.length());
        count += stretch.first().until(stretch.last()) + 1;
      }
      if (before > Limits.HORIZON) {
        throw new InputException(
            from + " is more than " + Limits.HORIZON + " periods before the data");
      }
      ModelPanel data = fit.data().with(panel);
      Method method = Method.of(fit);
      Footprint.require(
          Footprint.estimates(count)
              + (method.structured(fit)
                  ? Footprint.smoother(fit.shape(), data, before + after)
                  : 0),
          "a forecast of " + count + " values",
          "ask for fewer series or a shorter horizon");
      List<Estimate> estimates = new ArrayList<>();
      try (Predictor predictor = method.predictor(fit, data, before, after, compute)) {
        for (int done = 0; done < stretches.size(); done++) {
          Workers.checkInterrupt();
          estimate(stretches.get(done), data, predictor, estimates);
          compute.progress().update("forecast", done + 1, stretches.size());
        }
      }
      List<String> carried =
          stretches.stream()
              .flatMap(
                  one ->
                      Terms.carried(panel, one.series(), place(one.first()), place(one.last()))
                          .stream())
              .distinct()
              .toList();
      return new Forecast(
          estimates, Messages.copyOf(source.notes(), carried), source.warnings(compute));
    }

    /** The periods that are wanted of one series. */
    private record Stretch(int series, Period first, Period last) {}

    /** The base period, counted from the start of the data, in which a period ends. */
    private int place(Period period) {
      return ModelPanel.place(panel, period);
    }

    private Stretch stretch(int i) {
      Period own = panel.series(i).start();
      Period calendar = latent ? panel.start() : own;
      Period last = panel.end().plus(horizon).last(own).last(calendar);
      if (from != null) {
        Calendars.requireNamed(panel, from);
        if (from.first(calendar).compareTo(last) > 0) {
          throw new InputException(
              from + " is after the end of the forecast in " + last + "; raise the horizon");
        }
        return new Stretch(i, from.first(calendar), last);
      }
      double[] values = panel.values(i);
      int known = values.length;
      while (known > 0 && Double.isNaN(values[known - 1])) {
        known--;
      }
      Period next = panel.start().plus(known == 0 ? values.length - 1 : known).first(calendar);
      return new Stretch(i, next.compareTo(last) < 0 ? next : last, last);
    }

    private void estimate(
        Stretch stretch, ModelPanel data, Predictor predictor, List<Estimate> estimates) {
      int i = stretch.series();
      String name = panel.names().get(i);
      double[] values = panel.values(i);
      double[] weights = panel.weights(i);
      boolean hidden = latent && (weights.length > 1 || predictor.aggregated(i));
      double latentMean = fit.data().scaling().mean()[i] / Arrays.stream(weights).sum();
      double scale = fit.data().scaling().scale()[i];
      double[] probabilities = Estimate.probabilities();
      boolean bayesian = predictor.quantiles(i, place(stretch.last()), hidden, 0.5).isPresent();
      for (Period period = stretch.first();
          period.compareTo(stretch.last()) <= 0;
          period = period.plus(1)) {
        int t = place(period);
        if (!hidden && t >= 0 && t < values.length && !Double.isNaN(values[t])) {
          double[] quantiles = new double[bayesian ? probabilities.length : 0];
          Arrays.fill(quantiles, values[t]);
          estimates.add(new Estimate(name, period, values[t], 0, true, quantiles));
        } else {
          double mean = hidden ? latentMean : data.centre(i, t);
          double[] quantiles =
              predictor.quantiles(i, t, hidden, probabilities).stream()
                  .flatMapToDouble(Arrays::stream)
                  .map(quantile -> mean + scale * quantile)
                  .toArray();
          Predictor.Prediction prediction = predictor.predict(i, t, hidden);
          double deviation = Math.sqrt(Math.max(0, prediction.variance()));
          estimates.add(
              new Estimate(
                  name,
                  period,
                  mean + scale * prediction.mean(),
                  scale * deviation,
                  false,
                  quantiles));
        }
      }
    }
  }
}
