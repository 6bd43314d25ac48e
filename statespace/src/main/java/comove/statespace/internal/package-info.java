/**
 * The structured factor smoother: the exact Kalman smoother of a dynamic factor model, in
 * information form, at a cost linear in the numbers of series and periods.
 *
 * <pre>
 *   f[t]    = c + A₁ f[t−1] + … + Aₚ f[t−p] + u[t]      u ~ N(0, Q),  k factors
 *   x[i,t]  = λ[i]' F[t] + e[i,t]                       F[t] = (f[t], …, f[t−s]),  d = k (s + 1)
 *   e[i,t]  = α[i] e[i,t−1] + noise of variance σ²[i]
 *   y[i,t]  = Σ w[i,j] x[i,t−j]                         seen at some t only
 * </pre>
 *
 * <p>The <em>path</em> is the sample with enough earlier periods for every window. The
 * <em>variables</em> are the factors along it and the latent x of each aggregated series. Their
 * posterior is Gaussian, and minus twice its logarithm is a sum of squares with three kinds of
 * term:
 *
 * <ul>
 *   <li>the VAR and its first p periods ({@code VarPrior});
 *   <li>a <em>link</em> from each observation to the one g periods earlier, {@code x[t] − αᵍ x[t−g]
 *       − λ'(F[t] − αᵍ F[t−g])}, which is independent noise. Summed over series, the links leave
 *       three d × d blocks each and a d-vector for each period ({@code ResidentPanel}, {@code
 *       GroupTerms});
 *   <li>the same links between latent values ({@code LatentSeries}).
 * </ul>
 *
 * <p>Each exact constraint, an observed factor or an aggregate, removes one variable ({@code
 * Unknowns}). In time order the precision of the remaining <em>unknowns</em> has a variable band
 * ({@code Couplings}). Its Cholesky factor gives the likelihood, the mean and draws, and its
 * selected inverse every covariance that EM needs.
 *
 * <p>A <em>packed</em> symmetric matrix holds its lower triangle by rows: entry (a, b), a ≥ b, at
 * {@code a (a + 1) / 2 + b}.
 */
package comove.statespace.internal;
