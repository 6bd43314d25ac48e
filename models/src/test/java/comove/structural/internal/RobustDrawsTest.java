package comove.structural.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Compute;
import comove.backend.internal.Kernels;
import comove.backend.internal.PlainKernels;
import comove.backend.internal.Workers;
import comove.estimate.Pca;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.algebra.ErrorFilter;
import comove.panel.Panel;
import comove.panel.Series;
import comove.statespace.internal.fits.Errors;
import comove.structural.ImpulseResponses;
import comove.structural.Models;
import comove.structural.Response;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RobustDrawsTest {
  private static final Kernels KERNELS = new PlainKernels();
  private static final Fit FIT = Fit.of(Models.MODEL);

  private static RedrawnLoadings redrawn(Fit fit, int count) {
    return new RedrawnLoadings(
        fit, fit, new PanelErrors(fit, KERNELS, Workers.of(1)), KERNELS, 1, count);
  }

  /**
   * Each series is a sample of one regression on the same persistent factor. Its errors are an
   * ARMA(1,1), whose variance may grow with the factor's square, and the exact variance of least
   * squares is the sum of the squared weights that each innovation gets.
   */
  @ParameterizedTest
  @CsvSource({"0, 0, 0", "0.7, 0, 0", "0, 0.8, 0", "0.5, 0.3, 1"})
  void loadingsVaryAsLeastSquaresDoesWhateverTheErrors(double ar, double ma, double volatility) {
    int periods = 400;
    int size = 100;
    Random random = new Random(5);
    double[] factor = new double[periods];
    for (int t = 1; t < periods; t++) {
      factor[t] = 0.9 * factor[t - 1] + Math.sqrt(0.19) * random.nextGaussian();
    }
    double[] deviation =
        Arrays.stream(factor).map(f -> Math.sqrt(1 + volatility * f * f)).toArray();
    List<Series> series = new ArrayList<>(List.of(Series.of("R", KnownFavar.START, factor)));
    for (int i = 1; i <= size; i++) {
      double[] values =
          arma(Arrays.stream(deviation).map(d -> d * random.nextGaussian()).toArray(), ar, ma);
      Arrays.setAll(values, t -> values[t] + factor[t]);
      series.add(Series.of("X" + i, KnownFavar.START, values));
    }
    double mean = Arrays.stream(factor).average().orElseThrow();
    double[] centred = Arrays.stream(factor).map(f -> f - mean).toArray();
    double exact = 0;
    for (int t = 0; t < periods; t++) {
      double[] impulse = new double[periods];
      impulse[t] = deviation[t];
      exact +=
          Math.pow(Vectors.dot(centred, arma(impulse, ar, ma)) / Vectors.dot(centred, centred), 2);
    }

    Fit fit =
        Fit.of(
            Pca.of(Specification.builder().factors(0).observed("R").build()).fit(Panel.of(series)));
    RedrawnLoadings redrawn = redrawn(fit, 5000);
    double variance = 0;
    for (int i = 1; i <= size; i++) {
      double units = fit.scale("X" + i) / fit.scale("R");
      double estimate = units * fit.loadings(i)[0];
      variance +=
          Arrays.stream(redrawn.all(i, units))
              .map(x -> Math.pow(x - estimate, 2))
              .average()
              .orElseThrow();
    }
    // Errors taken for iid give 0.2 to 0.5 of it in the last three cases.
    assertThat(variance / size / exact).isBetween(0.9, 1.2);
  }

  private static double[] arma(double[] innovations, double ar, double ma) {
    double[] errors = innovations.clone();
    for (int t = 1; t < errors.length; t++) {
      errors[t] += ar * errors[t - 1] + ma * innovations[t - 1];
    }
    return errors;
  }

  /** The backend adds the normalisation's error to first order; the host turns each VAR exactly. */
  @Test
  void theFusedBandsAreThoseOfTheDrawsIdentifiedOneByOne() {
    int count = 1001;
    Shocks shocks = new Shocks(FIT, new Assumption.Own(), "R", 0);
    DrawOptions options = new DrawOptions(count, 0, null, List.of(0.9), false);
    DrawSource source = new DrawSource(shocks, options, false, Compute.auto());
    Draws draws = source.draws();
    double[][][] factors = new double[count][][];
    source.identify(
        draws,
        (draw, var, impacts) -> {
          factors[draw] = var.responses(impacts.get(0), 3);
          return true;
        });
    ImpulseResponses fused =
        ImpulseResponses.builder(FIT, "R").horizon(3).draws(count).withFactors(true).compute();
    for (String name : List.of("X0", "X1", "Q", "R", "F2")) {
      Responder target = Responder.of(FIT, name, Responder.Form.PLAIN);
      Response response = fused.get(name);
      for (int h = 0; h <= 3; h++) {
        int at = h;
        double[] sorted =
            IntStream.range(0, count)
                .mapToDouble(
                    draw -> target.response(target.loadings(draws, draw), factors[draw])[at])
                .sorted()
                .toArray();
        var close = within(0.025 * (sorted[950] - sorted[50]) + 1e-12);
        assertThat(response.lower(0.9)[h]).as("%s at %d", name, h).isCloseTo(sorted[50], close);
        assertThat(response.upper(0.9)[h]).as("%s at %d", name, h).isCloseTo(sorted[950], close);
      }
    }
  }

  /** Errors of unit variance on one factor, of which X0's and X1's have the correlation 0.8. */
  @Test
  void theErrorsCovarianceIsRecoveredThoughTheResidualsCancelInTheFactor() {
    int periods = 6000;
    Random random = new Random(2);
    double[][] values = new double[8][periods];
    double factor = 0;
    for (int t = 0; t < periods; t++) {
      factor = 0.8 * factor + random.nextGaussian();
      double first = random.nextGaussian();
      for (int i = 0; i < values.length; i++) {
        double own = random.nextGaussian();
        values[i][t] = factor + (i == 0 ? first : i == 1 ? 0.8 * first + 0.6 * own : own);
      }
    }
    Panel panel =
        Panel.of(
            IntStream.range(0, 8)
                .mapToObj(i -> Series.of("X" + i, KnownFavar.START, values[i]))
                .toList());
    Fit fit = Fit.of(Pca.of(Specification.builder().factors(1).build()).fit(panel));
    PanelErrors errors = new PanelErrors(fit, KERNELS, Workers.of(1));
    assertThat(errors.links().get(0)).extracting("one", "other").containsExactly(1, 0);
    assertThat(errors.correlation(0)).isCloseTo(0.8, within(0.03));

    Errors actual = ActualErrors.of(fit, errors);
    assertThat(actual.cluster()[0])
        .isEqualTo(actual.cluster()[1])
        .isNotEqualTo(actual.cluster()[2]);
    for (int i = 0; i < 8; i++) {
      double[] own = Arrays.copyOfRange(actual.residuals(), i * periods, (i + 1) * periods);
      assertThat(ErrorFilter.covariance(KERNELS, own, 0) * Math.pow(fit.scale("X" + i), 2))
          .isCloseTo(1, within(0.1));
    }
    assertThat(fit.variance("X0") * Math.pow(fit.scale("X0"), 2)).isLessThan(0.75);
  }
}
