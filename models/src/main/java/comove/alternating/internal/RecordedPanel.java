package comove.alternating.internal;

import comove.model.internal.ModelPanel;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The observations themselves, each with its own window, as the smoother takes them.
 *
 * @param data with its levels after gaps
 * @param correlated whether the errors have a full covariance
 */
record RecordedPanel(ModelPanel data, Spacing spacing, boolean correlated) implements FactorPanel {
  @Override
  public int periods() {
    return data.periods();
  }

  @Override
  public int size() {
    return data.size();
  }

  @Override
  public Measurement measurement(int series) {
    Measurement usual = data.measurement(series);
    if (correlated && usual.factor() < 0) {
      usual = usual.asCorrelated();
    }
    if (!spacing.irregular(series)) {
      return usual;
    }
    Map<Integer, double[]> windows = new HashMap<>();
    for (Observation row : spacing.observations(data, series)) {
      if (!Arrays.equals(row.weights(), usual.weights())) {
        windows.put(row.period(), row.weights());
      }
    }
    return windows.isEmpty() ? usual : usual.withWindows(windows::get);
  }

  @Override
  public double[] values(int series) {
    if (!spacing.irregular(series)) {
      return data.values(series);
    }
    double[] values = new double[periods()];
    Arrays.fill(values, Double.NaN);
    spacing.observations(data, series).forEach(row -> values[row.period()] = row.value());
    return values;
  }
}
