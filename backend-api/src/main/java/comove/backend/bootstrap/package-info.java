/** Impulse responses of a vector autoregression with bootstrap bands, on any backend. */
package comove.backend.bootstrap;
