/** One vintage of the data set against another: changes of units, of history, and wild values. */
package comove.model.internal.vintage;
