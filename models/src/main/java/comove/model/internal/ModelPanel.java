package comove.model.internal;

import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.internal.Gap;
import comove.panel.internal.RawValues;
import comove.panel.internal.Samples;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A panel as a model sees it: standardised, with the way that each series is measured.
 *
 * @param measurements each series' kind and usual weights; {@link #measurement} adds its calendar
 * @param gaps by series, the levels after gaps that count as observations too. A fit's data have
 *     none until they are smoothed.
 */
public record ModelPanel(
    Panel panel, Scaling scaling, List<Measurement> measurements, Map<Integer, List<Gap>> gaps)
    implements FactorPanel {
  public ModelPanel(Panel panel, Scaling scaling, List<Measurement> measurements) {
    this(panel, scaling, measurements, Map.of());
  }

  @Override
  public int periods() {
    return panel.length();
  }

  @Override
  public int size() {
    return panel.size();
  }

  @Override
  public Measurement measurement(int series) {
    Measurement measurement = measurements.get(series);
    if (!panel.hasFixedWeights(series)) {
      measurement = measurement.withWindows(t -> window(series, t));
    }
    if (gaps(series).isEmpty()) {
      return measurement;
    }
    Map<Integer, double[]> sums = new HashMap<>();
    for (Gap gap : gaps(series)) {
      sums.put(panel.place(gap.period()), gap.weights(panel, series));
    }
    return measurement.withGaps(sums::get);
  }

  private double @Nullable [] window(int series, int t) {
    Period period = panel.period(series, t);
    return panel.place(period) == t ? panel.weights(series, period) : null;
  }

  public List<Gap> gaps(int series) {
    return gaps.isEmpty() ? List.of() : gaps.getOrDefault(series, List.of());
  }

  /**
   * A fresh array.
   *
   * @throws InputException if a value overflows on the fit's scale, as one of a later vintage can
   */
  @Override
  public double[] values(int series) {
    double[] values = scaling.standardise(panel, series);
    for (Gap gap : gaps(series)) {
      values[panel.place(gap.period())] =
          (gap.value() - centre(series, gap)) / scaling.scale()[series];
    }
    int infinite = Samples.firstInfinite(values, values.length);
    if (infinite >= 0) {
      throw new InputException(
          "%s in %s is too large to standardise"
              .formatted(panel.names().get(series), panel.start().plus(infinite)));
    }
    return values;
  }

  @Override
  public boolean rereads(int series) {
    return RawValues.areUsed(panel, series)
        && scaling.terms()[series].none()
        && gaps(series).isEmpty();
  }

  @Override
  public void read(int series, double[] out, int at) {
    if (!rereads(series)) {
      FactorPanel.super.read(series, out, at);
      return;
    }
    RawValues.copy(panel, series, out, at);
    double mean = scaling.mean()[series];
    double scale = scaling.scale()[series];
    for (int t = at, end = at + periods(); t < end; t++) {
      out[t] = (out[t] - mean) / scale;
    }
  }

  /**
   * The mean of what a series records in a base period, with its season and regressors, in the
   * units of the transformed series. A standardised value z stands for {@code centre + scale × z}.
   */
  public double centre(int series, int period) {
    return scaling.mean()[series] + scaling.effect(panel, series, period);
  }

  /** The same for the sum that a level after a gap gives. */
  public double centre(int series, Gap gap) {
    return gap.sum(period -> centre(series, panel.place(period)));
  }

  /** The mean of a series' latent path, which has no seasons or regressors. */
  public double latentCentre(int series) {
    return scaling.mean()[series] / Arrays.stream(panel.weights(series)).sum();
  }

  /** The base period, counted from the start of a panel, in which a period ends. */
  public static int place(Panel panel, Period period) {
    return panel.place(period);
  }

  /** Other values of the same series, in the same order, seen in the same way. */
  public ModelPanel with(Panel other) {
    return new ModelPanel(other, scaling, measurements);
  }

  /** The same data with these levels after gaps. */
  public ModelPanel with(Map<Integer, List<Gap>> others) {
    return new ModelPanel(panel, scaling, measurements, others);
  }

  /**
   * The same data with every level after a gap, unless some were given. A compound error belongs to
   * one value, so a series that has one cannot use them.
   */
  public ModelPanel acrossGaps() {
    return gaps.isEmpty()
        ? with(Calendars.gaps(panel, i -> measurements.get(i).kind() != Measurement.Kind.COMPOUND))
        : this;
  }

  /** The same values, standardised in another way. */
  public ModelPanel with(Scaling other) {
    return new ModelPanel(panel, other, measurements, gaps);
  }

  /** The series that is this factor, or −1 for a latent factor. */
  public int seriesOf(int factor) {
    for (int i = 0; i < size(); i++) {
      if (measurements.get(i).factor() == factor) {
        return i;
      }
    }
    return -1;
  }
}
