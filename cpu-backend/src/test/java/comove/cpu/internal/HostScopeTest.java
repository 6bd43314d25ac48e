package comove.cpu.internal;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostScopeTest {
  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void bitsDependNeitherOnThreadsNorOnEarlierWork(String name) {
    double[] alone = work(ConformanceTest.backend(name, 1));
    Backend shared = ConformanceTest.backend(name, 3);
    assertThat(Arrays.mismatch(alone, work(shared))).isEqualTo(-1);
    for (double[] nested : Workers.of(shared).map(2, unit -> work(shared))) {
      assertThat(Arrays.mismatch(alone, nested)).isEqualTo(-1);
    }
  }

  /** Tiled products on every route, and what is built on them. */
  private static double[] work(Backend backend) {
    int n = 530;
    int k = 170;
    try (Scope scope = backend.open()) {
      Matrix a = scope.upload(new Random(1).doubles((long) n * k, -1, 1).toArray(), n, k);
      Matrix outer = scope.allocate(n, k);
      Matrix square = scope.allocate(k, k);
      Matrix gram = scope.allocate(300, 300);
      scope.gemm(1, TRANSPOSED, a, PLAIN, a, 0, square);
      scope.gemm(1, PLAIN, a, PLAIN, square, 0, outer);
      scope.syrk(1, PLAIN, outer.block(0, 0, 300, 90), 0, gram);
      scope.cholesky(square);
      scope.solve(TRANSPOSED, square, gram.block(130, 0, k, 300));
      var components = LeadingComponents.of(backend, LeadingComponentsTest.panel(300, 70, 3, 1), 3);
      return List.of(scope.download(outer), scope.download(gram), components.scores()[2]).stream()
          .flatMapToDouble(Arrays::stream)
          .toArray();
    }
  }

  @Test
  void misuseIsAnError() {
    Scope scope = ConformanceTest.backend("ejml", 1).open();
    Matrix a = scope.allocate(2, 3);
    assertThatThrownBy(() -> scope.gemm(1, PLAIN, a, PLAIN, a, 0, a))
        .hasMessage("gemm needs a matrix of 3 by 3, not 2 by 3");
    assertThatThrownBy(() -> a.block(1, 1, 1, 3)).isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> scope.allocate(1 << 16, 1 << 16)).hasMessageContaining("cannot hold");
    Matrix nan = scope.upload(new double[] {Double.NaN}, 1, 1);
    assertThatThrownBy(() -> scope.eigen(nan, scope.allocate(1, 1)))
        .isInstanceOf(NumericalException.class);
    scope.close();
    assertThatThrownBy(() -> scope.download(a)).hasMessage("the scope is closed");
  }
}
