package comove.backend;

import comove.backend.internal.Registry;

/** The backend chosen for a workload, and why. */
public final class Selection {
  private final Registry.Choice choice;

  private Selection(Registry.Choice choice) {
    this.choice = choice;
  }

  /**
   * Takes the backend that {@code compute} names or, under {@code auto}, the highest in rank that
   * accepts the workload and can run.
   *
   * @throws BackendUnavailableException if the backend named cannot run, or if none can
   */
  public static Selection select(Compute compute, Workload workload) {
    Registry.Choice choice = Registry.installed().select(compute, workload);
    compute.onBackend().accept(choice.backend().name());
    return new Selection(choice);
  }

  /** The backend, which the whole process shares. */
  public Backend backend() {
    return choice.backend();
  }

  /** One line for the user, which says why any better backend was passed over. */
  public String reason() {
    return choice.reason();
  }

  @Override
  public String toString() {
    return reason();
  }
}
