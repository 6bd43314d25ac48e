package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Registry;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.components.LeadingComponents;
import comove.backend.kalman.Kalman;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When {@code auto} takes the GPU, and what it says when it does not. */
class FallbackTest {
  static final Workload LARGE = new Workload(Replicator.class, 1e12, 100 << 20);

  @RegisterExtension final Gpu gpu = new Gpu();

  /** Closes the backend that the registry keeps for these options, if it made one. */
  private void release(Compute compute) {
    try {
      gpu.closing(Registry.installed().backend("cuda", compute));
    } catch (BackendUnavailableException e) {
      assertThat(e.problem()).isNotEmpty();
    }
  }

  private void assertFallsBack(Workload workload, String problem, String remedy, int... devices) {
    Compute auto = Gpu.fresh("auto").devices(devices).build();
    Selection selection = Selection.select(auto, workload);
    release(auto);
    assertThat(selection.backend().name()).isEqualTo(Gpu.HOST.name());
    assertThat(selection.reason()).contains("not cuda: ", problem, remedy);
  }

  @ParameterizedTest
  @ValueSource(
      classes = {Kalman.class, FactorSmoother.class, LeadingComponents.class, Replicator.class})
  void largeWorkGoesToTheGpu(Class<?> kind) {
    Workload workload = new Workload(kind, LARGE.flops(), LARGE.bytes());
    assertThat(gpu.closing(Selection.select(Gpu.fresh("auto").build(), workload).backend()).name())
        .isEqualTo("cuda");
  }

  @Test
  void smallWorkNeverTouchesTheDriver() {
    gpu.emulate("");
    FactorShape shape = new FactorShape(8, 2, 0, true);
    for (Workload small :
        List.of(
            LeadingComponents.workload(130, 700, 8),
            FactorSmoother.workload(shape, Problems.complete(new double[5000][700]), 500),
            Kalman.workload(30, 30, 1_000_000))) {
      Selection selection = Selection.select(Gpu.fresh("auto").build(), small);
      assertThat(selection.backend().name()).isEqualTo(Gpu.HOST.name());
      assertThat(selection.reason()).contains("too small");
    }
    assertThat(gpu.count("cuInit")).isZero();
    for (Workload large :
        List.of(
            LeadingComponents.workload(20_000, 3000, 8),
            FactorSmoother.workload(shape, Problems.complete(new double[10_000][700]), 500),
            Kalman.workload(300, 130, 700))) {
      assertThat(Thresholds.tooSmall(large)).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          devices=0                | sees no device                     | CUDA_VISIBLE_DEVICES
          fail=cuInit              | did not start: CUDA_ERROR_UNKNOWN  | nvidia-smi
          driver=11080             | is for CUDA 11.8                   | version 525
          capability=35            | as old as sm_35                    | cpu backend
          corrupt=cublasDgemm      | self-check of the primitives       | cpu backend
          corrupt=cusolverDnDsyevd | did not converge (info 1)          | cpu backend
          memory=1000              | ran out of memory                  | free some
          memory=100000000         | 100 MiB are needed                 | free some
          """)
  void autoFallsBackAndCudaFailsWithTheRemedy(String settings, String problem, String remedy) {
    gpu.emulate(settings);
    assertFallsBack(LARGE, problem, remedy);
    gpu.emulate(settings);
    Compute cuda = Gpu.fresh("cuda").build();
    assertThatThrownBy(() -> Selection.select(cuda, LARGE))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContainingAll(problem, remedy);
    release(cuda);
  }

  @ParameterizedTest
  @CsvSource({
    "comove.backend.internal.bootstrap.Replicator, the bootstrap",
    "comove.statespace.internal.FactorSmoother, the factor smoother"
  })
  void aWorkloadsOwnKernelsAreCheckedBeforeItStarts(Class<?> kind, String name) {
    gpu.emulate("fail=nvrtcCompileProgram:2");
    assertFallsBack(
        new Workload(kind, LARGE.flops(), LARGE.bytes()), "self-check of " + name, "cpu backend");
  }

  @Test
  void theSelfChecksRunEveryFusedKernelOnce() {
    gpu.emulate("");
    CudaBackend backend = gpu.open();
    for (int repeat = 0; repeat < 2; repeat++) {
      backend.check(FactorSmoother.class);
      backend.check(Replicator.class);
    }
    assertThat(
            List.of(
                "applyPrecision",
                "denseBlocks",
                "markDense",
                "sumSparse",
                "sumDeviance",
                "sumProducts",
                "sumLinkMoments",
                "maximiseSeries",
                "startingMoments",
                "startingSlopes",
                "startingResiduals",
                "filterResponses",
                "projectQuantiles"))
        .allMatch(kernel -> gpu.count(kernel) > 0);
    assertThat(gpu.count("replicate")).isEqualTo(1);
  }

  @Test
  void aDeviceThatDoesNotExistIsNamed() {
    gpu.emulate("devices=2");
    assertFallsBack(LARGE, "there is no device 2", "choose from 0 to 1", 0, 2);
  }

  @Test
  void aBusyDeviceIsPassedOverUnlessItWasAskedFor() {
    gpu.emulate("devices=2,fail=cuDevicePrimaryCtxRetain");
    assertThat(new CudaProvider().describe(gpu.open()))
        .isEqualTo("device 1 (emulator, not a GPU; sm_80)");
    gpu.emulate("devices=2,fail=cuDevicePrimaryCtxRetain:2");
    assertThatThrownBy(() -> gpu.open(0, 1)).hasMessageContaining("cuDevicePrimaryCtxRetain");
  }

  /** Gpu checks afterwards that nothing leaked. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "cuDeviceGetCount",
        "cuDriverGetVersion",
        "cuDeviceGet",
        "cuDeviceGetAttribute",
        "cuDeviceGetName",
        "cuCtxSetCurrent",
        "cuMemGetInfo",
        "cuMemAlloc",
        "cuMemHostAlloc",
        "cuStreamCreate",
        "cuEventCreate",
        "cuEventRecord",
        "cuEventSynchronize",
        "cuMemsetD8Async",
        "cuMemcpyHtoDAsync",
        "cuMemcpyDtoHAsync",
        "cuModuleLoadData",
        "cuModuleGetFunction",
        "cuFuncSetAttribute",
        "cuLaunchKernel",
        "nvrtcGetNumSupportedArchs",
        "nvrtcGetSupportedArchs",
        "nvrtcVersion",
        "nvrtcCreateProgram",
        "nvrtcCompileProgram",
        "nvrtcGetCUBINSize",
        "nvrtcGetCUBIN",
        "cublasCreate",
        "cublasSetStream",
        "cublasDgemm",
        "cublasDsyrk",
        "cublasDtrsm",
        "cusolverDnCreate",
        "cusolverDnSetStream",
        "cusolverDnDpotrf_bufferSize",
        "cusolverDnDpotrf",
        "cusolverDnDsyevd_bufferSize",
        "cusolverDnDsyevd"
      })
  void everyFailedCallIsReportedByName(String call) {
    gpu.emulate("fail=" + call);
    assertThatThrownBy(gpu::open)
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContaining(call + " ");
  }

  @ParameterizedTest
  @CsvSource({"75, nvrtcGetCUBIN", "90, nvrtcGetCUBIN", "120, nvrtcGetPTX"})
  void aDeviceNewerThanTheCompilerGetsPtx(int capability, String call) {
    gpu.emulate("capability=" + capability);
    gpu.open();
    assertThat(gpu.count(call)).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"Mac OS X, aarch64", "Mac OS X, x86_64", "Linux, aarch64"})
  void aPlatformWithoutNativesIsNamed(String system, String processor) {
    assertThatThrownBy(() -> Installation.checkPlatform(system, processor))
        .hasMessageContaining("no native libraries for " + system + " on " + processor);
  }
}
