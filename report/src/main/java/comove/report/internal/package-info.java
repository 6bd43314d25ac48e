/**
 * The HTML report, and the records in a run folder from which it is made.
 *
 * <p>A command turns what it computed into a {@link comove.report.internal.Result}, which {@link
 * comove.report.internal.SavedRun} keeps. {@link comove.report.internal.Report} gathers those and
 * the model into one JSON object, and {@code Page} puts it in a file with the scripts among this
 * package's resources, which draw it.
 */
package comove.report.internal;
