package comove.backend;

import comove.backend.internal.Registry;

/**
 * The backend chosen for a workload.
 *
 * @param backend shared by the whole process, so callers never close it
 * @param reason one line for the user, which says why any better backend was passed over
 */
public record Selection(Backend backend, String reason) {
  /**
   * Chooses among the installed backends.
   *
   * @throws BackendUnavailableException if the backend named cannot run, or if none can
   */
  public static Selection select(Compute compute, Workload workload) {
    Selection selection = Registry.installed().select(compute, workload);
    compute.onBackend().accept(selection.backend().name());
    return selection;
  }
}
