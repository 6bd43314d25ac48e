/** The {@code backends} command: what can run here, whether it is right, and how fast it is. */
package comove.cli.internal.backends;
