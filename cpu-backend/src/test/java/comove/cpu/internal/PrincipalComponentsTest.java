package comove.cpu.internal;

import static comove.backend.conformance.ConformanceCase.error;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import comove.backend.Compute;
import comove.backend.components.PrincipalComponents;
import comove.backend.internal.Rows;
import java.util.Arrays;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class PrincipalComponentsTest {
  /** Means, two factors and noise, in units that differ by series. */
  private static double[][] table(int periods, int series, double noise) {
    Random random = new Random(1);
    double[] loadings = random.doubles(2L * series, -1, 1).toArray();
    double[][] data = new double[periods][series];
    for (double[] row : data) {
      double f = random.nextGaussian();
      double g = random.nextGaussian();
      Arrays.setAll(
          row,
          i ->
              (i + 1)
                  * (7
                      + loadings[2 * i] * f
                      + loadings[2 * i + 1] * g
                      + noise * random.nextGaussian()));
    }
    return data;
  }

  private static double[] flat(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  @Test
  void equalsTheSingularValueDecompositionOfTheScaledTable() {
    for (boolean standardise : new boolean[] {false, true}) {
      int periods = standardise ? 40 : 6;
      double[][] data = table(periods, 9, 0.5);
      double[][] columns = Rows.transposed(data);
      for (double[] x : columns) {
        double mean = Arrays.stream(x).sum() / periods;
        double variance = Arrays.stream(x).map(v -> (v - mean) * (v - mean)).sum() / periods;
        Arrays.setAll(x, t -> (x[t] - mean) / (standardise ? Math.sqrt(variance) : 1));
      }
      SimpleMatrix scaled = new SimpleMatrix(columns).transpose();
      var svd = scaled.svd(true);
      SimpleMatrix u = svd.getU().cols(0, 2);
      double[] squares = Arrays.stream(svd.getSingularValues(), 0, 2).map(s -> s * s).toArray();

      var found =
          PrincipalComponents.builder(data, 2).standardise(standardise).compute(Compute.auto());
      SimpleMatrix scores = new SimpleMatrix(found.scores());
      SimpleMatrix common = scores.mult(new SimpleMatrix(found.loadings()).transpose());
      assertThat(common.isIdentical(u.mult(u.transpose()).mult(scaled), 1e-9)).isTrue();
      assertThat(
              scores
                  .transpose()
                  .mult(scores)
                  .divide(periods)
                  .isIdentical(SimpleMatrix.identity(2), 1e-9))
          .isTrue();
      assertThat(error(Arrays.stream(squares).map(s -> s / periods).toArray(), found.variances()))
          .isLessThan(1e-9);
      assertThat(error(squares[1] / Math.pow(scaled.normF(), 2), found.shares()[1]))
          .isLessThan(1e-9);
      assertThat(found.iterations()).isEqualTo(1);
    }
  }

  @Test
  void theHolesOfAnExactFactorModelAreRecoveredAndTheDataLeftAlone() {
    double[][] whole = table(50, 20, 0);
    double[][] data = Rows.copy(whole);
    Random random = new Random(2);
    for (double[] row : data) {
      Arrays.setAll(row, i -> random.nextDouble() < 0.15 ? Double.NaN : row[i]);
    }
    double[] before = flat(data);
    var builder = PrincipalComponents.builder(data, 2).standardise(true);
    var found = builder.compute(Compute.auto());
    assertThat(found.converged()).isTrue();
    assertThat(error(flat(whole), flat(found.fitted()))).isLessThan(1e-8);
    assertThat(Arrays.equals(before, flat(data))).isTrue();
    assertThat(builder.maxIterations(3).compute(Compute.auto()).converged()).isFalse();
  }

  @Test
  void badInputIsNamed() {
    double nan = Double.NaN;
    refuses("row 2 of the data has 1 values", 1, new double[][] {{1, 2}, {1}});
    refuses("period 2 has no value", 1, new double[][] {{1, 2}, {nan, nan}, {2, 1}});
    refuses("series 2 has no value", 1, new double[][] {{1, nan}, {2, nan}});
    refuses("series 1 is constant", 1, new double[][] {{0.1, 1}, {0.1, 2}, {0.1, 4}});
    refuses("series 2 has a value that is infinite", 1, new double[][] {{1, 1 / 0.0}, {2, 1}});
    refuses("rank 1", 2, new double[][] {{1, 2}, {2, 4}, {4, 8}});
    refuses("cannot take 3", 3, new double[][] {{1, 2}, {2, 1}, {4, 8}});
    refuses("at least 1", 0, new double[][] {{1}, {2}});
    refuses("need a series and a period", 1, new double[0][]);
  }

  private static void refuses(String message, int count, double[][] data) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                PrincipalComponents.builder(data, count).standardise(true).compute(Compute.auto()))
        .withMessageContaining(message);
  }
}
