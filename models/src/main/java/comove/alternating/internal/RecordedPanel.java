package comove.alternating.internal;

import comove.model.internal.ModelPanel;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The observations themselves, each with its own window, as the smoother takes them.
 *
 * @param correlated whether the errors have a full covariance
 */
record RecordedPanel(ModelPanel data, List<List<Observation>> observations, boolean correlated)
    implements FactorPanel {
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
      usual = Measurement.correlated(usual.weights());
    }
    Map<Integer, double[]> windows = new HashMap<>();
    for (Observation row : observations.get(series)) {
      if (!Arrays.equals(row.weights(), usual.weights())) {
        windows.put(row.period(), row.weights());
      }
    }
    return windows.isEmpty() ? usual : usual.withWindows(windows::get);
  }

  @Override
  public double[] values(int series) {
    double[] values = new double[periods()];
    Arrays.fill(values, Double.NaN);
    observations.get(series).forEach(row -> values[row.period()] = row.value());
    return values;
  }
}
