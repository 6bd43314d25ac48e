package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.Registry;
import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.data.DGrowArray;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.junit.jupiter.api.Test;

class LeadingComponentsTest {
  private final Backend backend = Registry.installed().host(Compute.auto());

  /** Standard normal factors, loadings and noise. */
  static double[][] panel(int series, int periods, int factors, long seed) {
    Random random = new Random(seed);
    double[][] paths = new double[factors][];
    Arrays.setAll(paths, k -> random.doubles(periods).map(u -> random.nextGaussian()).toArray());
    double[][] rows = new double[series][periods];
    for (double[] row : rows) {
      Arrays.setAll(row, t -> random.nextGaussian());
      for (double[] path : paths) {
        double loading = random.nextGaussian();
        Arrays.setAll(row, t -> row[t] + loading * path[t]);
      }
    }
    return rows;
  }

  @Property(tries = 40, seed = "1")
  void equalsTheTruncatedSingularValueDecomposition(@ForAll long seed) {
    Random random = new Random(seed);
    int series = 1 + random.nextInt(110);
    int periods = 1 + random.nextInt(110);
    int count = 1 + random.nextInt(Math.min(9, Math.min(series, periods)));
    double[][] rows = panel(series, periods, random.nextInt(7), seed);
    var found = LeadingComponents.of(backend, rows, count);

    DMatrixRMaj u = new DMatrixRMaj(1, 1);
    DGrowArray singular = new DGrowArray();
    DMatrixRMaj vt = new DMatrixRMaj(1, 1);
    SingularOps_DDRM.svd(new DMatrixRMaj(rows), u, singular, vt);
    double[] squares = new double[count];
    double[] common = new double[series * periods];
    for (int k = 0; k < count; k++) {
      squares[k] = singular.get(k) * singular.get(k);
      for (int at = 0; at < common.length; at++) {
        common[at] += u.get(at / periods, k) * singular.get(k) * vt.get(k, at % periods);
      }
    }
    DMatrixRMaj product =
        CommonOps_DDRM.mult(
            new DMatrixRMaj(found.loadings()), new DMatrixRMaj(found.scores()), null);
    assertThat(ConformanceCase.error(squares, found.eigenvalues())).isLessThan(1e-12);
    assertThat(ConformanceCase.error(common, product.data)).isLessThan(1e-9);
  }

  @Test
  void strongFactorsOfALargePanelNeedNoGramMatrix() {
    Recorder recorder = new Recorder();
    LeadingComponents.of(recorder.backend, panel(900, 800, 10, 1), 10);
    assertThat(recorder.mostRows("eigen")).isEqualTo(16);
    assertThat(recorder.calls).noneMatch(call -> call.rows() == 800 && call.columns() == 800);
  }

  @Test
  void aWarmStartSavesProductsAndNeitherStartDecomposesTheGramMatrix() {
    double[][] rows = panel(128, 300, 8, 2);
    Recorder cold = new Recorder();
    var first = LeadingComponents.of(cold.backend, rows, 8);
    rows[3][5] += 1e-3;
    Recorder warm = new Recorder();
    LeadingComponents.of(warm.backend, rows, 8, first);
    assertThat(warm.count("gemm")).isLessThan(cold.count("gemm"));
    assertThat(cold.mostRows("eigen")).isEqualTo(16);
    assertThat(warm.mostRows("eigen")).isEqualTo(16);
  }

  @Test
  void aLongPanelIsNeverOnTheBackendWhole() {
    Recorder recorder = new Recorder();
    double[][] rows = new double[450_000][];
    double[][] few = panel(50, 10, 2, 3);
    Arrays.setAll(rows, i -> few[i % few.length]);
    LeadingComponents.of(recorder.backend, rows, 1);
    assertThat(recorder.calls).allMatch(call -> (long) call.rows() * call.columns() <= 1 << 21);
  }

  @Test
  void theFirstOfTiedLoadingsIsPositive() {
    var found = LeadingComponents.of(backend, new double[][] {{1, -1, 0}, {-1, 1, 0}}, 1);
    assertThat(found.loadings()[0][0]).isPositive();
    assertThat(found.loadings()[1][0]).isNegative();
  }

  @Test
  void noComponentsLeaveEmptyLoadings() {
    var found = LeadingComponents.of(backend, new double[][] {{3, 4}}, 0);
    assertThat(found.loadings()).hasDimensions(1, 0);
    assertThat(found.totalSumOfSquares()).isEqualTo(25);
  }

  @Test
  void badPanelsAreNamed() {
    double[][] repeated = new double[60][];
    Arrays.fill(repeated, panel(1, 70, 0, 4)[0]);
    assertThatThrownBy(() -> LeadingComponents.of(backend, repeated, 2))
        .hasMessageContaining("rank 1");
    assertThatThrownBy(() -> LeadingComponents.of(backend, new double[60][70], 1))
        .hasMessageContaining("rank 0");
    assertThatThrownBy(() -> LeadingComponents.of(backend, repeated, 61))
        .hasMessageContaining("61 principal components of 60 series");
    assertThatThrownBy(() -> LeadingComponents.of(backend, new double[][] {{1}, {Double.NaN}}, 1))
        .hasMessageContaining("series 2 has a value that is missing");
    var warm = LeadingComponents.of(backend, repeated, 1);
    assertThatThrownBy(() -> LeadingComponents.of(backend, panel(60, 71, 0, 5), 1, warm))
        .hasMessageContaining("another shape");
  }
}
