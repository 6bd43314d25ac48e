/**
 * The {@code cuda} backend, on JCuda's driver API. All work for a device goes to one stream, so it
 * takes effect in order, and memory can be reused as soon as the host has released it.
 */
package comove.cuda.internal;
