package comove.bayes.internal;

import comove.bayes.Hyperparameter;

/** The independent normal prior of each of the VAR's coefficients, in the layout of B. */
final class Minnesota {
  final double[] mean;
  final double[] precision;

  Minnesota(SampledModel target) {
    Prior prior = target.prior();
    int k = target.factors();
    int width = target.regressors();
    double[] scales = target.scales();
    mean = new double[k * width];
    precision = new double[k * width];
    for (int i = 0; i < k; i++) {
      mean[i * width + i] = prior.get(Hyperparameter.OWN_LAG);
      for (int column = 0; column < width - 1; column++) {
        int j = column % k;
        int lag = column / k + 1;
        double deviation =
            prior.get(Hyperparameter.TIGHTNESS)
                * (i == j ? 1 : prior.get(Hyperparameter.CROSS) * scales[i] / scales[j])
                / Math.pow(lag, prior.get(Hyperparameter.DECAY));
        precision[i * width + column] = Math.pow(deviation, -2);
      }
      precision[(i + 1) * width - 1] =
          Math.pow(prior.get(Hyperparameter.INTERCEPT) * scales[i], -2);
    }
  }

  /** Minus twice the logarithm of the density, but for a constant. */
  double deviance(double[] coefficients) {
    double sum = 0;
    for (int at = 0; at < mean.length; at++) {
      double distance = coefficients[at] - mean[at];
      sum += precision[at] * distance * distance;
    }
    return sum;
  }
}
