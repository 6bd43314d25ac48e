/** The command {@code backtest}, and the folders of vintages that it reads. */
package comove.cli.internal.backtest;
