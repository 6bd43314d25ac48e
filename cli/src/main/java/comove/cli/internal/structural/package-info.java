/** The effects of identified shocks: {@code irf}, {@code fevd} and {@code history}. */
package comove.cli.internal.structural;
