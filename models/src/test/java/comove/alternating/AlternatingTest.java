package comove.alternating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Compute;
import comove.estimate.Em;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Series;
import comove.simulate.Ramsauer.DataType;
import comove.simulate.internal.RamsauerDesign;
import comove.testing.KnownFavar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AlternatingTest {
  private static Specification.Builder form(int factors) {
    return Specification.builder()
        .factors(factors)
        .observed("Y1")
        .idiosyncratic(Idiosyncratic.FULL);
  }

  private static Alternating.Builder tenSteps(Specification form) {
    return Alternating.builder(form).tolerance(0).maxIterations(10);
  }

  private static Panel complete(int series, int periods) {
    return new RamsauerDesign(series, periods, 2, 1, 1, 0, DataType.STOCK).simulate(1, 0).panel();
  }

  @Test
  void noInnerStepLowersTheLikelihood() {
    Alternating estimator =
        Alternating.builder(form(2).build()).tolerance(0).maxIterations(30).build();
    Fit fit = Fit.of(estimator.fit(complete(12, 150)));
    assertThat(fit.iterations()).isEqualTo(30);
    assertThat(fit.converged()).isFalse();
    assertThat(fit.convergence().trace()).isSorted();
    // The normalisation, and another smoother, leave the likelihood alone.
    assertThat(fit.logLikelihood()).isCloseTo(fit.convergence().trace().get(29), within(1e-7));
    assertThat(Method.of(fit).estimator(fit).fit(fit.panel()).factors())
        .isDeepEqualTo(fit.factors());
  }

  @Test
  void withIidErrorsAndNoGapsItFindsTheMaximumThatEmFinds() {
    Specification iid = form(2).idiosyncratic(Idiosyncratic.IID).build();
    Panel panel = complete(12, 150);
    assertThat(Alternating.builder(iid).tolerance(1e-9).build().fit(panel).logLikelihood())
        .isCloseTo(Em.of(iid).fit(panel).logLikelihood(), within(0.05));
  }

  @Test
  void theNormalisationIsThatOfBaiLiAndLu() {
    FactorModel model = Alternating.of(form(2).lags(2).build()).fit(complete(12, 150));
    double[][] q = model.innovationCovariance();
    assertThat(q[0]).containsExactly(new double[] {1, 0, 0}, within(1e-12));
    assertThat(q[1]).containsExactly(new double[] {0, 1, 0}, within(1e-12));
    assertThat(model.loadings("X1")[0]).isPositive();
    assertThat(model.loadings("X1")[1]).isZero();
    assertThat(model.loadings("X2")[1]).isPositive();
    assertThat(Fit.of(model).estimated().ordering()).containsExactly(2, 0, 1);
    double[][] errors = AlternatingModel.of(model).errorCovariance();
    assertThat(errors[3][3]).isEqualTo(model.variance("X4"));
    assertThat(errors[3][5]).isNotZero().isEqualTo(errors[5][3]);
    assertThat(errors[12]).containsOnly(0);
  }

  @Test
  void slowSeriesAndAnchorsPinDownTheFactorsInstead() {
    Panel panel = new KnownFavar(1, 12, 240, 0, 0.05).panel;
    Specification slow = form(2).observed("R").build();
    Fit fit = Fit.of(Alternating.of(slow).fit(panel));
    assertThat(fit.loadings("X4")[2]).isZero();
    assertThat(fit.loadings("X5")[2]).isNotZero();
    assertThat(fit.estimated().ordering()).containsExactly(0, 1, 2);
    FactorModel anchored = Alternating.of(slow.toBuilder().anchors("X0", "X2").build()).fit(panel);
    assertThat(anchored.loadings("X2")).containsExactly(0, 1, 0);
  }

  @Test
  void aQuarterlySeriesKeepsItsMonthlyErrorVariance() {
    Panel panel = new KnownFavar(2, 20, 900, 0, 0).panel;
    FactorModel model = Alternating.of(form(2).observed("R").build()).fit(panel);
    // The truth is 1, of which the completed series shows a third.
    assertThat(model.variance("Q") * Math.pow(model.scale("Q"), 2)).isCloseTo(1, within(0.25));
    assertThat(model.warnings()).isEmpty();
    Alternating strict = Alternating.builder(model.specification()).tolerance(1e-4).build();
    assertThat(strict.fit(panel).warnings()).anyMatch(line -> line.contains("filled in for Q"));
  }

  @ParameterizedTest
  @EnumSource(DataType.class)
  void theFactorsOfThePapersDesignAreRecovered(DataType type) {
    RamsauerDesign.Sample sample = new RamsauerDesign(40, 300, 1, 1, 1, 0.15, type).simulate(1, 0);
    for (int i = 0; i < 40; i++) {
      assertThat(Arrays.stream(sample.panel().values(i)).filter(Double::isNaN)).hasSize(45);
    }
    Alternating.Builder builder = Alternating.builder(form(1).build());
    SeriesKind kind = type == DataType.FLOW ? SeriesKind.FLOW_AVERAGE : SeriesKind.CHANGE_AVERAGE;
    sample.aggregated().forEach(name -> builder.kind(name, kind));
    FactorModel model = builder.build().fit(sample.panel());
    assertThat(model.converged()).isTrue();
    SimpleMatrix truth = new SimpleMatrix(sample.factors()).getColumn(0);
    SimpleMatrix estimate = new SimpleMatrix(model.factors()).getColumn(0);
    assertThat(Math.abs(truth.dot(estimate)) / truth.normF() / estimate.normF()).isGreaterThan(0.9);
  }

  @Test
  void aSingularCovarianceIsRefusedAndShrinkageCuresIt() {
    Panel wide = complete(40, 30);
    assertThatThrownBy(() -> Alternating.of(form(1).build()).fit(wide))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("40 series is singular with 30 periods");
    Alternating shrunk = Alternating.builder(form(1).build()).shrinkage(0.2).build();
    assertThat(shrunk.fit(wide).logLikelihood()).isFinite();

    List<Series> series = new ArrayList<>(complete(8, 100).series());
    double[] sum = series.get(0).values();
    double[] second = series.get(1).values();
    Arrays.setAll(sum, t -> sum[t] + second[t]);
    series.add(4, Series.of("TOTAL", series.get(0).start(), sum));
    assertThatThrownBy(() -> Alternating.of(form(1).build()).fit(Panel.of(series)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("the error of TOTAL is a combination");
    assertThat(shrunk.fit(Panel.of(series)).logLikelihood()).isFinite();
  }

  @Test
  void fullShrinkageGivesIidErrors() {
    Panel panel = complete(8, 100);
    Specification diagonal = form(2).idiosyncratic(Idiosyncratic.IID).build();
    FactorModel shrunk = tenSteps(form(2).build()).shrinkage(1).build().fit(panel);
    FactorModel iid = tenSteps(diagonal).build().fit(panel);
    assertThat(Matrices.flat(shrunk.factors()))
        .containsExactly(Matrices.flat(iid.factors()), within(1e-9));
  }

  @Test
  void theSearchFindsTheTrueOrdersOnAnyNumberOfThreads() {
    Panel panel = new RamsauerDesign(30, 400, 2, 1, 2, 0, DataType.STOCK).simulate(1, 0).panel();
    Alternating search =
        Alternating.builder(form(1).build()).searchFactors(3).searchLags(3).build();
    Fit fit = Fit.of(search.fit(panel, Compute.builder().threads(1).build()));
    List<JsonObject> table = fit.extras().keys().objects("aicSearch");
    assertThat(table).hasSize(9);
    assertThat(List.of(fit.specification().factors(), fit.specification().lags()))
        .containsExactly(2, 2);
    // Equations 8 and 9: 2N(K + M) + N(N + 1) + 2p(K + M)² + M(M + 1) − K(K − 1)
    assertThat(table.get(4).number("aic"))
        .isCloseTo(-2 * fit.logLikelihood() + 180 + 930 + 36 + 2 - 2, within(1e-9));
    assertThat(search.fit(panel, Compute.builder().threads(3).build()).factors())
        .isDeepEqualTo(fit.factors());
  }

  @Test
  void theSearchReportsCandidatesThatCannotBeFitted() {
    Alternating search =
        Alternating.builder(form(1).build()).searchLags(9).maxIterations(3).build();
    assertThat(search.fit(complete(4, 25)).warnings())
        .anyMatch(line -> line.contains("candidates could not be fitted"));
  }
}
