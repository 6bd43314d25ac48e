package comove.statespace.internal;

/**
 * The expected sufficient statistics of the factors' VAR, row-major.
 *
 * @param steps the number of transitions along the path
 * @param windows the sum over transitions of E[w w'] for {@code w = (f[t], …, f[t−p])}
 * @param initial E[s s'] for the state of the path's first p periods
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of results; never compared
public record VarMoments(int steps, double[] windows, double[] initial) {}
