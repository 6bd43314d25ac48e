package comove.model;

import comove.backend.Compute;
import comove.panel.Panel;
import java.io.Serializable;

/**
 * A method of estimation with all its options set. It can fit any number of panels at once. It is
 * serialisable so that it can travel to a cluster, not for storage between releases.
 */
public interface Estimator extends Serializable {
  /**
   * Fits a panel.
   *
   * @throws comove.panel.InputException if the panel cannot support the model, or this method
   *     cannot honour the specification
   * @throws ArithmeticException if a factorisation or an iteration breaks down
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  FactorModel fit(Panel panel, Compute compute);

  /** Fits a panel on the best backend. */
  default FactorModel fit(Panel panel) {
    return fit(panel, Compute.auto());
  }
}
