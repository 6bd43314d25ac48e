/** The options that commands of several kinds share: data files, and where to compute. */
package comove.cli.internal.options;
