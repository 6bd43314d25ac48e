package comove.statespace.internal;

import static comove.statespace.internal.FactorSmootherTest.CPU;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.backend.kalman.Equation;
import comove.backend.kalman.Kalman;
import comove.backend.kalman.StateSpace;
import comove.statespace.internal.conformance.JointGaussian;
import comove.statespace.internal.conformance.RandomFactorModel;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The structured smoother, the textbook state space with every error in it, and brute force. */
class GeneralKalmanAgreementTest {
  @Property(tries = 120, seed = "4")
  void allThreeAgree(@ForAll long seed) {
    var model = new RandomFactorModel(seed, false);
    var form = new StackedForm(model);
    double[][] data = new double[model.periods()][model.size()];
    for (int t = 0; t < model.periods(); t++) {
      for (int i = 0; i < model.size(); i++) {
        data[t][i] = model.values(i)[t];
      }
    }
    Kalman general =
        Kalman.run(
            CPU,
            form.stateSpace(),
            data,
            Kalman.Output.SMOOTHED_MEANS,
            Kalman.Output.SMOOTHED_COVARIANCES);
    try (var smoother = new FactorSmoother(CPU, model.shape(), model)) {
      var posterior = smoother.smooth(model.parameters(), FactorSmoother.Detail.COVARIANCES);
      var joint = new JointGaussian(model.shape(), model, model.parameters(), smoother.lead());
      agree(joint.logLikelihood(), general.logLikelihood(), posterior.logLikelihood());
      Estimates estimates = posterior.estimates();
      for (int t = 0; t < model.periods(); t++) {
        var state = DMatrixRMaj.wrap(form.states, 1, general.get(Kalman.Output.SMOOTHED_MEANS)[t]);
        var means = CommonOps_DDRM.mult(form.design, state, null);
        var covariance =
            congruent(
                form.design,
                DMatrixRMaj.wrap(
                    form.states, form.states, general.get(Kalman.Output.SMOOTHED_COVARIANCES)[t]));
        for (int i = 0; i < model.size(); i++) {
          double[] row = joint.series(i, t);
          agree(joint.mean(row), means.get(i), estimates.mean(estimates.series(i, t)));
          agree(
              joint.covariance(row, row),
              covariance.get(i, i),
              estimates.variance(estimates.series(i, t)));
        }
      }
    }
  }

  private static void agree(double bruteForce, double general, double structured) {
    var tolerance = within(1e-9 * Math.max(1, Math.abs(bruteForce)));
    assertThat(general).isCloseTo(bruteForce, tolerance).isCloseTo(structured, tolerance);
    assertThat(structured).isCloseTo(bruteForce, tolerance);
  }

  private static DMatrixRMaj congruent(DMatrixRMaj by, DMatrixRMaj covariance) {
    return CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(by, covariance, null), by, null);
  }

  /** The state holds enough lags of the factors, then of each series' error. */
  private static final class StackedForm {
    final int states;
    final DMatrixRMaj design;
    private final DMatrixRMaj transition;
    private final DMatrixRMaj noise;

    StackedForm(RandomFactorModel model) {
      int k = model.shape().factors();
      int longest = 1;
      int errors = 0;
      for (int i = 0; i < model.size(); i++) {
        longest = Math.max(longest, model.measurement(i).weights().length);
        errors += errorWeights(model.measurement(i)).length;
      }
      int next = k * Math.max(model.shape().lags(), longest + model.shape().loadingLags());
      states = next + errors;
      design = new DMatrixRMaj(model.size(), states);
      transition = new DMatrixRMaj(states, states);
      noise = new DMatrixRMaj(states, states);
      Dynamics dynamics = model.parameters().dynamics();
      CommonOps_DDRM.insert(
          DMatrixRMaj.wrap(k, k * dynamics.lags(), dynamics.transition()), transition, 0, 0);
      CommonOps_DDRM.insert(
          DMatrixRMaj.wrap(k, k, dynamics.innovation().covariance()), noise, 0, 0);
      for (int a = k; a < next; a++) {
        transition.set(a, a - k, 1);
      }
      for (int i = 0; i < model.size(); i++) {
        load(model, i);
        next = addError(model.parameters(), i, errorWeights(model.measurement(i)), next);
      }
    }

    private static double[] errorWeights(Measurement measurement) {
      return switch (measurement.kind()) {
        case EXACT, CORRELATED -> measurement.weights();
        case COMPOUND -> new double[] {1};
        case FACTOR -> new double[0];
      };
    }

    private void load(RandomFactorModel model, int i) {
      Measurement measurement = model.measurement(i);
      int d = model.shape().regressors();
      for (int j = 0; j < measurement.weights().length; j++) {
        for (int a = 0; a < d; a++) {
          double unit = a == measurement.factor() ? 1 : 0;
          double loading =
              measurement.factor() < 0 ? model.parameters().loadings()[i * d + a] : unit;
          design.add(i, j * model.shape().factors() + a, measurement.weights()[j] * loading);
        }
      }
    }

    private int addError(FactorParameters parameters, int i, double[] weights, int at) {
      for (int j = 0; j < weights.length; j++) {
        design.set(i, at + j, weights[j]);
        transition.set(at + j, at + Math.max(0, j - 1), j == 0 ? parameters.ar()[i] : 1);
        noise.set(at, at, parameters.variance()[i]);
      }
      return at + weights.length;
    }

    StateSpace stateSpace() {
      // Twelve doublings sum 4,096 terms, and no root exceeds 0.99.
      DMatrixRMaj stationary = noise.copy();
      DMatrixRMaj power = transition;
      for (int doubling = 0; doubling < 12; doubling++) {
        CommonOps_DDRM.addEquals(stationary, congruent(power, stationary));
        power = CommonOps_DDRM.mult(power, power, null);
      }
      int n = design.numRows;
      return new StateSpace(
          new double[states],
          stationary.data,
          new Equation(new double[states], transition.data, noise.data),
          new Equation(new double[n], design.data, new double[n * n]));
    }
  }
}
