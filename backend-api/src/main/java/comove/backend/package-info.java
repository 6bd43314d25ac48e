/**
 * Where computations run. {@link comove.backend.Compute} holds the choice of backend, threads and
 * devices. A {@link comove.backend.Backend} offers the matrix primitives of {@link
 * comove.backend.Scope}, and a {@link comove.backend.BackendProvider} installs one under a name.
 *
 * <p>The subpackages hold the workloads, which run on any backend, and the conformance suite.
 */
package comove.backend;
