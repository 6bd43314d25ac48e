package comove.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Series;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Warm starts, alone and in batches. */
class EmRestartTest {
  private static final Specification MODEL =
      Specification.builder()
          .factors(2)
          .lags(2)
          .observed("R")
          .equationLags("R", 1)
          .idiosyncratic(Idiosyncratic.AR1)
          .build();
  private static final Panel PANEL = new KnownFavar(4, 12, 150, 0.4, 0.05).panel;
  private static final Fit FIT = Fit.of(Em.of(MODEL).fit(PANEL));

  @Test
  void aWarmStartIsTheSameModelInTheNewPanelsUnitsAndOrder() {
    List<Series> reversed = new ArrayList<>(PANEL.series());
    Collections.reverse(reversed);
    Panel shorter = Panel.of(reversed).window(PANEL.start(), PANEL.start().plus(59));
    FactorModel start = Em.builder(MODEL).start(FIT).maxIterations(1).build().fit(shorter);

    assertThat(Math.abs(start.scale("R") / FIT.scale("R") - 1)).isGreaterThan(0.01);
    assertThat(start.ar("X1")).isEqualTo(FIT.ar("X1"));
    assertThat(inOwnUnits(start)).containsExactly(inOwnUnits(FIT), within(1e-10));
  }

  /** Figures that depend neither on standardisation nor on the latent factors' basis. */
  private static double[] inOwnUnits(FactorModel model) {
    double[][][] a = model.transition();
    return new double[] {
      model.loadings("X1")[2] * model.scale("X1") / model.scale("R"),
      model.variance("X1") * Math.pow(model.scale("X1"), 2),
      model.innovationCovariance()[2][2] * Math.pow(model.scale("R"), 2),
      a[0][2][0] * a[0][0][2] + a[0][2][1] * a[0][1][2],
      (model.loadings("X0")[0] * a[1][0][2] + model.loadings("X0")[1] * a[1][1][2])
          * model.scale("X0")
          / model.scale("R")
    };
  }

  @Test
  void aRefitStartsFromTheFitAndEndsAtTheSameMaximum() {
    Estimator refitter = Method.of(FIT).refitter(FIT);
    for (Panel panel : List.of(resampled(1), resampled(2))) {
      assertThat(refitter.fit(panel).logLikelihood())
          .isCloseTo(Em.of(MODEL).fit(panel).logLikelihood(), within(0.05));
    }
    assertThat(refitter.fit(PANEL).iterations()).isLessThan(FIT.iterations() / 2);
  }

  private static Panel resampled(long seed) {
    var random = new Random(seed);
    return Panel.of(
        PANEL.series().stream()
            .map(
                one ->
                    one.toBuilder()
                        .values(
                            one.start(),
                            Arrays.stream(one.values())
                                .map(x -> x + 0.3 * random.nextGaussian())
                                .toArray())
                        .build())
            .toList());
  }

  @Test
  void aStartOfAnotherShapeOrWithoutASeriesIsRefused() {
    assertThatThrownBy(
            () -> Em.builder(MODEL.toBuilder().lags(3).build()).start(FIT).build().fit(PANEL))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("the model to start from has");
    assertThatThrownBy(
            () -> Em.builder(MODEL).start(FIT).build().fit(new KnownFavar(4, 13, 150, 0, 0).panel))
        .isInstanceOf(InputException.class)
        .hasMessage("X12 is not in the model to start from");
  }
}
