/**
 * Many whole EM fits at once. A {@link Fitter} takes panels that are given ({@link FitProblem}) or
 * draws them for bootstrap replications ({@link DrawnFits}), and returns only when they have ended.
 *
 * <pre>
 *   f[t]    = A₁ f[t−1] + … + Aₚ f[t−p] + u[t]      u ~ N(0, Q), from the stationary distribution
 *   x[i,t]  = μ[i] + λ[i]' F[t] + e[i,t]            F[t] = (f[t], …, f[t−s]),  d = k (s + 1)
 *   e[i,t]  = α[i] e[i,t−1] + noise of variance σ²[i]
 *   y[i,t]  = Σ w[i,j] x[i,t−j]                     N series, T periods, seen at some t only
 * </pre>
 *
 * <p>With compound errors, {@code y = μ + Σ w λ'F + e}. A series that is a factor has no error and
 * no mean. Of the k factors the L latent ones come first. Flat arrays are row-major, shared and
 * never modified.
 *
 * <h2>One iteration</h2>
 *
 * An iteration is one pass of the {@linkplain comove.statespace.internal smoother} over the panel
 * less its means, at the <em>candidate</em> parameters. It gives the exact log-likelihood ℓ and the
 * moments {@link comove.statespace.internal.VarMoments} and {@link
 * comove.statespace.internal.SeriesMoments}, from which the M-step goes on.
 *
 * <p><b>The VAR.</b> Let C be the companion matrix, Γ the stationary covariance of its state, S the
 * second moment of the first state, n the number of transitions, and S₁₀ and S₀₀ the sums of the
 * factors' products with their lags and of the lags with themselves. At the candidate,
 *
 * <pre>
 *   X  = C'XC + Γ⁻¹ S Γ⁻¹ − Γ⁻¹            G = the first k rows of X C Γ
 *   A⁺ = (S₁₀ + Q G) S₀₀⁻¹                 Q⁺ = (SSR(A⁺) + Q X₁₁ Q) / n
 * </pre>
 *
 * Under {@link Zeros} each block's rows of A⁺ are solved on the columns of its own factors and
 * lags, and Q⁺ is zero between blocks. The step to (A⁺, Q⁺) is halved, while it is above 1e-9,
 * until the VAR is stationary, Q is positive definite, and {@code n log|Q| + tr Q⁻¹SSR(A) + log|Γ|
 * + tr Γ⁻¹S} has risen by no more than 1e-13 n. If none will do, the VAR stays.
 *
 * <p><b>Each series</b> that is not a factor takes two rounds with AR(1) errors, and otherwise one,
 * on the same moments. A round regresses the centred series on its free regressors by GLS at the
 * current α: each link is quasi-differenced by ρ = {@code Gaps.decay} and weighted by 1 / {@code
 * Gaps.spread}. A series that estimates its mean has a constant as its last regressor, which a link
 * turns into 1 − ρ; after the last round μ moves by its coefficient. Then, at that regression's
 * errors, with W(α) their weighted sum of squares and m the number of links,
 *
 * <pre>
 *   σ²(α) = max(1e-4, W(α) / m)         α minimises  m log σ² + W / σ² + Σ log spread
 * </pre>
 *
 * The search is a grid where most links are gaps, and then Newton's method in atanh α, |α| ≤
 * 0.9999. It must take the very steps of {@code comove.estimate.internal.ErrorFit}.
 *
 * <h2>Acceleration and convergence</h2>
 *
 * A cycle of SQUAREM smooths θ₀ and θ₁ = M(θ₀), and then {@code θ₀ + 2 s r + s² v}, with {@code r =
 * θ₁ − θ₀} and {@code v = M(θ₁) − 2 θ₁ + θ₀}. The coordinates are λ, atanh α, log σ², μ, A and the
 * lower Cholesky factor of Q. α is then clipped, and a σ² below 1e-4 (1 + 1e-9) becomes 1e-4.
 *
 * <ul>
 *   <li>s is |r| / |v| rounded to a quarter power of two, at most a cap that starts at 4, and
 *       halved until the VAR is stationary. If s is then not above 1, the next cycle starts at once
 *       from M(θ₁).
 *   <li>If the extrapolated point's ℓ is below the best so far, or its pass breaks down, the cap
 *       becomes max(4, s / 4) and the next cycle starts from M(θ₁). Otherwise the cap is multiplied
 *       by 4 if s reached it, and the next cycle starts from the M-step of that point.
 *   <li>The <em>best</em> parameters are the last whose ℓ was at least all before it. The fit has
 *       converged when, after a cycle's first pass, the best ℓ has gained less than {@code
 *       tolerance × |ℓ|} since the first pass of the cycle before.
 * </ul>
 *
 * A fit's result is its best parameters and the posterior mean of the factors at them. It fails if
 * any other pass breaks down, or if S₀₀ or a series' regression is not positive definite.
 *
 * <h2>A replication</h2>
 *
 * <ol>
 *   <li><b>Draw</b> the factors and the panel, standardise it, and carry the original's parameters
 *       into its units as the start: {@link PanelDraws} has the exact rules.
 *   <li><b>Fit</b> it, as above.
 *   <li><b>Normalise</b> the parameters and the path: {@link Basis}.
 *   <li><b>Align</b> them with the original. R is the k × k slope in the regression of the
 *       normalised path on the drawn one and a constant. With an instrument z, {@code g = Q V⁻¹ Σ
 *       v[t] (z[t] − mean z)}, where v are the centred residuals of the normalised path under A,
 *       from period p on, V is their covariance, and the sum and the mean skip a missing z. With a
 *       bias B, A loses the share of {@code R Bⱼ R⁻¹} that {@code Bootstrap.Builder.bias} allows,
 *       except where A is zero. Let c[i] be the deviation by which series i was standardised, and D
 *       the diagonal matrix with c of an observed factor's series, c of an anchored factor's
 *       anchor, and otherwise the sign of R's diagonal. In the original's units,
 *       <pre>
 *   Aⱼ → D Aⱼ D⁻¹     Q → D Q D     g → D g     λ[i] → c[i] D⁻¹ λ[i] at each lag     σ² → c² σ²
 *       </pre>
 *       and a mean that is estimated goes back through {@link PanelDraws.Drawn#mean}.
 *   <li><b>Respond</b>: the impact is {@code Shock.impact(Q, g)}, which A carries to the horizon.
 * </ol>
 *
 * A replication also fails if a series is constant, a matrix in these steps is singular, or the
 * drawn path or a response is not below 1e100 in size.
 */
package comove.statespace.internal.fits;
