package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.model.Specification;
import comove.model.internal.Convergence;
import comove.model.internal.Extras;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.Origin;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import java.util.Arrays;
import java.util.List;

/** One fit by Doz, Giannone and Reichlin's two steps. */
public final class TwoStepFit {
  private TwoStepFit() {}

  public static Fit run(
      Specification specification, Stopping stopping, Panel panel, Compute compute) {
    Problem problem =
        PcaFit.problem(
            TwoStepMethod.NAME,
            specification,
            panel,
            Feature.ORDERING,
            Feature.LOW_FREQUENCY_ERRORS);
    Footprint.requireFit(problem.shape(), problem.data());
    Extraction extraction = PcaFit.extraction(problem, stopping, compute);
    extraction.preferBaseFrequency();
    Backend backend = extraction.backend();
    double[][] factors =
        problem.rule() == Problem.Rule.SLOW
            ? extraction.purgedComponents(problem.slow(), PcaFit.fast(problem))
            : extraction.residualComponents();
    Regressions regressions = new Regressions(problem, extraction, factors);
    LeastSquaresVar var = regressions.var(false);
    Messages warnings = new Messages();
    Dynamics dynamics;
    try {
      dynamics =
          Dynamics.stationary(
              Kernels.of(backend), factors.length, var.transition(), var.covariance());
    } catch (NumericalException notStationary) {
      dynamics = regressions.conditional(var);
      warnings.say(
          "the factors' VAR is not stationary, so it starts from their sample covariance; check"
              + " the transformations, or use %s for data in levels",
          Setting.method("pca"));
    }
    FactorParameters parameters =
        regressions.parameters(dynamics, problem.restrictions().loadings()::free);

    double[][] path = new double[panel.length()][factors.length];
    double logLikelihood;
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.data())) {
      FactorPosterior posterior = smoother.smooth(parameters, FactorSmoother.Detail.MEAN);
      logLikelihood = posterior.logLikelihood();
      for (int t = 0; t < path.length; t++) {
        int period = t;
        Arrays.setAll(path[t], factor -> posterior.mean().factor(period, factor));
      }
    }
    Normalisation normalised = Normalisation.of(problem, parameters, path);
    warnings.addAll(regressions.warnings(stopping, normalised.parameters()));
    return new Fit(
        new Origin(TwoStepMethod.NAME, backend.name(), specification, stopping.write(), warnings),
        problem.data(),
        problem.shape(),
        normalised.parameters(),
        normalised.factors(),
        new Convergence(logLikelihood, extraction.iterations(), extraction.converged(), List.of()),
        Extras.none());
  }
}
