package comove.model.internal.many;

import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;

/**
 * A fit that a unit waits for.
 *
 * @param backend the name that the unit asked for, or {@code auto}
 */
record Request(FitProblem problem, FitCost cost, String backend) {}
