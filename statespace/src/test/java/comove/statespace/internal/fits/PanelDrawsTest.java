package comove.statespace.internal.fits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Shock;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.fits.PanelDraws.Drawn;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Three series without loadings, so that a drawn panel is its means and errors. */
class PanelDrawsTest {
  private static final int PERIODS = 24;
  private static final int DRAWS = 8000;
  private static final double AR = 0.6;
  private static final double VARIANCE = 0.5;
  private static final double MEAN = 2;

  private record Three() implements FactorPanel {
    @Override
    public int periods() {
      return PERIODS;
    }

    @Override
    public int size() {
      return 3;
    }

    @Override
    public Measurement measurement(int i) {
      return i == 2
          ? Measurement.compound(1, 1)
          : Measurement.exact(i == 0 ? new double[] {1} : new double[] {1, 1});
    }

    @Override
    public double[] values(int i) {
      return IntStream.range(0, PERIODS).mapToDouble(t -> t == 20 ? Double.NaN : 0).toArray();
    }
  }

  private static PanelDraws draws(Errors errors, double mean) {
    Parameters truth =
        new Parameters(
            new double[1],
            new double[] {1},
            new double[3],
            new double[] {AR, AR, AR},
            new double[] {VARIANCE, VARIANCE, VARIANCE},
            new double[] {mean, mean, mean});
    Bootstrap factors =
        Bootstrap.builder(new double[1][1], 1, new double[PERIODS - 1][1], Shock.alone(0, 1))
            .initial(new double[1][1])
            .seed(3)
            .build();
    return new PanelDraws(new Three(), truth, factors, errors);
  }

  /** Residuals that tell their own period: t + 1. */
  private static PanelDraws resampled(Errors.Scheme scheme) {
    double[] residuals =
        IntStream.range(0, 3 * PERIODS).mapToDouble(at -> at % PERIODS + 1).toArray();
    return draws(new Errors(scheme, residuals, new int[] {0, 0, 1}, 6, 3), 0);
  }

  private static double value(Drawn drawn, int i, int t) {
    return drawn.centre()[i] + drawn.scale()[i] * drawn.values(i)[t];
  }

  @Test
  void gaussianErrorsAreStationaryAndMeansEnterWhereTheErrorsDo() {
    PanelDraws draws = draws(Errors.GAUSSIAN, MEAN);
    double[] moments = new double[6];
    for (int r = 0; r < DRAWS; r++) {
      Drawn drawn = draws.draw(r).orElseThrow();
      double first = value(drawn, 0, 0) - MEAN;
      double summed = value(drawn, 1, 0) - 2 * MEAN;
      double compound = value(drawn, 2, 0) - MEAN;
      double[] products = {
        first * first,
        first * (value(drawn, 0, 1) - MEAN),
        summed * summed / 2,
        compound * compound,
        first * compound,
        summed
      };
      Arrays.setAll(moments, at -> moments[at] + products[at] / DRAWS);
    }
    double v = VARIANCE / (1 - AR * AR);
    assertThat(moments)
        .containsExactly(new double[] {v, AR * v, (1 + AR) * v, v, 0, 0}, within(0.05));
  }

  @Test
  void aPanelIsStandardisedOverItsObservations() {
    double[] values = draws(Errors.GAUSSIAN, MEAN).draw(1).orElseThrow().values(1);
    assertThat(values[20]).isNaN();
    double[] seen = Arrays.stream(values).filter(Double::isFinite).toArray();
    assertThat(Arrays.stream(seen).sum()).isCloseTo(0, within(1e-12));
    assertThat(Arrays.stream(seen).map(x -> x * x).sum()).isCloseTo(PERIODS - 2, within(1e-12));
  }

  @Test
  void wildSignsHaveBartlettsCorrelationsAndAreSharedByACluster() {
    PanelDraws draws = resampled(Errors.Scheme.WILD);
    double[] products = new double[8];
    for (int r = 0; r < DRAWS; r++) {
      Drawn drawn = draws.draw(r).orElseThrow();
      assertThat(drawn.values(1)).containsExactly(drawn.values(0));
      double sign = value(drawn, 0, 4) / 5;
      for (int lag = 0; lag < 7; lag++) {
        products[lag] += sign * value(drawn, 0, 4 + lag) / (5 + lag) / DRAWS;
      }
      products[7] += sign * value(drawn, 2, 4) / 5 / DRAWS;
    }
    double[] expected =
        IntStream.range(0, 8).mapToDouble(lag -> Math.max(0, 1 - lag / 6.0)).toArray();
    assertThat(products).containsExactly(expected, within(0.04));
  }

  @Test
  void movingBlocksAreWholeAndStartAtEveryMultipleOfTheStride() {
    PanelDraws draws = resampled(Errors.Scheme.BLOCKS);
    Set<Long> starts = new HashSet<>();
    for (int r = 0; r < 200; r++) {
      Drawn drawn = draws.draw(r).orElseThrow();
      assertThat(drawn.values(1)).containsExactly(drawn.values(0));
      assertThat(value(drawn, 0, 11) - value(drawn, 0, 6)).isCloseTo(5, within(1e-12));
      starts.add(Math.round(value(drawn, 0, 6)) - 1);
    }
    assertThat(starts).containsExactlyInAnyOrder(0L, 3L, 6L, 9L, 12L, 15L, 18L);
  }
}
