package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Convergence;
import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.Origin;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPath;
import comove.statespace.internal.FactorSmoother;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One fit by EM from start to finish. */
public final class EmFit {
  /** About how many passes a fit takes, for choosing a backend. */
  private static final int USUAL_PASSES = 100;

  /** With more aggregated series than this, automatic errors are compound. */
  private static final int MOST_EXACT = 20;

  private EmFit() {}

  /** The problem as EM takes it. */
  static Problem problem(Specification specification, Panel panel) {
    if (specification.idiosyncratic() == Idiosyncratic.FULL) {
      throw InputException.of("%s takes iid or ar1 errors, not full", Setting.method("em"));
    }
    Problem problem = Problem.of(specification, panel);
    return specification.lowFrequencyErrors() == LowFrequencyErrors.AUTO
            && problem.aggregated() > MOST_EXACT
        ? problem.withCompoundErrors()
        : problem;
  }

  public static Fit run(
      Specification specification, Stopping stopping, Panel panel, Compute compute) {
    return run(specification, stopping, null, panel, compute);
  }

  /** A fit from a warm start, or from the usual one if that is null. */
  public static Fit run(
      Specification specification,
      Stopping stopping,
      @Nullable WarmStart warm,
      Panel panel,
      Compute compute) {
    Problem problem = problem(specification, panel);
    Footprint.requireFit(problem.shape(), problem.data());
    int passes = Math.min(USUAL_PASSES, stopping.maxIterations());
    Backend backend =
        Selection.select(
                compute,
                FactorSmoother.workload(problem.shape(), panel.size(), panel.length(), passes))
            .backend();
    FactorParameters start =
        warm == null ? StartingValues.of(problem, backend) : warm.on(problem, Kernels.of(backend));
    EmRun run = new EmRun(problem, stopping, Kernels.of(backend), start);
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.data())) {
      while (!run.finished()) {
        iterate(smoother, run);
        compute
            .progress()
            .update(
                "EM",
                run.iterations(),
                run.finished() ? run.iterations() : stopping.maxIterations());
      }
    }
    return result(problem, stopping, backend.name(), run);
  }

  /** One iteration: a pass of the smoother and what follows from it. */
  public static void iterate(FactorSmoother smoother, EmRun run) {
    Workers.checkInterrupt();
    run.take(
        FactorSmoother.smoothAll(
                List.of(smoother), List.of(run.candidate()), FactorSmoother.Detail.COVARIANCES)
            .get(0)
            .orElse(null));
  }

  /** The model at the end of a run. */
  public static Fit result(Problem problem, Stopping stopping, String backend, EmRun run) {
    Normalisation normalised =
        Normalisation.of(problem, run.best(), sample(problem, run.bestPath()));
    Convergence convergence = run.convergence();
    Messages warnings = new Messages();
    if (!convergence.converged()) {
      warnings.add(stopping.warning());
    }
    warnings.addAll(EmWarnings.of(problem, normalised.parameters()));
    Origin origin =
        new Origin(EmMethod.NAME, backend, problem.specification(), stopping.write(), warnings);
    return new Fit(
        origin,
        problem.data(),
        problem.shape(),
        normalised.parameters(),
        normalised.factors(),
        convergence,
        Extras.none());
  }

  private static double[][] sample(Problem problem, FactorPath path) {
    double[][] factors = new double[problem.data().periods()][problem.shape().factors()];
    for (int t = 0; t < factors.length; t++) {
      int period = t;
      Arrays.setAll(factors[t], factor -> path.factor(period, factor));
    }
    return factors;
  }
}
