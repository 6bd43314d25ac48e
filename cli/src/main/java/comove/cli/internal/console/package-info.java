/** What a command is, and how it speaks: its streams, tables, progress bar and exit codes. */
package comove.cli.internal.console;
