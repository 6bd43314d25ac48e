/** Linear restrictions on loadings and on the VAR, as users write them. */
package comove.model.internal.restriction;
