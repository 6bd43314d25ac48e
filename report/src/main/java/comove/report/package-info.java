/** A model and its results as one HTML file; start at {@link comove.report.Report}. */
package comove.report;
