package comove.cuda.internal;

import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.Memory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcusolver.JCusolverDn;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The emulator catches each mistake that it claims to, and lets the sound twin through. */
class EmulatorTest {
  private static final int LENGTH = 32;

  @RegisterExtension final Gpu gpu = new Gpu();
  private Device device;
  private Arena arena;
  private CUdeviceptr x;
  private CUdeviceptr out;

  @BeforeEach
  void allocate() {
    gpu.emulate("devices=2");
    device = gpu.device();
    arena = new Arena(device);
    x = arena.copyOf(IntStream.range(0, LENGTH).asDoubleStream().toArray());
    out = arena.doubles(LENGTH);
  }

  @AfterEach
  void release() {
    if (arena != null) {
      arena.close();
    }
  }

  private void launch(String kernel, int blocks, int threads, int shared, Object... arguments) {
    device.launch(new Kernel("broken.cu", kernel), blocks, threads, shared, arguments);
  }

  private double[] read(CUdeviceptr source, int length) {
    double[] values = new double[length];
    device.download(source, values);
    return values;
  }

  /** As on hardware, the fault surfaces later and spoils the context for good. */
  private void assertFault(String description) {
    assertThatThrownBy(() -> read(x, 1)).hasMessageContaining("CUDA_ERROR_ILLEGAL_ADDRESS");
    assertThatThrownBy(gpu::closeAll).isInstanceOf(CudaFailure.class);
    assertThat(gpu.takeViolations()).contains(description);
  }

  private void assertRefused(Runnable call, String rule) {
    assertThatThrownBy(call::run).isInstanceOf(CudaFailure.class);
    assertThat(gpu.takeViolations()).contains(rule);
  }

  private static CUdeviceptr address(long value) {
    return Device.NONE.withByteOffset(value);
  }

  private static long address(CUdeviceptr pointer) {
    return Long.parseLong(pointer.toString().replaceAll(".*=0x(\\w+),.*", "$1"), 16);
  }

  @Test
  void soundKernelsRun() {
    launch("reverseTwice", 1, LENGTH, LENGTH, x, 0);
    launch("writeAt", 1, 1, 0, x, LENGTH - 1);
    assertThat(read(x, LENGTH)).startsWith(0, 1, 2).endsWith(LENGTH - 2, 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, LENGTH, 1L << 32})
  void aWriteOutOfBoundsFaults(long index) {
    launch("writeAt", 1, 1, 0, x, index);
    assertFault("writeAt: access out of bounds");
  }

  @Test
  void aReadOutOfBoundsFaults() {
    launch("readAt", 1, 1, 0, x, LENGTH, out);
    assertFault("readAt: access out of bounds");
  }

  @Test
  void aReadBeyondSharedMemoryFaults() {
    launch("readShared", 1, 1, 4, 4, out);
    assertFault("readShared: access out of bounds");
  }

  @Test
  void aMisalignedWriteFaults() {
    launch("writeMisaligned", 1, 1, 0, x);
    assertFault("misaligned");
  }

  @Test
  void newMemoryIsPoisoned() {
    assertThat(Arrays.stream(read(out, LENGTH))).allMatch(value -> value.isNaN());
    launch("readShared", 1, 1, 4, 3, x);
    assertThat(read(x, 1)[0]).isNaN();
  }

  @Test
  void theHostMayNotTouchDeviceMemory() throws IOException {
    long address = address(x);
    assertThat(Files.readAllLines(Path.of("/proc/self/maps")))
        .map(line -> line.split("[- ]", 3))
        .filteredOn(
            map ->
                Long.parseUnsignedLong(map[0], 16) <= address
                    && address < Long.parseUnsignedLong(map[1], 16))
        .singleElement()
        .satisfies(map -> assertThat(map[2]).startsWith("---p"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aMissingBarrierIsARace(int omitted) {
    launch("reverseTwice", 1, LENGTH, LENGTH, x, omitted);
    assertFault("race in shared memory");
  }

  @ParameterizedTest
  @CsvSource({
    "readOtherBlock, 2, 1, race in global memory",
    "countWithoutAtomics, 1, 2, race in global memory",
    "leaveBeforeBarrier, 1, 8, threads diverge at a barrier",
    "waitApart, 1, 8, threads diverge at a barrier"
  })
  void threadsThatDoNotCooperateFault(String kernel, int blocks, int threads, String fault) {
    launch(kernel, blocks, threads, 0, x);
    assertFault(fault);
  }

  @Test
  void threadsRunInSeveralOrders() {
    CUdeviceptr tickets = arena.ints(12);
    launch("takeTickets", 1, 4, 0, arena.copyOf(new int[1]), tickets, 3);
    int[] order = new int[12];
    device.download(tickets, order);
    assertThat(
            IntStream.of(0, 4, 8)
                .mapToObj(at -> Arrays.toString(Arrays.copyOfRange(order, at, at + 4))))
        .containsExactlyInAnyOrder("[0, 1, 2, 3]", "[3, 2, 1, 0]", "[2, 1, 3, 0]");
  }

  @Test
  void aHostPointerIsNotDeviceMemory() {
    try (Memory host = new Memory(8 * LENGTH)) {
      long raw = com.sun.jna.Pointer.nativeValue(host);
      assertRefused(() -> launch("writeAt", 1, 1, 0, address(raw), 0), "not device memory");
      assertRefused(() -> device.upload(new double[1], address(raw)), "not all device memory");
      assertRefused(() -> gemm(address(raw), 4, out), "A is not all aligned device memory");
      launch("followPointer", 1, 1, 0, arena.copyOf(new long[] {raw}));
      assertFault("access out of bounds");
    }
  }

  @Test
  void memoryBelongsToOneDeviceUntilItIsFreed() {
    Device other = gpu.open(1).devices().get(0);
    assertRefused(() -> other.upload(new double[1], x), "not all device memory");
    assertRefused(() -> device.upload(new double[LENGTH + 1], x), "not all device memory");
    CUdeviceptr freed = new CUdeviceptr();
    assertThat(JCudaDriver.cuMemAlloc(freed, 8)).isZero();
    assertThat(JCudaDriver.cuMemFree(freed)).isZero();
    assertRefused(() -> device.upload(new double[1], freed), "not all device memory");
  }

  private void gemm(CUdeviceptr a, int lda, CUdeviceptr c) {
    Pointer one = Pointer.to(new double[] {1});
    device.blas(
        "gemm",
        handle ->
            JCublas2.cublasDgemm(
                handle, CUBLAS_OP_N, CUBLAS_OP_N, 4, 4, 4, one, a, lda, x, 4, one, c, 4));
  }

  @Test
  void librariesCheckTheirArguments() {
    gemm(x, 9, out);
    assertRefused(() -> gemm(x, 3, out), "leading dimension 3 of A");
    assertRefused(() -> gemm(x, 10, out), "A is not all aligned device memory");
    assertRefused(() -> gemm(x, 4, Arena.at(x, 15)), "C overlaps an input");
    assertRefused(
        () ->
            device.solver(
                "potrf",
                handle -> JCusolverDn.cusolverDnDpotrf(handle, 1, 4, x, 4, out, 1, arena.ints(1))),
        "the workspace is too small");
  }

  @Test
  void launchesKeepWithinTheLimitsOfHardware() {
    assertRefused(() -> launch("writeAt", 1, 1025, 0, x, 0), "beyond the limit");
    assertRefused(() -> launch("writeAt", 1, 0, 0, x, 0), "beyond the limit");
    assertRefused(() -> launch("writeAt", -1, 1, 0, x, 0), "beyond the limit");
    assertRefused(() -> launch("takeTickets", 1, 65, 0, x, out, 0), "beyond the limit");
    assertRefused(
        () -> launch("writeAt", 1, 1, device.sharedBytes() / 8 + 1, x, 0), "beyond the limit");
  }

  @Test
  void aNewThreadHasNoContext() {
    int status =
        CompletableFuture.supplyAsync(
                JCudaDriver::cuCtxSynchronize, task -> new Thread(task).start())
            .join();
    assertThat(status).isEqualTo(CUresult.CUDA_ERROR_INVALID_CONTEXT);
    assertThat(gpu.takeViolations()).contains("no context is current");
  }

  @Test
  void aScopeLeftOpenIsALeak() {
    gpu.closeAll();
    assertThat(gpu.takeViolations()).contains("leak of 2 objects and 512 bytes");
  }

  @ParameterizedTest
  @CsvSource({"#include <stdint.h>, stdint.h", "const double missing = NAN;, NAN"})
  void thereAreNoSystemHeaders(String text, String complaint) {
    assertThatThrownBy(
            () -> Nvrtc.compile(new Source("bare.cu", text), Nvrtc.options(80), log -> {}))
        .hasMessageContaining("NVRTC_ERROR_COMPILATION")
        .hasMessageContaining(complaint);
  }

  @Test
  void trafficIsCounted() {
    gpu.emulate("");
    device.upload(new double[5], x);
    launch("readAt", 1, 1, 0, x, 0, out);
    gemm(x, 4, out);
    read(x, 3);
    assertThat(gpu.count("launches")).isEqualTo(2);
    assertThat(gpu.count("bytesUp")).isEqualTo(40);
    assertThat(gpu.count("bytesDown")).isEqualTo(24);
    assertThat(gpu.count("kernelBytes")).isEqualTo(16);
    assertThat(gpu.count("libraryFlops")).isEqualTo(128);
    assertThat(gpu.count("libraryBytes")).isEqualTo(3 * 16 * 8);
    launch("reverseTwice", 1, LENGTH, LENGTH, x, 0);
    assertThat(gpu.count("sharedBytes")).isEqualTo(4 * LENGTH * 8);
    assertThat(gpu.count("barrierDepth")).isEqualTo(3);
  }
}
