package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import comove.backend.Compute;
import comove.backend.bootstrap.VarBootstrap;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class VarBootstrapTest {
  private static final Compute AUTO = Compute.auto();

  /** Variable 0 is an AR(1) with coefficient 0.5, and each later one follows the one before. */
  private static double[][] sample(int periods, int variables) {
    Random random = new Random(1);
    double[][] y = new double[periods][variables];
    Arrays.fill(y[0], 6);
    for (int t = 1; t < periods; t++) {
      for (int i = 0; i < variables; i++) {
        y[t][i] =
            3 + 0.5 * y[t - 1][i] + (i == 0 ? 0 : 0.4 * (y[t][i - 1] - 6)) + random.nextGaussian();
      }
    }
    return y;
  }

  private static void assertClose(double[][] actual, SimpleMatrix expected, double tolerance) {
    assertThat(new SimpleMatrix(actual).minus(expected).elementMaxAbs()).isLessThan(tolerance);
  }

  @Test
  void theResponsesArePowersOfTheCompanionMatrixOfLeastSquares() {
    double[][] data = sample(90, 3);
    SimpleMatrix all = new SimpleMatrix(data);
    SimpleMatrix y = all.rows(2, 90);
    SimpleMatrix x = all.rows(1, 89).concatColumns(all.rows(0, 88), SimpleMatrix.ones(88, 1));
    SimpleMatrix b = x.pseudoInverse().mult(y);
    SimpleMatrix u = y.minus(x.mult(b));
    SimpleMatrix covariance = u.transpose().mult(u).divide(88 - 7);
    var cholesky = DecompositionFactory_DDRM.chol(3, true);
    assertThat(cholesky.decompose(covariance.copy().getDDRM())).isTrue();
    SimpleMatrix state =
        SimpleMatrix.wrap(cholesky.getT(null)).cols(1, 2).concatRows(new SimpleMatrix(3, 1));
    SimpleMatrix companion =
        b.rows(0, 6).transpose().concatRows(SimpleMatrix.identity(6).rows(0, 3));
    SimpleMatrix expected = new SimpleMatrix(9, 3);
    for (int h = 0; h <= 8; h++, state = companion.mult(state)) {
      expected.insertIntoThis(h, 0, state.rows(0, 3).transpose());
    }

    var builder = VarBootstrap.builder(data, 2).shock(1).horizon(8).draws(50);
    VarBootstrap found = builder.compute(AUTO);
    assertClose(found.coefficients(), b.transpose(), 1e-9);
    assertClose(found.innovationCovariance(), covariance, 1e-9);
    assertClose(found.responses(), expected, 1e-9);
    VarBootstrap scaled = builder.size(-0.25).compute(AUTO);
    assertClose(scaled.responses(), expected.scale(-0.25 / expected.get(0, 1)), 1e-9);
    assertThat(scaled.lower(0.9)[0]).startsWith(0, -0.25);
    assertThat(data).isDeepEqualTo(sample(90, 3));
  }

  /** After a unit shock the response is the coefficient a, whose variance is (1 − a²) / T. */
  @Test
  void eachSchemesBandHasTheWidthOfTheAsymptoticDistribution() {
    double[][] data = sample(4000, 1);
    for (VarBootstrap.Builder builder :
        List.of(
            VarBootstrap.builder(data, 1),
            VarBootstrap.builder(data, 1).wild(),
            VarBootstrap.builder(data, 1).movingBlocks(4))) {
      VarBootstrap found = builder.size(1).horizon(1).draws(2000).compute(AUTO);
      double a = found.responses()[1][0];
      double half = 1.645 * Math.sqrt((1 - a * a) / data.length);
      assertThat(found.upper(0.9)[1][0] - a).isCloseTo(half, withinPercentage(12));
      assertThat(a - found.lower(0.9)[1][0]).isCloseTo(half, withinPercentage(12));
      assertThat(found.failed() + found.explosive()).isZero();
    }
  }

  @Test
  void theBandsDependOnTheSeedAndSchemeButNotOnThreadsBackendOrLevels() {
    double[][] data = sample(80, 2);
    var builder = VarBootstrap.builder(data, 2).draws(200).seed(3);
    Compute ejml = Compute.builder().backend("ejml").threads(1).build();
    double[][] lower = builder.compute(ejml).lower(0.68);
    assertThat(builder.compute(ejml.toBuilder().threads(3).build()).lower(0.68))
        .isDeepEqualTo(lower);
    assertClose(builder.compute(AUTO).lower(0.68), new SimpleMatrix(lower), 1e-9);
    double[][] high = new SimpleMatrix(data).plus(1e7).toArray2();
    assertClose(
        VarBootstrap.builder(high, 2).draws(200).seed(3).compute(AUTO).lower(0.68),
        new SimpleMatrix(lower),
        1e-7);
    assertThat(builder.seed(4).compute(ejml).lower(0.68)[1]).isNotEqualTo(lower[1]);
    assertThat(builder.seed(3).wild().compute(ejml).lower(0.68)[1]).isNotEqualTo(lower[1]);
    assertThat(builder.movingBlocks(5).compute(ejml).lower(0.68)[1]).isNotEqualTo(lower[1]);
  }

  @Test
  void badInputIsNamed() {
    double[][] data = sample(30, 2);
    refuses("need at least 33 periods, not 30", VarBootstrap.builder(data, 10));
    refuses("a column from 0 to 1, not 2", VarBootstrap.builder(data, 1).shock(2));
    refuses("below the 29 residuals", VarBootstrap.builder(data, 1).movingBlocks(29));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> VarBootstrap.builder(data, 1).draws(5).compute(AUTO).lower(90))
        .withMessageContaining("such as 0.9");
    Arrays.stream(data).forEach(row -> row[1] = 0.3 * row[0]);
    refuses("collinear", VarBootstrap.builder(data, 1));
    Arrays.stream(data).forEach(row -> row[1] = 0.1);
    refuses("collinear", VarBootstrap.builder(data, 1));
    data[4][1] = Double.NaN;
    refuses("variable 2 is NaN in period 5", VarBootstrap.builder(data, 1));
  }

  private static void refuses(String message, VarBootstrap.Builder builder) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.compute(AUTO))
        .withMessageContaining(message);
  }
}
