/**
 * Choosing and estimating a model: {@code select}, {@code fit} and {@code posterior}, with a {@link
 * comove.cli.internal.fit.FitMethod} for the options of each estimator.
 */
package comove.cli.internal.fit;
