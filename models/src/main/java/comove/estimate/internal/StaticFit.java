package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.internal.Kernels;
import comove.model.Specification;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.Origin;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;

/** One fit of the static model. Rubin and Thayer's steps are EM's own on a VAR with no lags. */
public final class StaticFit {
  /** About how many passes a fit takes, for choosing a backend. */
  private static final int USUAL_PASSES = 50;

  private StaticFit() {}

  public static Fit run(
      Specification specification, Stopping stopping, Panel panel, Compute compute) {
    if (specification.lags() != 1) {
      throw InputException.of(
          "%s has no VAR, so it takes no %s", Setting.method(StaticMethod.NAME), Setting.LAGS);
    }
    Problem dynamic =
        PcaFit.problem(StaticMethod.NAME, specification, panel, Feature.LOW_FREQUENCY_ERRORS);
    Problem problem = dynamic.withoutDynamics();
    Footprint.requireFit(problem.shape(), problem.data());
    Backend backend =
        Selection.select(
                compute,
                FactorSmoother.workload(
                    problem.shape(), panel.size(), panel.length(), USUAL_PASSES))
            .backend();
    FactorParameters start = StartingValues.of(dynamic, backend);
    Dynamics independent =
        Dynamics.stationary(
            Kernels.of(backend),
            problem.shape().factors(),
            new double[0],
            start.dynamics().initial().covariance());
    EmRun run =
        new EmRun(
            problem,
            stopping,
            Kernels.of(backend),
            new FactorParameters(independent, start.loadings(), start.ar(), start.variance()));
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.data())) {
      while (!run.finished()) {
        EmFit.iterate(smoother, run);
        int total = run.finished() ? run.iterations() : stopping.maxIterations();
        compute.progress().update("static EM", run.iterations(), total);
      }
    }
    Fit fit = EmFit.result(problem, stopping, backend.name(), run);
    return fit.with(
        new Origin(
            StaticMethod.NAME, backend.name(), specification, stopping.write(), fit.warnings()));
  }
}
