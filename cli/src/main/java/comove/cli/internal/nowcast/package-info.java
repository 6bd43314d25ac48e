/**
 * Estimates of series and their explanation: {@code forecast}, {@code news}, {@code contributions}
 * and {@code whatif}.
 */
package comove.cli.internal.nowcast;
