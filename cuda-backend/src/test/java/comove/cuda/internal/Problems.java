package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Projection;
import comove.backend.internal.bootstrap.Shock;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Seeded inputs that several tests share. */
final class Problems {
  static final int HORIZONS = 4;
  static final BandRequest REQUEST =
      BandRequest.of(
          List.of(Projection.of(1, 0.5), Projection.of(0, 1, 2, -1).cumulated(1)), 0.05, 0.5, 0.84);

  private Problems() {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Complete(double[][] rows) implements FactorPanel {
    @Override
    public int periods() {
      return rows[0].length;
    }

    @Override
    public int size() {
      return rows.length;
    }

    @Override
    public Measurement measurement(int series) {
      return Measurement.exact(new double[] {1});
    }

    @Override
    public double[] values(int series) {
      return rows[series];
    }
  }

  /** A panel of series at the base frequency, with a row for each. */
  static FactorPanel complete(double[][] rows) {
    return new Complete(rows);
  }

  static double[][] normals(int rows, int columns, long seed) {
    Random random = new Random(seed);
    double[][] values = new double[rows][columns];
    for (double[] row : values) {
      Arrays.setAll(row, j -> random.nextGaussian());
    }
    return values;
  }

  /** Two variables and one lag, with an intercept. */
  static Bootstrap bootstrap(int periods) {
    double[][] coefficients = {{0.6, 0.1, 1}, {-0.2, 0.4, 0}};
    return Bootstrap.builder(
            coefficients, 1, normals(periods, 2, 1), Shock.cholesky(0, new int[] {0, 1}))
        .initial(new double[1][2])
        .horizon(HORIZONS - 1)
        .seed(7)
        .build();
  }

  static void assertAgree(double[] actual, double[] expected) {
    assertThat(actual).isNotEmpty();
    assertThat(ConformanceCase.error(expected, actual)).isLessThan(1e-10);
  }
}
