/**
 * The list of commands and their dispatch, with those that belong to no one job: {@code demo},
 * {@code report} and {@code backends}. The packages below hold the others, and never import this
 * one.
 */
package comove.cli.internal;
