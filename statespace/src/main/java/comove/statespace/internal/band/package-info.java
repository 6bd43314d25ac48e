/**
 * Cholesky factor, solve and selected inverse of a positive definite matrix with a variable band.
 *
 * <p>The band is held in 8 × 8 tiles, so that every step is a product of whole tiles: one SIMD
 * register to a tile row on a processor, one thread to an entry on a GPU. A row that reaches far
 * back lengthens its own row of tiles and no other.
 */
package comove.statespace.internal.band;
