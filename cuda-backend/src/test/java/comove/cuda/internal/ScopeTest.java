package comove.cuda.internal;

import static comove.cuda.internal.Problems.assertAgree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.BackendUnavailableException;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.Scope.Op;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Device memory, and the traffic of the workloads that are written on the primitives. */
class ScopeTest {
  @RegisterExtension final Gpu gpu = new Gpu();

  @Test
  void theKalmanLoopsNeitherTransferNorWait() {
    Backend backend = gpu.open();
    gpu.emulate("");
    Equation transition =
        new Equation(new double[2], new double[] {0.7, 0.1, 0, 0.4}, new double[] {1, 0, 0, 1});
    Equation measurement =
        new Equation(
            new double[3],
            new double[] {1, 0, 1, 1, 0, 2},
            new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1});
    StateSpace model =
        new StateSpace(new double[2], new double[] {2, 0, 0, 2}, transition, measurement);
    long[] waits = new long[2];
    int[] lengths = {20, 200};
    for (int i = 0; i < 2; i++) {
      double[][] data = Problems.normals(lengths[i], 3, 5);
      for (int t = 0; t < data.length; t += 3) {
        data[t][1] = Double.NaN;
      }
      gpu.emulate("");
      Kalman actual = Kalman.run(backend, model, data, Kalman.Output.SMOOTHED_MEANS);
      assertAgree(actual.logLikelihoods(), Kalman.run(Gpu.HOST, model, data).logLikelihoods());
      waits[i] = gpu.count("synchronisations");
      assertThat(gpu.count("launches")).isLessThan(30L * lengths[i] + 50);
      assertThat(gpu.count("bytesUp") + gpu.count("bytesDown"))
          .isLessThan(8L * 16 * lengths[i] + 1000);
    }
    assertThat(waits[1]).isEqualTo(waits[0]);
  }

  @Test
  void principalComponentsUseTheLibrariesAndReturnNoPanel() {
    Backend backend = gpu.open();
    double[][] panel = Problems.normals(600, 30, 6);
    for (int i = 0; i < panel.length; i++) {
      for (int t = 0; t < 30; t++) {
        panel[i][t] += 3 * Math.cos(i + t) + 2 * Math.sin(i) * Math.sin(t);
      }
    }
    gpu.emulate("");
    LeadingComponents actual = LeadingComponents.of(backend, panel, 2);
    assertAgree(actual.scores()[1], LeadingComponents.of(Gpu.HOST, panel, 2).scores()[1]);
    assertThat(gpu.count("cublasDsyrk")).isPositive();
    assertThat(gpu.count("cusolverDnDsyevd")).isPositive();
    // At this order the iteration may take 55 products, each with a few launches around it.
    assertThat(gpu.count("launches")).isLessThan(5 * 55);
    assertThat(gpu.count("bytesUp")).isLessThanOrEqualTo(2 * 8 * 600 * 30 + 1000);
    // The components, and for each product at most the small matrix that tests convergence.
    assertThat(gpu.count("bytesDown")).isLessThan(8 * (2 * (600 + 30) + 55 * 8 * 8));
  }

  @Test
  void anyThreadMayUseTheBackend() {
    Backend backend = gpu.open();
    List<Double> squares =
        new Workers(4)
            .map(
                200,
                unit -> {
                  try (Scope scope = backend.open()) {
                    Matrix square = scope.allocate(1, 1);
                    scope.syrk(1, Op.PLAIN, scope.upload(new double[] {unit}, 1, 1), 1, square);
                    return scope.download(square)[0] - unit * unit;
                  }
                });
    assertThat(squares).hasSize(200).containsOnly(0.0);
  }

  @Test
  void thePoolGivesUpItsMemoryWhenTheDeviceIsFull() {
    gpu.emulate("memory=1000000");
    Backend backend = gpu.open();
    try (Scope scope = backend.open()) {
      scope.allocate(100, 250);
    }
    try (Scope scope = backend.open()) {
      assertThat(scope.download(scope.allocate(100, 1200))).hasSize(120_000);
      assertThatThrownBy(() -> scope.allocate(100, 100))
          .isInstanceOf(BackendUnavailableException.class)
          .hasMessageContaining(
              "device 0 ran out of memory: 78 KiB more are needed and 39 KiB are free");
    }
  }

  @Test
  void sizesAndOffsetsHave64Bits() {
    gpu.emulate("");
    try (CudaScope scope = new CudaScope(gpu.device())) {
      assertThatThrownBy(() -> scope.allocate(1 << 16, 1 << 16))
          .hasMessageContaining("32768 MiB more are needed");
      DeviceMatrix vast = new DeviceMatrix(scope.arena(), Device.NONE, 1 << 20, 1 << 20, 1 << 20);
      assertThat(vast.block(1 << 19, 1, 1, 1).pointer().toString())
          .contains("byteOffset=" + ((8L << 39) + 8));
    }
  }

  @Test
  void aBadOperandNeverReachesTheDevice() {
    Backend backend = gpu.open();
    Matrix released;
    try (Scope scope = backend.open()) {
      released = scope.allocate(2, 2);
    }
    try (Scope scope = backend.open();
        Scope host = Gpu.HOST.open()) {
      Matrix wide = scope.allocate(2, 3);
      assertThatThrownBy(() -> scope.download(released)).hasMessageContaining("closed");
      assertThatThrownBy(() -> scope.download(host.allocate(1, 1)))
          .hasMessageContaining("another backend");
      assertThatThrownBy(() -> scope.gemm(1, Op.PLAIN, wide, Op.PLAIN, wide, 0, wide))
          .hasMessageContaining("2 by 3 where 3 by 3");
      assertThatThrownBy(() -> scope.upload(new double[6], 1, wide))
          .isInstanceOf(IndexOutOfBoundsException.class);
      Matrix broken = scope.upload(new double[] {Double.NaN}, 1, 1);
      assertThatThrownBy(() -> scope.eigen(broken, scope.allocate(1, 1)))
          .isInstanceOf(NumericalException.class);
    }
  }
}
