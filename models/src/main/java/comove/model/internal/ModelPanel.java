package comove.model.internal;

import comove.backend.internal.factor.FactorPanel;
import comove.backend.internal.factor.Measurement;
import comove.panel.Panel;
import comove.panel.Period;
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

  /** A fresh array. */
  @Override
  public double[] values(int series) {
    return scaling.standardise(series, panel.values(series));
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
