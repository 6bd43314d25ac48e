package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.panel.internal.Symptoms;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;

/** One fit by Doz, Giannone and Reichlin's two steps. */
final class TwoStepFit {
  private TwoStepFit() {}

  static Fit run(Procedure procedure, Panel panel, Compute compute) {
    Problem problem = procedure.problem(panel, Feature.ORDERING, Feature.LOW_FREQUENCY_ERRORS);
    Footprint.requireFit(problem.shape(), problem.data());
    Extraction extraction = procedure.extraction(problem, compute);
    extraction.preferBaseFrequency();
    Backend backend = extraction.backend();
    double[][] factors =
        problem.rule() == Problem.Rule.SLOW
            ? extraction.purgedComponents(problem.slow(), PcaFit.fast(problem))
            : extraction.residualComponents();
    Regressions regressions = new Regressions(problem, extraction, factors);
    LeastSquaresVar var = regressions.var(false);
    Messages warnings = new Messages();
    Symptoms.trends(problem.data().panel()).ifPresent(warnings::add);
    Centring.refuseOrWarn(
        problem.specification().means(),
        Procedure.uncentred(problem),
        Message.of(
            "%s takes the mean of an observed factor from the other series",
            Setting.method("two-step")),
        Message.of("use %s", Setting.method("em")),
        warnings);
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

    try (FactorSmoother smoother =
        new FactorSmoother(backend, problem.shape(), regressions.data())) {
      FactorPosterior posterior = smoother.smooth(parameters, FactorSmoother.Detail.MEAN);
      Normalisation result =
          Normalisation.of(problem, parameters, EmFit.sample(problem, posterior.mean()));
      return regressions.fit(procedure, result, posterior.logLikelihood(), warnings);
    }
  }
}
