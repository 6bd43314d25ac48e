package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.panel.InputException;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Replicated;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;

/**
 * Many fits as one {@link EmRun} after another on each thread. It is the reference that the tuned
 * fitters are tested against.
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
    return each(problems.size(), progress, n -> fit(problems.get(n)));
  }

  private Fitted fit(FitProblem problem) {
    try {
      EmRun run = EmRun.of(problem, Estimand.of(problem), kernels);
      return finish(run, problem.shape(), problem.panel()) ? run.fitted() : Fitted.FAILED;
    } catch (NumericalException notStationary) {
      return Fitted.FAILED;
    }
  }

  @Override
  public List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress) {
    Replications replications = new Replications(problem, kernels);
    return each(
        count,
        progress,
        n ->
            replications
                .start(first + n)
                .filter(fit -> finish(fit.run(), problem.original().shape(), fit.drawn()))
                .map(replications::conclude)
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

  /** Iterates to the end, and returns false if the run broke down. */
  private boolean finish(EmRun run, FactorShape shape, FactorPanel panel) {
    try (FactorSmoother smoother = new FactorSmoother(backend, shape, panel)) {
      while (!run.finished()) {
        EmFit.iterate(smoother, run);
      }
      return true;
    } catch (NumericalException | InputException brokeDown) {
      return false;
    }
  }
}
