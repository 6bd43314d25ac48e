package comove.meta.internal;

import comove.model.internal.Fit;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.model.internal.Transmission.Intervention;
import comove.model.internal.algebra.Matrices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  private final Map<Integer, double[]> variances = new HashMap<>();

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
    double[] variance = variances.computeIfAbsent(series, i -> variances(i, periods - data.end()));
    return new Prediction(recursion.series(series, period), variance[period - data.end()]);
  }

  /** The running sums of the squared moving-average weights on η and on u. */
  private double[] variances(int series, int count) {
    SimpleMatrix loadings = Matrices.wrap(parameters.loadings()[series], 1);
    double[] ar = parameters.errorAr()[series];
    double[] weights = new double[count];
    double[] variance = new double[count];
    weights[0] = 1;
    double sum = 0;
    for (int h = 0; h < count; h++) {
      if (responses.size() == h) {
        responses.add(onResponses(new SimpleMatrix(parameters.transition()), h - 1));
      }
      for (int lag = 1; lag <= Math.min(ar.length, h); lag++) {
        weights[h] += ar[lag - 1] * weights[h - lag];
      }
      SimpleMatrix common = onResponses(loadings, h);
      sum += common.dot(common) + fit.parameters().variance()[series] * weights[h] * weights[h];
      variance[h] = sum;
    }
    return variance;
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
