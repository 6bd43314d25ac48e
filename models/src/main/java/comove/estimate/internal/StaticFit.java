package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Kernels;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;

/** One fit of the static model. Rubin and Thayer's steps are EM's own on a VAR with no lags. */
final class StaticFit {
  /** About how many passes a fit takes, for choosing a backend. */
  private static final int USUAL_PASSES = 50;

  private StaticFit() {}

  static Fit run(Procedure procedure, Panel panel, Compute compute) {
    if (procedure.specification().lags() != 1) {
      throw InputException.of(
          "%s has no VAR, so it takes no %s", Setting.method(procedure.kind().label), Setting.LAGS);
    }
    Problem dynamic = procedure.problem(panel, Feature.LOW_FREQUENCY_ERRORS);
    Problem problem = dynamic.withoutDynamics();
    Backend backend = EmFit.backend(problem, USUAL_PASSES, compute);
    FactorParameters start = StartingValues.of(dynamic, backend);
    Dynamics independent =
        Dynamics.stationary(
            Kernels.of(backend),
            problem.shape().factors(),
            new double[0],
            start.dynamics().initial().covariance());
    start =
        new FactorParameters(independent, start.loadings(), start.ar(), start.variance())
            .with(start.means());
    Fit fit = EmFit.alone(problem, procedure.stopping(), start, backend, compute);
    return fit.with(procedure.origin(backend.name(), fit.warnings()));
  }
}
