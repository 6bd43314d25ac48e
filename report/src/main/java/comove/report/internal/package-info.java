/**
 * What a report is made of, and the records in a run folder that keep results for it.
 *
 * <p>An analysis becomes a {@link comove.report.internal.Result}, which a command leaves in a
 * {@link comove.report.internal.SavedRun} and a program hands to the report itself. {@link
 * comove.report.internal.ModelData} describes the model, and {@link comove.report.internal.Page}
 * puts both in a file with the scripts among this package's resources, which draw them.
 */
package comove.report.internal;
