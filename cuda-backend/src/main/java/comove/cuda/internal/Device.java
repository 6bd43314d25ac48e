package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.cublas;
import static comove.cuda.internal.CudaFailure.cusolver;
import static comove.cuda.internal.CudaFailure.driver;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.ToIntFunction;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.runtime.cudaStream_t;
import org.jspecify.annotations.Nullable;

/**
 * One GPU's primary context, with its memory, kernels and library handles. Any thread may call:
 * each method takes the device's lock and makes the context current. Launches, library calls and
 * copies take effect in the order of the calls, and only an {@link Arrival} waits for them.
 */
final class Device {
  /** The most threads in a block; {@code kThreads} in the kernels. */
  static final int THREADS = 256;

  /** The null pointer, for a kernel's optional array. */
  static final CUdeviceptr NONE = new CUdeviceptr();

  /** Enough resident blocks of {@link #THREADS} to fill a multiprocessor of any generation. */
  private static final int BLOCKS_PER_MULTIPROCESSOR = 8;

  /** A download that is on its way. */
  @FunctionalInterface
  interface Arrival {
    /** Returns when its values, and those of every earlier download, are in their arrays. */
    void await();
  }

  private final int number;
  private final CUdevice device = new CUdevice();
  private final CUcontext context = new CUcontext();
  private final cublasHandle blas = new cublasHandle();
  private final cusolverDnHandle solver = new cusolverDnHandle();

  /** Off the heap, since JCuda would pin an array and then call into Java, which JNI forbids. */
  private final ByteBuffer scalars =
      ByteBuffer.allocateDirect(2 * Double.BYTES).order(ByteOrder.nativeOrder());

  private final Deque<Runnable> undo = new ArrayDeque<>();
  private final String description;
  private final int sharedBytes;
  private final int multiprocessors;
  private final Modules modules;
  private final MemoryPool pool;
  private final Transfers transfers;
  private final Pace pace;

  /** Opens a device. The driver must have been initialised. */
  Device(int number) {
    this.number = number;
    driver("cuDeviceGet", JCudaDriver.cuDeviceGet(device, number));
    int major = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR);
    int minor = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    sharedBytes = attribute(CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN);
    multiprocessors = attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
    pace = new Pace(multiprocessors, attribute(CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT) != 0);
    byte[] name = new byte[256];
    driver("cuDeviceGetName", JCudaDriver.cuDeviceGetName(name, name.length, device));
    String text = new String(name, US_ASCII);
    description =
        "device %d (%s; sm_%d%d)"
            .formatted(number, text.substring(0, text.indexOf('\0')), major, minor);
    modules = new Modules(10 * major + minor, sharedBytes);

    driver("cuDevicePrimaryCtxRetain", JCudaDriver.cuDevicePrimaryCtxRetain(context, device));
    undo.push(
        () -> driver("cuDevicePrimaryCtxRelease", JCudaDriver.cuDevicePrimaryCtxRelease(device)));
    try {
      enter();
      pool = new MemoryPool(number);
      transfers = new Transfers(MemoryPool.totalBytes(), undo::push);
      cublas("cublasCreate", JCublas2.cublasCreate(blas));
      undo.push(() -> cublas("cublasDestroy", JCublas2.cublasDestroy(blas)));
      cusolver("cusolverDnCreate", JCusolverDn.cusolverDnCreate(solver));
      undo.push(() -> cusolver("cusolverDnDestroy", JCusolverDn.cusolverDnDestroy(solver)));
      cublas("cublasSetStream", JCublas2.cublasSetStream(blas, new cudaStream_t(transfers.work)));
      cusolver(
          "cusolverDnSetStream",
          JCusolverDn.cusolverDnSetStream(solver, new cudaStream_t(transfers.work)));
      undo.push(modules::unload);
      undo.push(pool::trim);
    } catch (RuntimeException e) {
      unwind(e);
      throw e;
    }
  }

  private int attribute(int which) {
    int[] value = new int[1];
    driver("cuDeviceGetAttribute", JCudaDriver.cuDeviceGetAttribute(value, which, device));
    return value[0];
  }

  private void enter() {
    if (undo.isEmpty()) {
      throw new IllegalStateException("device " + number + " has been closed");
    }
    driver("cuCtxSetCurrent", JCudaDriver.cuCtxSetCurrent(context));
  }

  /** The alpha of a cuBLAS call. It lasts while the call holds the device's lock. */
  synchronized Pointer alpha(double value) {
    return Pointer.to(scalars.putDouble(0, value));
  }

  /** Its beta, likewise. */
  synchronized Pointer beta(double value) {
    return Pointer.to(scalars.putDouble(Double.BYTES, value)).withByteOffset(Double.BYTES);
  }

  int number() {
    return number;
  }

  /** The most shared memory that a block can have. */
  int sharedBytes() {
    return sharedBytes;
  }

  int multiprocessors() {
    return multiprocessors;
  }

  /** The rule that keeps launches short enough for a display's watchdog. */
  Pace pace() {
    return pace;
  }

  /**
   * The free memory less a reserve, or this thread's share of it if it runs one of several units.
   */
  synchronized long availableBytes() {
    enter();
    return pool.available();
  }

  /** How many units of so many doubles fit in half the free memory: from 1 to {@code most}. */
  int fitting(long doubles, int most) {
    long units = availableBytes() / 2 / Double.BYTES / Math.max(1, doubles);
    return (int) Math.max(1, Math.min(most, units));
  }

  synchronized MemoryPool.Block take(long bytes) {
    enter();
    return pool.take(bytes);
  }

  synchronized void give(List<MemoryPool.Block> blocks) {
    blocks.forEach(pool::give);
    if (pool.overfull()) {
      enter();
      pool.trim();
    }
  }

  synchronized void zero(CUdeviceptr target, long bytes) {
    if (bytes > 0) {
      enter();
      driver(
          "cuMemsetD8Async", JCudaDriver.cuMemsetD8Async(target, (byte) 0, bytes, transfers.work));
    }
  }

  /** Queues a copy of the remaining doubles, longs or ints. The caller may reuse them at once. */
  synchronized void upload(Buffer source, CUdeviceptr target) {
    enter();
    transfers.upload(source, target);
  }

  void upload(double[] source, CUdeviceptr target) {
    upload(DoubleBuffer.wrap(source), target);
  }

  /**
   * Queues a copy into the remaining doubles, longs or ints. The caller may queue more work, and
   * even overwrite or release the source, before it waits.
   */
  synchronized Arrival fetch(CUdeviceptr source, Buffer target) {
    enter();
    long last = transfers.download(source, target);
    return () -> await(last);
  }

  Arrival fetch(CUdeviceptr source, double[] target) {
    return fetch(source, DoubleBuffer.wrap(target));
  }

  Arrival fetch(CUdeviceptr source, int[] target) {
    return fetch(source, IntBuffer.wrap(target));
  }

  void download(CUdeviceptr source, double[] target) {
    fetch(source, target).await();
  }

  void download(CUdeviceptr source, int[] target) {
    fetch(source, target).await();
  }

  /** Waits without the lock, so that other threads can queue their work meanwhile. */
  private void await(long last) {
    for (Transfers.Piece piece; (piece = awaited(last)) != null; ) {
      Transfers.await(piece);
      synchronized (this) {
        transfers.retire(piece);
      }
    }
  }

  private synchronized Transfers.@Nullable Piece awaited(long last) {
    enter();
    return transfers.awaited(last);
  }

  synchronized void blas(String name, ToIntFunction<cublasHandle> call) {
    enter();
    cublas(name, call.applyAsInt(blas));
  }

  synchronized void solver(String name, ToIntFunction<cusolverDnHandle> call) {
    enter();
    cusolver(name, call.applyAsInt(solver));
  }

  /** Queues a kernel whose grid shares a loop over {@code items}. */
  void launchOver(Kernel kernel, long items, Object... arguments) {
    long blocks =
        Math.min(
            (items + THREADS - 1) / THREADS, (long) BLOCKS_PER_MULTIPROCESSOR * multiprocessors);
    launch(kernel, (int) blocks, THREADS, 0, arguments);
  }

  /**
   * Queues a kernel, unless it has no blocks.
   *
   * @param sharedDoubles the length of each block's {@code sharedMemory}
   * @param arguments device pointers, boxed numbers and booleans, and an {@code int[]} for a struct
   *     of ints
   */
  synchronized void launch(
      Kernel kernel, int blocks, int threads, int sharedDoubles, Object... arguments) {
    if (blocks == 0) {
      return;
    }
    enter();
    Pointer[] parameters = new Pointer[arguments.length];
    for (int i = 0; i < arguments.length; i++) {
      parameters[i] = parameter(arguments[i]);
    }
    driver(
        "cuLaunchKernel of " + kernel.name(),
        JCudaDriver.cuLaunchKernel(
            modules.function(kernel),
            blocks,
            1,
            1,
            threads,
            1,
            1,
            sharedDoubles * Double.BYTES,
            transfers.work,
            Pointer.to(parameters),
            null));
  }

  private static Pointer parameter(Object argument) {
    if (argument instanceof CUdeviceptr pointer) {
      return Pointer.to(pointer);
    }
    if (argument instanceof int[] struct) {
      return Pointer.to(struct);
    }
    if (argument instanceof Double number) {
      return Pointer.to(new double[] {number});
    }
    // Eight little-endian bytes serve a parameter of either width.
    long integer =
        argument instanceof Boolean flag ? (flag ? 1 : 0) : ((Number) argument).longValue();
    return Pointer.to(new long[] {integer});
  }

  /** The smallest power of two from a warp to {@link #THREADS} that covers {@code items}. */
  static int threadsFor(long items) {
    int threads = 32;
    while (threads < THREADS && threads < items) {
      threads *= 2;
    }
    return threads;
  }

  /** Closes the device, and adds whatever goes wrong to {@code failures}. */
  synchronized void close(RuntimeException failures) {
    if (!undo.isEmpty()) {
      undo.push(() -> driver("cuCtxSynchronize", JCudaDriver.cuCtxSynchronize()));
      undo.push(this::enter);
      unwind(failures);
    }
  }

  /** Gives back all that was acquired, whatever fails on the way. */
  private void unwind(RuntimeException failures) {
    while (!undo.isEmpty()) {
      try {
        undo.pop().run();
      } catch (RuntimeException e) {
        failures.addSuppressed(e);
      }
    }
  }

  @Override
  public String toString() {
    return description;
  }
}
