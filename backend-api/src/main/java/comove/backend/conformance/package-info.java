/** The seeded cases that every backend must pass, each against a plain reference. */
package comove.backend.conformance;
