package comove.cuda.internal;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.conformance.FitDistance;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.conformance.RandomFits.Trait;
import comove.statespace.internal.fits.Alignment;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.PanelDraws;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Replicated;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * The {@link SelfCheck} of whole fits, which runs each of their kernels. The host draws a
 * replication's panel and the device fits it. The host's smoother must find the same likelihoods
 * and path, and its conclusion of that fit must be the device's own whole replication.
 */
final class FitCheck {
  /** A whole cycle, of which the last step is an extrapolation. */
  private static final int ITERATIONS = 3;

  private static final Set<Trait> TRAITS =
      Set.of(
          Trait.AUTOREGRESSIVE, Trait.HOLES, Trait.OBSERVED, Trait.AGGREGATED_FACTOR, Trait.MEANS);

  private FitCheck() {}

  /**
   * How far a fitter is from the host.
   *
   * @throws NumericalException if its fit does not ascend
   */
  static double error(Fitter fitter, Backend host) {
    DrawnFits problem = RandomFits.drawn(1, TRAITS, 0, ITERATIONS);
    PanelDraws.Drawn drawn = new PanelDraws(problem).draw(0).orElseThrow();
    FitProblem given = PanelDraws.problem(problem.original(), drawn);
    Fitted fitted = fitter.fit(List.of(given), Progress.NONE).get(0);
    double[] trace = fitted.trace();
    if (fitted.ending() != Ending.STOPPED || !(trace[0] < trace[1] && trace[1] < trace[2])) {
      throw new NumericalException("the likelihood of a fit did not rise");
    }
    try (FactorSmoother smoother = new FactorSmoother(host, given.shape(), drawn)) {
      Kernels kernels = Kernels.of(host);
      double[] expected = trace.clone();
      expected[0] = smooth(smoother, given.start().forSmoother(kernels)).logLikelihood();
      Parameters best = fitted.parameters();
      FactorParameters parameters = best.forSmoother(kernels);
      FactorPosterior posterior = smooth(smoother, parameters);
      expected[ITERATIONS - 1] = posterior.logLikelihood();
      int k = given.shape().factors();
      double[] path = posterior.mean().factors();
      Fitted smoothed =
          new Fitted(
              Ending.STOPPED,
              best,
              Arrays.copyOfRange(path, smoother.lead() * k, path.length),
              expected);
      double[] stationary = parameters.dynamics().initial().covariance();
      double[] variance = new double[k * k];
      Arrays.setAll(variance, at -> stationary[at / k * k * given.shape().lags() + at % k]);
      Replicated concluded =
          new Alignment(problem.factors(), problem.basis().anchors())
              .conclude(problem, 0, drawn, smoothed, variance);
      return Math.max(
          FitDistance.between(smoothed, fitted),
          FitDistance.between(concluded, fitter.replicate(problem, 0, 1, Progress.NONE).get(0)));
    }
  }

  private static FactorPosterior smooth(FactorSmoother smoother, FactorParameters parameters) {
    return smoother.smooth(parameters, FactorSmoother.Detail.MEAN);
  }
}
