/**
 * Results in the units that people quote, for every analysis.
 *
 * <p>A {@link Quotation} is one series of one vintage in some units. For each period it gives a
 * {@link Quote}: a function of a few {@link Sum}s of the transformed values y that are not yet
 * published, with the published levels as constants. An {@link Outlook} is what a model believes
 * about y, and turns a quote into a value with bands. {@link Choice} deals with the series that
 * cannot have the units.
 */
package comove.model.internal.quote;
