package comove.statespace.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Kernels;
import comove.statespace.internal.FactorSmoother.Detail;
import comove.statespace.internal.conformance.FactorCases;
import comove.statespace.internal.conformance.JointGaussian;
import comove.statespace.internal.conformance.LaneCase;
import comove.statespace.internal.conformance.RandomFactorModel;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Assume;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class FactorSmootherTest {
  static final Backend CPU =
      Selection.select(
              Compute.builder().backend("cpu").build(), new Workload(FactorSmoother.class, 0, 0))
          .backend();

  @Property(tries = 400, seed = "1")
  void agreesWithConditioningTheJointGaussian(@ForAll long seed) {
    assertThat(FactorCases.worstError(CPU, new RandomFactorModel(seed, true))).isLessThan(1e-9);
  }

  @Property(tries = 600, seed = "4")
  void agreesWithOwnWindowsMeansChangingVariancesAndCorrelatedErrors(@ForAll long seed) {
    assertThat(FactorCases.worstError(CPU, RandomFactorModel.general(seed))).isLessThan(1e-9);
  }

  @Property(tries = 300, seed = "5")
  void eachLaneAgreesWithConditioningTheJointGaussian(@ForAll long seed) {
    assertThat(LaneCase.worstError(CPU, seed)).isLessThan(1e-9);
  }

  @Property(tries = 200, seed = "2")
  void observationWeightsAreTheChangeInTheMeanForAUnitChangeInTheData(@ForAll long seed) {
    var model = RandomFactorModel.general(seed);
    Assume.that(model.parameters().errorCovariance() == null);
    int target = model.size() - 1;
    int period = model.periods() - 1;
    try (var smoother = new FactorSmoother(CPU, model.shape(), model)) {
      Estimates estimates = smoother.smooth(model.parameters(), Detail.MEAN).estimates();
      double[][] weights = estimates.observationWeights(estimates.series(target, period));
      double before = estimates.mean(estimates.series(target, period));
      for (int i = 0; i < model.size(); i++) {
        int t = Math.floorMod(seed + 7L * i, model.periods());
        model.values(i)[t] += 1;
        var joint = new JointGaussian(model.shape(), model, model.parameters(), smoother.lead());
        model.values(i)[t] -= 1;
        assertThat(weights[i][t])
            .isCloseTo(joint.mean(joint.series(target, period)) - before, within(1e-9));
      }
    }
  }

  /** A draw is linear in its normals, so unit vectors give its covariance exactly. */
  @Property(tries = 40, seed = "3")
  void drawsHaveThePosteriorCovariance(@ForAll long seed) {
    var model = RandomFactorModel.general(seed);
    int last = model.periods() - 1;
    int other = model.shape().factors() - 1;
    try (var smoother = new FactorSmoother(CPU, model.shape(), model)) {
      FactorPosterior posterior = smoother.smooth(model.parameters(), Detail.MEAN);
      FactorPath mean = posterior.mean();
      double covariance = 0;
      for (int unit = 0; unit < smoother.unknowns(); unit++) {
        AtomicInteger untilUnit = new AtomicInteger(unit);
        FactorPath draw = posterior.draw(() -> untilUnit.getAndDecrement() == 0 ? 1 : 0);
        covariance +=
            (draw.factor(last, 0) - mean.factor(last, 0))
                * (draw.factor(last / 2, other) - mean.factor(last / 2, other));
      }
      var joint = new JointGaussian(model.shape(), model, model.parameters(), smoother.lead());
      assertThat(covariance)
          .isCloseTo(
              joint.covariance(joint.factor(0, last), joint.factor(other, last / 2)), within(1e-9));
    }
  }

  @Example
  void theStationaryVarianceOfAnAr2IsTheTextbookOne() {
    double a = 1.3;
    double b = -0.31;
    double[] covariance =
        Dynamics.stationary(Kernels.of(CPU), 1, new double[] {a, b}, new double[] {2})
            .initial()
            .covariance();
    double variance = 2 * (1 - b) / ((1 + b) * ((1 - b) * (1 - b) - a * a));
    double lagged = variance * a / (1 - b);
    assertThat(covariance)
        .containsExactly(new double[] {variance, lagged, lagged, variance}, within(1e-10));
  }

  @Example
  void aUnitRootHasNoStationaryDistribution() {
    assertThatThrownBy(
            () -> Dynamics.stationary(Kernels.of(CPU), 1, new double[] {1}, new double[] {1}))
        .isInstanceOf(NumericalException.class)
        .hasMessageContaining("not stationary");
  }

  @Example
  void aPosteriorRefusesUseAfterTheNextPass() {
    var model = new RandomFactorModel(5, false);
    try (var smoother = new FactorSmoother(CPU, model.shape(), model)) {
      FactorPosterior first = smoother.smooth(model.parameters(), Detail.COVARIANCES);
      smoother.smooth(model.parameters(), Detail.COVARIANCES);
      assertThatThrownBy(first::varMoments).isInstanceOf(IllegalStateException.class);
    }
  }
}
