package comove.model.internal.many;

import comove.backend.Backend;
import comove.statespace.internal.fits.Basis;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitter;
import java.util.function.Function;

/**
 * A fitted model as a backend replicates it.
 *
 * @param original its fit, which starts from its own parameters
 * @param plain makes the processor's fitter, for replications that no device takes
 */
public record Replicable(FitProblem original, Basis basis, Function<Backend, Fitter> plain) {}
