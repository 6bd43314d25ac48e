/**
 * The batch engine. {@code JobFile} splits a file into words, {@code JobGrid} expands each line,
 * {@code JobList} finds what each job reads and writes, and {@code Batch} runs those for which
 * {@code BatchFolder} has no receipt. It knows the other commands only through {@link
 * comove.cli.internal.batch.Commands}.
 */
package comove.cli.internal.batch;
