package comove.alternating.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.Backend;
import comove.estimate.internal.Problem;
import comove.model.internal.Smoothed;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPath;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.SeriesMoments;
import comove.statespace.internal.VarMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * The E-step of the inner EM: Algorithm A1 and its smoother, in information form. An observed
 * factor is a known value, so it takes no place among the unknowns but informs the latent factors
 * through the VAR, in its own period and in those before.
 *
 * @param logLikelihood of the completed panel and the observed factors
 * @param factors E[f], k × (lead + T)
 * @param squares the sum of E[f f'] over the sample
 */
record Expectation(
    double logLikelihood, SimpleMatrix factors, SimpleMatrix squares, VarMoments varMoments) {

  /** One pass, whose path starts {@code lead} periods before the sample. */
  static Expectation of(
      Backend backend,
      Problem problem,
      int lead,
      Dynamics dynamics,
      CompletedPanel.Collapsed collapsed) {
    int k = dynamics.factors();
    List<double[]> values = new ArrayList<>(Arrays.asList(collapsed.values().toArray2()));
    List<Measurement> measurements = new ArrayList<>();
    values.forEach(pseudo -> measurements.add(Measurement.exact(1)));
    for (int i : problem.observed()) {
      values.add(problem.data().values(i));
      measurements.add(problem.data().measurement(i));
    }
    double[] unit = new double[values.size()];
    Arrays.fill(unit, 1);
    FactorParameters parameters =
        new FactorParameters(
            dynamics,
            Arrays.copyOf(flat(collapsed.loadings()), unit.length * k),
            new double[unit.length],
            unit);
    FactorPanel panel = new Smoothed.Padded(new Rows(values, measurements), lead, 0);
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), panel)) {
      FactorPosterior posterior = smoother.smooth(parameters, FactorSmoother.Detail.COVARIANCES);
      FactorPath mean = posterior.mean();
      int periods = panel.periods();
      double[] factors = new double[k * periods];
      Arrays.setAll(factors, at -> mean.factor(at % periods, at / periods));
      SimpleMatrix squares = new SimpleMatrix(k, k);
      posterior.forEachSeries(() -> moments -> addSquares(moments, squares));
      return new Expectation(
          posterior.logLikelihood() + collapsed.remainder(),
          wrap(factors, k),
          squares,
          posterior.varMoments());
    }
  }

  /** Every pseudo-series spans the sample, so the first one's regressor moments serve. */
  private static void addSquares(SeriesMoments moments, SimpleMatrix squares) {
    for (int gap = 0; moments.series() == 0 && gap < moments.classes(); gap++) {
      int at = moments.at(gap, SeriesMoments.NOW);
      for (int a = 0; a < squares.getNumRows(); a++) {
        for (int b = 0; b <= a; b++) {
          squares.set(a, b, squares.get(a, b) + moments.sums()[at++]);
          squares.set(b, a, squares.get(a, b));
        }
      }
    }
  }

  /** E[f] over the last so many periods. */
  SimpleMatrix sample(int periods) {
    return factors.cols(factors.getNumCols() - periods, factors.getNumCols());
  }

  private record Rows(List<double[]> rows, List<Measurement> measurements) implements FactorPanel {
    @Override
    public int periods() {
      return rows.get(0).length;
    }

    @Override
    public int size() {
      return rows.size();
    }

    @Override
    public Measurement measurement(int series) {
      return measurements.get(series);
    }

    @Override
    public double[] values(int series) {
      return rows.get(series);
    }
  }
}
