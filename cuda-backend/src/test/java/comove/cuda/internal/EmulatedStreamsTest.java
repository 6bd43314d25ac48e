package comove.cuda.internal;

import static jcuda.driver.CUstream_flags.CU_STREAM_NON_BLOCKING;
import static jcuda.driver.JCudaDriver.cuCtxSynchronize;
import static jcuda.driver.JCudaDriver.cuEventCreate;
import static jcuda.driver.JCudaDriver.cuEventDestroy;
import static jcuda.driver.JCudaDriver.cuEventRecord;
import static jcuda.driver.JCudaDriver.cuEventSynchronize;
import static jcuda.driver.JCudaDriver.cuMemAlloc;
import static jcuda.driver.JCudaDriver.cuMemFree;
import static jcuda.driver.JCudaDriver.cuMemFreeHost;
import static jcuda.driver.JCudaDriver.cuMemHostAlloc;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoHAsync;
import static jcuda.driver.JCudaDriver.cuMemcpyHtoDAsync;
import static jcuda.driver.JCudaDriver.cuMemsetD8Async;
import static jcuda.driver.JCudaDriver.cuStreamCreate;
import static jcuda.driver.JCudaDriver.cuStreamDestroy;
import static jcuda.driver.JCudaDriver.cuStreamWaitEvent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.DoubleBuffer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUstream;
import jcuda.jcublas.JCublas2;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The emulator catches each misuse of streams and pinned memory, and lets the sound twin through.
 */
class EmulatedStreamsTest {
  private static final String UNORDERED = "nothing makes it wait for another stream";

  @RegisterExtension final Gpu gpu = new Gpu();
  private final CUstream first = new CUstream();
  private final CUstream second = new CUstream();
  private final CUevent event = new CUevent();
  private final Pointer pinned = new Pointer();
  private final CUdeviceptr x = new CUdeviceptr();
  private Device device;
  private DoubleBuffer host;

  @BeforeEach
  void acquire() {
    gpu.emulate("");
    device = gpu.device();
    cuStreamCreate(first, CU_STREAM_NON_BLOCKING);
    cuStreamCreate(second, CU_STREAM_NON_BLOCKING);
    cuEventCreate(event, 0);
    cuMemHostAlloc(pinned, 16, 0);
    cuMemAlloc(x, 16);
    host = pinned.getByteBuffer(0, 16).asDoubleBuffer().put(0, 1).put(1, 2);
  }

  @AfterEach
  void release() {
    if (device != null) {
      cuCtxSynchronize();
      cuMemFree(x);
      cuMemFreeHost(pinned);
      cuEventDestroy(event);
      cuStreamDestroy(first);
      cuStreamDestroy(second);
    }
  }

  private int send(CUstream stream) {
    return cuMemcpyHtoDAsync(x, pinned, 8, stream);
  }

  private int receive(CUstream stream) {
    return cuMemcpyDtoHAsync(pinned.withByteOffset(8), x, 8, stream);
  }

  private void waitFor(CUstream stream) {
    cuEventRecord(event, stream);
    cuEventSynchronize(event);
  }

  private void assertRefused(int status, String rule) {
    assertThat(status).isNotZero();
    assertThat(gpu.takeViolations()).contains(rule);
  }

  @Test
  void aDownloadArrivesOnlyWhenTheHostHasWaitedForIt() {
    send(first);
    cuEventRecord(event, first);
    receive(first);
    cuMemsetD8Async(x, (byte) 0, 8, first);
    assertThat(host.get(1)).as("without a wait").isNaN();
    cuEventSynchronize(event);
    assertThat(host.get(1)).as("after an earlier event").isNaN();
    waitFor(second);
    assertThat(host.get(1)).as("after another stream").isNaN();
    waitFor(first);
    assertThat(host.get(1)).isEqualTo(1);
  }

  @Test
  void aStagingBufferThatIsReusedTooSoonSendsTheWrongValues() {
    send(first);
    host.put(0, 7);
    receive(first);
    waitFor(first);
    assertThat(host.get(1)).isEqualTo(7);
    assertThat(gpu.takeViolations()).contains("wrote to pinned memory before it had waited");
  }

  @Test
  void reuseIsCaughtEvenIfTheCopyHappensToBeOver() {
    send(first);
    cuMemsetD8Async(x, (byte) 0, 8, first);
    host.put(0, 7);
    waitFor(first);
    assertThat(gpu.takeViolations()).contains("wrote to pinned memory before it had waited");
  }

  @Test
  void pinnedMemoryServesOneDownloadAtATime() {
    receive(first);
    assertRefused(receive(second), "an earlier copy may still be using");
    assertRefused(cuMemFreeHost(pinned), "an earlier copy may still be using");
  }

  @Test
  void streamsThatShareMemoryMustWaitForEachOther() {
    cuEventRecord(event, first);
    send(first);
    assertRefused(receive(second), UNORDERED);
    cuStreamWaitEvent(second, event, 0);
    assertRefused(receive(second), UNORDERED);
    cuEventRecord(event, first);
    cuStreamWaitEvent(second, event, 0);
    assertThat(receive(second)).isZero();
    assertRefused(send(first), UNORDERED);
    waitFor(second);
    assertThat(host.get(1)).isEqualTo(1);
    assertThat(send(first)).isZero();
  }

  @Test
  void kernelsAndLibrariesMustWaitForACopyOnAnotherStream() {
    Runnable kernel = () -> device.launch(new Kernel("broken.cu", "writeAt"), 1, 1, 0, x, 0);
    Runnable library =
        () ->
            device.blas("copy", handle -> JCublas2.cublasDcopy(handle, 1, x, 1, Arena.at(x, 1), 1));
    for (Runnable work : new Runnable[] {kernel, library}) {
      send(first);
      assertThatThrownBy(work::run).isInstanceOf(CudaFailure.class);
      assertThat(gpu.takeViolations()).contains(UNORDERED);
      waitFor(first);
      work.run();
      assertRefused(receive(first), UNORDERED);
      cuCtxSynchronize();
    }
  }

  @Test
  void memoryThatIsInUseCannotBeFreed() {
    send(first);
    assertRefused(cuMemFree(x), "queued work may still be using it");
  }

  @Test
  void aCopyNeedsPinnedMemoryAndALiveStream() {
    assertRefused(cuMemcpyHtoDAsync(x, Pointer.to(new double[1]), 8, first), "not all pinned");
    assertRefused(cuMemcpyHtoDAsync(x, pinned.withByteOffset(8), 16, first), "not all pinned");
    assertRefused(cuMemcpyHtoDAsync(x, x, 8, first), "not all pinned");
    assertRefused(send(null), "not a stream");
    CUstream destroyed = new CUstream();
    cuStreamCreate(destroyed, CU_STREAM_NON_BLOCKING);
    cuStreamDestroy(destroyed);
    assertRefused(send(destroyed), "not a stream");
  }

  @Test
  void anEventThatWasNeverRecordedCannotBeWaitedFor() {
    assertRefused(cuEventSynchronize(event), "never recorded");
    assertRefused(cuStreamWaitEvent(first, event, 0), "needs a recorded event");
  }
}
