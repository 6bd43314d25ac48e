/**
 * How jobs of many EM fits reach a {@link comove.statespace.internal.fits.Fitter}: {@link Route}
 * chooses one by the whole job, and a {@link Gathering} collects the fits of units of work that
 * know nothing of each other.
 */
package comove.model.internal.many;
