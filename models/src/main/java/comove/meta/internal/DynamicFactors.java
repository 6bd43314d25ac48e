package comove.meta.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.backend.internal.components.LeadingComponents;
import comove.estimate.internal.FilledPanel;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.model.internal.algebra.Matrices;
import comove.select.internal.BaiNg;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** Eqs. 2.8 and 2.9: the dynamic factors within the static ones, and the loadings on their lags. */
final class DynamicFactors {
  private final Kernels kernels;
  private final LeadingComponents components;
  private final double[][] staticLoadings;
  private final double[][] weights;

  /** One row for each factor, from p periods into the balanced block. */
  private final double[][] factors;

  /** Takes so many dynamic factors, or Bai and Ng's (2007) number. */
  DynamicFactors(Backend backend, LeadingComponents components, int wanted) {
    this.kernels = Kernels.of(backend);
    this.components = components;
    int size = components.loadings().length;
    int periods = components.scores()[0].length;

    // With Λ'Λ = N I, the size of a static factor's innovation is its effect on the panel.
    double[] sizes =
        Arrays.stream(components.eigenvalues()).map(e -> Math.sqrt(e / size / periods)).toArray();
    SimpleMatrix lambda = new SimpleMatrix(components.loadings());
    staticLoadings = lambda.mult(SimpleMatrix.diag(sizes).invert()).toArray2();
    SimpleMatrix statics = SimpleMatrix.diag(sizes).mult(new SimpleMatrix(components.scores()));

    // W = the principal components of U, in F[t] = B F[t−1] + U[t]
    LeastSquaresVar var = var(statics.toArray2(), 1);
    SimpleMatrix covariance = Matrices.wrap(var.meanProducts(), sizes.length);
    int count = wanted;
    if (wanted == MetaSettings.AUTOMATIC) {
      count =
          new BaiNg(size, periods)
              .dynamicFactors(
                  BaiNg.distances(BaiNg.Distance.D1, covariance, new SimpleMatrix(staticLoadings)));
    }
    SimpleMatrix w =
        new SimpleMatrix(FilledPanel.principal(backend, var.residuals(), count, null).loadings());
    for (int k = 0; k < count; k++) {
      w.setColumn(k, w.getColumn(k).divide(w.getColumn(k).normF()));
    }
    weights = w.toArray2();

    // f = W' F
    factors = w.transpose().mult(statics).toArray2();
  }

  private LeastSquaresVar var(double[][] rows, int lags) {
    int[] sample = IntStream.range(lags, rows[0].length).toArray();
    return LeastSquaresVar.of(kernels, rows, sample, lags, /* constant= */ false);
  }

  /** Eq. 2.3. */
  LeastSquaresVar dynamics(int lags) {
    return var(factors, lags);
  }

  /** λ(L), by series, for the balanced block and its filters. */
  double[][] loadings(double[][] series, double[][] ar, int lags) {
    var onLags = new LeastSquares(kernels).withLags(0, lags, lags, "the factors", factors);
    double[][] loadings = new double[series.length][];
    Arrays.setAll(loadings, i -> onLags.coefficients(common(i, series[i], ar[i]), lags));
    return loadings;
  }

  /** {@code (I − A(L))⁻¹ Λ F}, with the series itself in the p periods before the factors. */
  private double[] common(int i, double[] series, double[] ar) {
    int p = ar.length;
    double[] common = new double[series.length];
    System.arraycopy(series, 0, common, 0, p);
    double[][] scores = components.scores();
    for (int j = 0; j < scores.length; j++) {
      kernels.axpy(scores[j].length, components.loadings()[i][j], scores[j], 0, common, p);
    }
    for (int t = p; t < common.length; t++) {
      for (int lag = 1; lag <= p; lag++) {
        common[t] += ar[lag - 1] * common[t - lag];
      }
    }
    return Arrays.copyOfRange(common, p, common.length);
  }

  int count() {
    return factors.length;
  }

  /** Λ. */
  double[][] staticLoadings() {
    return staticLoadings;
  }

  /** W. */
  double[][] weights() {
    return weights;
  }
}
