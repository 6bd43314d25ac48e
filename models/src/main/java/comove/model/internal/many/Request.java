package comove.model.internal.many;

import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import org.jspecify.annotations.Nullable;

/**
 * A fit that a unit waits for.
 *
 * @param backend the name that the unit asked for, or {@code auto}
 * @param route null until the job has its backend
 */
record Request(FitProblem problem, FitCost cost, String backend, @Nullable Route route) {}
