package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;

import comove.backend.internal.Workers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/**
 * Keeps released device memory for reuse, because freeing it waits for the device. Blocks are kept
 * by exact size, which suits loops that ask for the same shapes in every pass. Its {@link Device}
 * makes every call.
 */
final class MemoryPool {
  private static final int MOST_IDLE_BLOCKS = 4096;

  /** The pool empties itself when more than this share of the device's memory lies idle in it. */
  private static final double MOST_IDLE_SHARE = 0.25;

  /** Kept back for what cuBLAS, cuSOLVER and the driver load on first use. */
  private static final long MOST_RESERVED_BYTES = 256L << 20;

  private static final int RESERVED_SHARE = 16;

  /**
   * Memory that has been taken.
   *
   * @param holder the thread that took it for one of several units that run at once
   */
  record Block(CUdeviceptr pointer, long bytes, @Nullable Thread holder) {}

  private final int device;
  private final long mostIdleBytes;
  private final Map<Long, Deque<Block>> idle = new HashMap<>();
  private final Map<Thread, Long> held = new HashMap<>();
  private int idleBlocks;
  private long idleBytes;

  MemoryPool(int device) {
    this.device = device;
    this.mostIdleBytes = (long) (MOST_IDLE_SHARE * totalBytes());
  }

  /** Free and total bytes. */
  private static long[] info() {
    long[] free = new long[1];
    long[] total = new long[1];
    driver("cuMemGetInfo", JCudaDriver.cuMemGetInfo(free, total));
    return new long[] {free[0], total[0]};
  }

  static long totalBytes() {
    return info()[1];
  }

  /**
   * The bytes that this thread may take now. Units that run at once have equal shares of what was
   * free before they began, so none takes what another has been promised.
   */
  long available() {
    long[] info = info();
    long free = info[0] + idleBytes - Math.min(MOST_RESERVED_BYTES, info[1] / RESERVED_SHARE);
    long ofUnits = held.values().stream().mapToLong(Long::longValue).sum();
    long share = (free + ofUnits) / Workers.crowd().ways();
    return Math.max(0, Math.min(free, share - held.getOrDefault(Thread.currentThread(), 0L)));
  }

  Block take(long bytes) {
    Thread holder = Workers.crowd().ways() > 1 ? Thread.currentThread() : null;
    Block block = new Block(allocate(bytes), bytes, holder);
    account(block, bytes);
    return block;
  }

  private void account(Block block, long change) {
    Thread holder = block.holder();
    if (holder != null) {
      held.merge(holder, change, (before, more) -> before + more == 0 ? null : before + more);
    }
  }

  private CUdeviceptr allocate(long bytes) {
    Deque<Block> kept = idle.get(bytes);
    if (kept != null && !kept.isEmpty()) {
      idleBlocks--;
      idleBytes -= bytes;
      return kept.pop().pointer();
    }
    CUdeviceptr pointer = new CUdeviceptr();
    int status = JCudaDriver.cuMemAlloc(pointer, bytes);
    if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
      trim();
      status = JCudaDriver.cuMemAlloc(pointer, bytes);
    }
    if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
      throw Thresholds.ranOut(device, bytes, info()[0]);
    }
    driver("cuMemAlloc", status);
    return pointer;
  }

  void give(Block block) {
    account(block, -block.bytes());
    idle.computeIfAbsent(block.bytes(), bytes -> new ArrayDeque<>()).push(block);
    idleBlocks++;
    idleBytes += block.bytes();
  }

  boolean overfull() {
    return idleBlocks > MOST_IDLE_BLOCKS || idleBytes > mostIdleBytes;
  }

  /** Returns all idle memory to the driver. */
  void trim() {
    // Work that is still queued may be using it.
    driver("cuCtxSynchronize", JCudaDriver.cuCtxSynchronize());
    for (Deque<Block> kept : idle.values()) {
      while (!kept.isEmpty()) {
        Block block = kept.pop();
        idleBlocks--;
        idleBytes -= block.bytes();
        driver("cuMemFree", JCudaDriver.cuMemFree(block.pointer()));
      }
    }
    idle.clear();
  }
}
