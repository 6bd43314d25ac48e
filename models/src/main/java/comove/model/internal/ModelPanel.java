package comove.model.internal;

import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.List;

/** A panel as a model sees it: standardised, with the way that each series is measured. */
public record ModelPanel(Panel panel, Scaling scaling, List<Measurement> measurements)
    implements FactorPanel {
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
    return measurements.get(series);
  }

  /**
   * A fresh array.
   *
   * @throws InputException if a value overflows on the fit's scale, as one of a later vintage can
   */
  @Override
  public double[] values(int series) {
    double[] values = scaling.standardise(series, panel.values(series));
    for (int t = 0; t < values.length; t++) {
      if (Double.isInfinite(values[t])) {
        throw new InputException(
            "%s in %s is too large to standardise"
                .formatted(panel.names().get(series), panel.start().plus(t)));
      }
    }
    return values;
  }

  /** The base period, counted from the start of a panel, in which a period ends. */
  public static int place(Panel panel, Period period) {
    return panel.start().until(period.last(panel.frequency()));
  }

  /** Other values of the same series, in the same order, seen in the same way. */
  public ModelPanel with(Panel other) {
    return new ModelPanel(other, scaling, measurements);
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
