package comove.alternating.internal;

import static comove.model.internal.algebra.Matrices.wrap;

import comove.alternating.AlternatingModel;
import comove.model.internal.Fit;
import java.util.ArrayList;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/** A fit as one joint Gaussian of all standardised latent values, conditioned by brute force. */
final class DenseModel {
  private final int size;
  private final int first;
  private final SimpleMatrix covariance;
  private final List<double[]> rows = new ArrayList<>();
  private final List<Double> values = new ArrayList<>();
  private SimpleMatrix gain;
  private SimpleMatrix remaining;
  private double logLikelihood;

  /** Covers the periods from {@code first} below {@code end}. Latent factors follow the series. */
  DenseModel(Fit fit, int first, int end) {
    this.first = first;
    int n = fit.panel().size();
    int k = fit.factorNames().size();
    size = n + k;
    double[][][] lags = fit.transition();
    int state = k * lags.length;
    SimpleMatrix companion = new SimpleMatrix(state, state);
    for (int lag = 0; lag < lags.length; lag++) {
      companion.insertIntoThis(0, lag * k, new SimpleMatrix(lags[lag]));
    }
    for (int a = k; a < state; a++) {
      companion.set(a, a - k, 1);
    }
    SimpleMatrix noise = new SimpleMatrix(state, state);
    noise.insertIntoThis(0, 0, new SimpleMatrix(fit.innovationCovariance()));
    SimpleMatrix moment =
        SimpleMatrix.identity(state * state)
            .minus(companion.kron(companion))
            .solve(wrap(noise.getDDRM().data, state * state));
    moment.reshape(state, state);
    SimpleMatrix loadings =
        wrap(fit.parameters().loadings(), n).concatRows(SimpleMatrix.identity(k));
    SimpleMatrix errors = new SimpleMatrix(size, size);
    errors.insertIntoThis(0, 0, new SimpleMatrix(AlternatingModel.of(fit).errorCovariance()));
    int periods = end - first;
    covariance = new SimpleMatrix(periods * size, periods * size);
    for (int apart = 0; apart < periods; apart++, moment = companion.mult(moment)) {
      SimpleMatrix block =
          loadings.mult(moment.extractMatrix(0, k, 0, k)).mult(loadings.transpose());
      block = apart == 0 ? block.plus(errors) : block;
      for (int t = apart; t < periods; t++) {
        covariance.insertIntoThis(t * size, (t - apart) * size, block);
        covariance.insertIntoThis((t - apart) * size, t * size, block.transpose());
      }
    }
  }

  /** The combination of a series' latent values with these weights, newest first. */
  double[] row(int series, int period, double... weights) {
    double[] row = new double[covariance.getNumRows()];
    for (int lag = 0; lag < weights.length; lag++) {
      row[(period - lag - first) * size + series] = weights[lag];
    }
    return row;
  }

  void observe(double[] row, double value) {
    rows.add(row);
    values.add(value);
  }

  void condition() {
    SimpleMatrix q = new SimpleMatrix(rows.toArray(double[][]::new));
    SimpleMatrix y = new SimpleMatrix(values.stream().mapToDouble(x -> x).toArray());
    SimpleMatrix cross = q.mult(covariance);
    SimpleMatrix variance = cross.mult(q.transpose());
    SimpleMatrix solved = variance.solve(y);
    gain = cross.transpose().mult(solved);
    remaining = covariance.minus(cross.transpose().mult(variance.solve(cross)));
    logLikelihood =
        -(values.size() * Math.log(2 * Math.PI) + Math.log(variance.determinant()) + y.dot(solved))
            / 2;
  }

  double logLikelihood() {
    return logLikelihood;
  }

  double mean(double[] row) {
    return wrap(row, row.length).dot(gain);
  }

  double covariance(double[] a, double[] b) {
    return wrap(a, 1).mult(remaining).dot(wrap(b, 1));
  }
}
