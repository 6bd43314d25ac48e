/** Principal components of a table of numbers, which may have holes, on any backend. */
package comove.backend.components;
