package comove.statespace.internal.band;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.List;

/** Factors and solves a batch of band systems, which need not have the same shape. */
public interface BandSolver {
  /** A backend's own solver, or else the host's. */
  static BandSolver of(Backend backend) {
    return backend
        .extension(BandSolver.class)
        .orElseGet(() -> new HostBandSolver(Kernels.of(backend), Workers.of(backend)));
  }

  /**
   * Overwrites each system with its factor, solution and log-determinant. A system that is not
   * positive definite gets a log-determinant of NaN and does not disturb the others.
   *
   * @param invert whether to compute the selected inverses too
   */
  void solve(List<BandSystem> systems, boolean invert);
}
