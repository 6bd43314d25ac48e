package comove.meta.internal;

import comove.model.internal.Fit;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.model.internal.Transmission.Intervention;
import comove.model.internal.algebra.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.ejml.simple.SimpleMatrix;

/**
 * Forecasts by the fit's formula. Under either formula the variance is that of eq. 3.1's error from
 * the series' last value, if the parameters and the factors up to then were known and η and u were
 * independent white noise.
 */
final class MetaPredictor implements Predictor {
  private final Fit fit;
  private final MetaParameters parameters;
  private final Recursion recursion;
  private final int periods;

  /** The response of the factors to unit innovations that are uncorrelated, by horizon. */
  private final List<SimpleMatrix> responses = new ArrayList<>();

  /** The series that was last asked for, and its moving-average weights. */
  private int current = -1;

  private double[][] movingAverage = {};

  MetaPredictor(Fit fit, ModelPanel data, int after) {
    this.fit = fit;
    parameters = MetaParameters.of(fit);
    MetaSettings settings = MetaSettings.read(fit.origin().options());
    recursion = new Recursion(parameters, data, after, settings.formula(), Intervention.NONE);
    periods = data.periods() + after;
    responses.add(
        Matrices.cholesky(
            new SimpleMatrix(fit.innovationCovariance()), "the innovation covariance"));
  }

  @Override
  public Prediction predict(int series, int period, boolean latent) {
    Filled data = recursion.data(series);
    if (period < data.end()) {
      return data.bridge(period);
    }
    return new Prediction(
        recursion.series(series, period), variance(series, new TreeMap<>(Map.of(period, 1.0))));
  }

  /** Filled values are independent of the errors of forecasts. */
  @Override
  public double variance(int series, SortedMap<Integer, Double> weights) {
    Filled data = recursion.data(series);
    double sum = 0;
    SortedMap<Integer, Double> filled = weights.headMap(data.end());
    for (Map.Entry<Integer, Double> one : filled.entrySet()) {
      for (Map.Entry<Integer, Double> other : filled.tailMap(one.getKey()).entrySet()) {
        double covariance = data.covariance(one.getKey(), other.getKey());
        sum += (one.equals(other) ? 1 : 2) * one.getValue() * other.getValue() * covariance;
      }
    }
    if (series != current) {
      current = series;
      movingAverage = movingAverage(series, periods - data.end());
    }
    // The innovations of each period s reach the sum through Σ weight[t] ψ[t − s].
    double[] reach = new double[parameters.factors() + 1];
    for (int s = data.end(); s <= weights.lastKey(); s++) {
      Arrays.fill(reach, 0);
      for (Map.Entry<Integer, Double> term : weights.tailMap(s).entrySet()) {
        for (int a = 0; a < reach.length; a++) {
          reach[a] += term.getValue() * movingAverage[term.getKey() - s][a];
        }
      }
      for (double weight : reach) {
        sum += weight * weight;
      }
    }
    return sum;
  }

  /** By horizon, the moving-average weights ψ on the standardised η and then on u. */
  private double[][] movingAverage(int series, int count) {
    SimpleMatrix loadings = Matrices.wrap(parameters.loadings()[series], 1);
    double[] ar = parameters.errorAr()[series];
    int r = parameters.factors();
    double[][] weights = new double[count][];
    for (int h = 0; h < count; h++) {
      if (responses.size() == h) {
        responses.add(onResponses(new SimpleMatrix(parameters.transition()), h - 1));
      }
      weights[h] = Arrays.copyOf(onResponses(loadings, h).getDDRM().data, r + 1);
      weights[h][r] = h == 0 ? Math.sqrt(fit.parameters().variance()[series]) : 0;
      for (int lag = 1; lag <= Math.min(ar.length, h); lag++) {
        weights[h][r] += ar[lag - 1] * weights[h - lag][r];
      }
    }
    return weights;
  }

  /** The product of a lag polynomial's coefficients with the responses from horizon h back. */
  private SimpleMatrix onResponses(SimpleMatrix coefficients, int h) {
    int r = parameters.factors();
    SimpleMatrix sum = new SimpleMatrix(coefficients.getNumRows(), r);
    for (int lag = 0; lag * r < coefficients.getNumCols() && lag <= h; lag++) {
      sum = sum.plus(coefficients.cols(lag * r, (lag + 1) * r).mult(responses.get(h - lag)));
    }
    return sum;
  }

  @Override
  public void close() {}
}
