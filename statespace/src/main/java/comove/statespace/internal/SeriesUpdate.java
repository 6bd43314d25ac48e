package comove.statespace.internal;

import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The series' M-step, as it is offered to a backend: for each, a GLS regression on its regressors
 * in turn with the search for α and σ². All is indexed by series.
 *
 * @param free the loadings that are estimated, the others being zero; or null if the series' step
 *     is of another kind, and stays with the caller
 * @param estimatesLevel whether the regression also has a constant
 * @param next where the loadings, α and σ² are written
 * @param levels the means' levels, to which the constants are added
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of outputs; never compared
public record SeriesUpdate(
    IntFunction<int @Nullable []> free,
    IntPredicate estimatesLevel,
    FactorParameters next,
    double[] levels) {}
