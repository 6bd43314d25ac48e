package comove.statespace.internal.fits;

/**
 * The rule that settles the latent factors after a fit: {@code f → H f}, where H is the identity
 * but for its first L rows, {@code [M B]}.
 *
 * <p>With <b>anchors</b>, row a is the anchor's loadings on the current factors. It fails if M has
 * a condition number of 1e6 or more. Otherwise,
 *
 * <ol>
 *   <li>row a starts as the unit vector less the slopes, under Q, of innovation a on the
 *       innovations that it has {@code absorbed}. Let Λ be the loadings on the current latent
 *       factors times M⁻¹, for these rows.
 *   <li>For each set of {@code peers}, with rows P and columns Λₚ, let K be the lower Cholesky
 *       factor of {@code P V P'}, for the factors' stationary covariance V. Let E have as its rows
 *       the eigenvectors of {@code K'Λₚ'ΛₚK}, the largest eigenvalue first, each signed so that the
 *       maximum of {@code ΛₚK e} is at least minus its minimum. P becomes {@code E K⁻¹ P}.
 * </ol>
 *
 * Then {@code Aⱼ → H Aⱼ H⁻¹}, {@code Q → H Q H'} and {@code λ' → λ' H⁻¹} at each lag. The {@link
 * Zeros}, and the anchors' loadings on the current factors, are made exact again.
 *
 * @param anchors the series that anchors each latent factor, or none
 * @param absorbed for each of the L latent factors, some other factors, in order
 * @param peers disjoint sets of latent factors, each in order
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Basis(int[] anchors, int[][] absorbed, int[][] peers) {
  /** Anchors whose loadings have this condition number cannot tell the factors apart. */
  public static final double WORST_CONDITION = 1e6;

  /** L, the number of latent factors. */
  public int latent() {
    return absorbed.length;
  }
}
