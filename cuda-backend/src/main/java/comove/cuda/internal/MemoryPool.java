package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;

/**
 * Keeps released device memory for reuse, because freeing it waits for the device. Blocks are kept
 * by exact size, which suits loops that ask for the same shapes in every pass. Its {@link Device}
 * makes every call.
 */
final class MemoryPool {
  private static final int MOST_IDLE_BLOCKS = 4096;

  /** The pool empties itself when more than this share of the device's memory lies idle in it. */
  private static final double MOST_IDLE_SHARE = 0.25;

  record Block(CUdeviceptr pointer, long bytes) {}

  private final int device;
  private final long mostIdleBytes;
  private final Map<Long, Deque<Block>> idle = new HashMap<>();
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

  /** The bytes that could be had now. */
  long available() {
    return info()[0] + idleBytes;
  }

  Block take(long bytes) {
    Deque<Block> kept = idle.get(bytes);
    if (kept != null && !kept.isEmpty()) {
      idleBlocks--;
      idleBytes -= bytes;
      return kept.pop();
    }
    CUdeviceptr pointer = new CUdeviceptr();
    int status = JCudaDriver.cuMemAlloc(pointer, bytes);
    if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
      trim();
      status = JCudaDriver.cuMemAlloc(pointer, bytes);
    }
    if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
      throw Thresholds.tooLittleMemory(device, bytes, available());
    }
    driver("cuMemAlloc", status);
    return new Block(pointer, bytes);
  }

  void give(Block block) {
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
