/** The command {@code simulate}, and the files in which it leaves a panel. */
package comove.cli.internal.simulate;
