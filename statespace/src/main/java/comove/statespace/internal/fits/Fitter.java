package comove.statespace.internal.fits;

import comove.backend.Backend;
import comove.backend.Progress;
import java.util.List;
import java.util.Optional;

/**
 * Runs many whole EM fits. Safe to share between threads.
 *
 * <p>A fit's bits depend on its own problem, and number, alone: never on the fits that come with it
 * or on the lane, thread or device that computes it. One call uses all of the backend's threads or
 * devices, and takes any number of fits, as many at a time as it has room for. An interrupted call
 * throws {@link java.util.concurrent.CancellationException}. A device's fault is thrown, and never
 * becomes a fit's status.
 */
public interface Fitter {
  /** A device's own fitter. The processor's stands on EM's steps, and so comes with that method. */
  static Optional<Fitter> of(Backend backend) {
    return backend.extension(Fitter.class);
  }

  /** Why this fitter cannot take a fit, as a clause for the user, or nothing if it can. */
  Optional<String> decline(FitProblem problem);

  /** The same for replications. */
  default Optional<String> decline(DrawnFits problem) {
    return decline(problem.original());
  }

  /**
   * Fits problems that it has not declined. They have one {@code FactorShape}, and may differ in
   * all else: series, periods, missing values, zeros and limits.
   *
   * @param progress is told how many of the fits have ended
   */
  List<Fitted> fit(List<FitProblem> problems, Progress progress);

  /** Runs replications {@code first} to {@code first + count - 1} of a problem not declined. */
  List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress);
}
