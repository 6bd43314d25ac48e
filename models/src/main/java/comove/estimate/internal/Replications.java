package comove.estimate.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.statespace.internal.fits.Alignment;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.PanelDraws;
import comove.statespace.internal.fits.Replicated;
import java.util.Optional;

/** What comes before and after a replication's EM on the host. Safe to share between threads. */
final class Replications {
  /** A replication with its panel, and EM at its start. */
  record Started(int number, PanelDraws.Drawn drawn, EmRun run) {}

  private final DrawnFits problem;
  private final Kernels kernels;
  private final Estimand estimand;
  private final PanelDraws draws;
  private final Alignment alignment;

  Replications(DrawnFits problem, Kernels kernels) {
    this.problem = problem;
    this.kernels = kernels;
    estimand = Estimand.of(problem.original());
    draws = new PanelDraws(problem);
    alignment = new Alignment(problem.factors(), problem.basis().anchors());
  }

  /** Absent if the replication has failed already. */
  Optional<Started> start(int number) {
    try {
      return draws
          .draw(number)
          .map(
              drawn -> {
                var own = PanelDraws.problem(problem.original(), drawn);
                return new Started(number, drawn, EmRun.of(own, estimand, kernels));
              });
    } catch (NumericalException notStationary) {
      return Optional.empty();
    }
  }

  /** The result of a replication whose run has finished. */
  Replicated conclude(Started fit) {
    return alignment.conclude(
        problem,
        fit.number(),
        fit.drawn(),
        fit.run().fitted(),
        Normalisation.variance(fit.run().best().dynamics()));
  }
}
