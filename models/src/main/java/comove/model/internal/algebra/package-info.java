/** Algebra of the parameters' size: matrices, least squares and linear equations. */
package comove.model.internal.algebra;
