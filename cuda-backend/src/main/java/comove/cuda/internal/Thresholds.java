package comove.cuda.internal;

import comove.backend.BackendUnavailableException;
import comove.backend.Workload;
import comove.backend.kalman.Kalman;
import comove.statespace.internal.FactorSmoother;
import java.util.Locale;
import java.util.Optional;

/** When a GPU is worth starting, and what it must hold. docs/gpu.md has the reasoning. */
final class Thresholds {
  /** What a processor does in the seconds that it takes to load CUDA and compile the kernels. */
  private static final double LEAST_FLOPS = 1e11;

  /** Under this, the serial band solve outweighs the passes over the panel. */
  private static final long LEAST_PANEL_BYTES = 64L << 20;

  /** Under this, a period's matrices are so small that launching their products takes longer. */
  private static final double LEAST_KALMAN_FLOPS_PER_BYTE = 60;

  /** Workspaces, and what cuBLAS and cuSOLVER load on first use. */
  private static final long RESERVE_BYTES = 256L << 20;

  private Thresholds() {}

  /** Why the processor is expected to be faster, if it is. */
  static Optional<String> tooSmall(Workload workload) {
    if (workload.flops() < LEAST_FLOPS) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "the work is too small to repay starting a GPU (%.1e flops, under %.0e)",
              workload.flops(),
              LEAST_FLOPS));
    }
    if (workload.kind() == FactorSmoother.class && workload.bytes() < LEAST_PANEL_BYTES) {
      return Optional.of(
          "the panel is too small to keep a GPU busy (%s, under %s)"
              .formatted(size(workload.bytes()), size(LEAST_PANEL_BYTES)));
    }
    if (workload.kind() == Kalman.class
        && workload.flops() < LEAST_KALMAN_FLOPS_PER_BYTE * workload.bytes()) {
      return Optional.of("the state is too small to keep a GPU busy");
    }
    return Optional.empty();
  }

  /** Twice the workload's own bytes: a panel has its tables, and responses a filtered copy. */
  static long memoryNeeded(Workload workload) {
    return (long) (2.0 * workload.bytes() + RESERVE_BYTES);
  }

  static BackendUnavailableException tooLittleMemory(int device, long needed, long available) {
    return CudaProvider.unavailable(
        "device %d has too little memory: %s are needed and %s are free"
            .formatted(device, size(needed), size(available)),
        "free some, choose another device, or use the cpu backend");
  }

  private static String size(long bytes) {
    return bytes < 10 << 20 ? (bytes >> 10) + " KiB" : (bytes >> 20) + " MiB";
  }
}
