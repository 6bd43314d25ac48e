/** Writing files: tidy CSV, and replacing a file in one step. */
package comove.model.internal.files;
