package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.panel.InputException;
import comove.statespace.internal.FactorSmoother;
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
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;

/**
 * Many fits as one {@link EmRun} after another on each thread. It takes what the tuned fitters
 * decline, and is the reference that they are tested against.
 */
public final class PlainFitter implements Fitter {
  private final Backend backend;
  private final Kernels kernels;

  public PlainFitter(Backend backend) {
    this.backend = backend;
    kernels = Kernels.of(backend);
  }

  @Override
  public Optional<String> decline(FitProblem problem) {
    return Optional.empty();
  }

  @Override
  public List<Fitted> fit(List<FitProblem> problems, Progress progress) {
    return each(
        problems.size(),
        progress,
        n -> run(problems.get(n)).map(run -> fitted(problems.get(n), run)).orElse(Fitted.FAILED));
  }

  @Override
  public List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress) {
    PanelDraws draws = new PanelDraws(problem);
    Alignment alignment = new Alignment(problem.factors(), problem.basis().anchors());
    return each(
        count,
        progress,
        n ->
            draws
                .draw(first + n)
                .flatMap(
                    drawn -> {
                      FitProblem own = PanelDraws.problem(problem.original(), drawn);
                      return run(own)
                          .map(
                              run ->
                                  alignment.conclude(
                                      problem,
                                      first + n,
                                      drawn,
                                      fitted(own, run),
                                      Normalisation.variance(run.best().dynamics())));
                    })
                .orElse(Replicated.FAILED));
  }

  private <R> List<R> each(int count, Progress progress, IntFunction<R> fit) {
    AtomicLong done = new AtomicLong();
    return Workers.of(backend)
        .map(
            count,
            n -> {
              R result = fit.apply(n);
              progress.update("fits", done.incrementAndGet(), count);
              return result;
            });
  }

  /** A finished run, unless it broke down. */
  private Optional<EmRun> run(FitProblem problem) {
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.panel())) {
      Stopping stopping = new Stopping(problem.tolerance(), problem.maxIterations());
      EmRun run =
          new EmRun(Estimand.of(problem), stopping, kernels, problem.start().forSmoother(kernels));
      while (!run.finished()) {
        EmFit.iterate(smoother, run);
      }
      return Optional.of(run);
    } catch (NumericalException | InputException brokeDown) {
      return Optional.empty();
    }
  }

  private static Fitted fitted(FitProblem problem, EmRun run) {
    double[] path = run.bestPath().factors();
    return new Fitted(
        run.convergence().converged() ? Ending.CONVERGED : Ending.STOPPED,
        Parameters.of(run.best()),
        Arrays.copyOfRange(path, run.bestPath().lead() * problem.shape().factors(), path.length),
        run.convergence().trace().stream().mapToDouble(Double::doubleValue).toArray());
  }
}
