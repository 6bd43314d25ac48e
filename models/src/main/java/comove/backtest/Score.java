package comove.backtest;

import comove.panel.Units;
import java.util.List;

/** The accuracy of one model for one series at one horizon. All models are scored on one sample. */
public final class Score {
  private final String model;
  private final String series;
  private final Units units;
  private final int horizon;
  private final int count;
  private final double rmsfe;
  private final double bias;

  /** Scores forecasts that have outcomes and share a model, a series and a horizon. */
  Score(List<Prediction> predictions) {
    model = predictions.get(0).model();
    series = predictions.get(0).series();
    units = predictions.get(0).units();
    horizon = predictions.get(0).horizon();
    count = predictions.size();
    double sum = 0;
    double squares = 0;
    for (Prediction one : predictions) {
      double error = one.value() - one.actual();
      sum += error;
      squares += error * error;
    }
    rmsfe = Math.sqrt(squares / count);
    bias = sum / count;
  }

  /** One of {@link Backtest#models()}. */
  public String model() {
    return model;
  }

  /** The name of the series. */
  public String series() {
    return series;
  }

  /** As {@link Prediction#units()}. */
  public Units units() {
    return units;
  }

  /** As {@link Prediction#horizon()}. */
  public int horizon() {
    return horizon;
  }

  /** The number of forecasts that have an outcome. */
  public int count() {
    return count;
  }

  /** The root mean squared forecast error. */
  public double rmsfe() {
    return rmsfe;
  }

  /** The mean of forecast less outcome. */
  public double bias() {
    return bias;
  }

  @Override
  public String toString() {
    return model + " for " + series + " at horizon " + horizon + ": " + rmsfe;
  }
}
