/** A fit in its saved form: the run folder and {@code model.json}. */
package comove.model.internal.saved;
