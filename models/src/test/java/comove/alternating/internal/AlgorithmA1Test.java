package comove.alternating.internal;

import static comove.model.internal.algebra.Matrices.wrap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.Alternating;
import comove.alternating.AlternatingModel;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.panel.Panel;
import comove.simulate.Ramsauer.DataType;
import comove.simulate.internal.RamsauerDesign;
import comove.statespace.internal.Dynamics;
import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class AlgorithmA1Test {
  /**
   * The paper's filter with its gain put right, {@code Cov(F, [X; Y]) Var([X; Y])⁻¹}. An observed
   * factor has no error, so each update leaves it known.
   */
  @Test
  void theCollapsedPassHasTheFiltersLikelihoodAndLastState() {
    Panel panel = new RamsauerDesign(7, 60, 2, 2, 2, 0, DataType.STOCK).simulate(4, 0).panel();
    Specification form =
        Specification.builder()
            .factors(2)
            .lags(2)
            .observed("Y1", "Y2")
            .idiosyncratic(Idiosyncratic.FULL)
            .build();
    Fit fit = Fit.of(Alternating.of(form).fit(panel));
    Dynamics dynamics = fit.parameters().dynamics();
    int n = panel.size();
    SimpleMatrix step = wrap(Dynamics.companion(4, dynamics.transition()), 8);
    SimpleMatrix shocks = new SimpleMatrix(8, 8);
    shocks.insertIntoThis(0, 0, new SimpleMatrix(fit.innovationCovariance()));
    SimpleMatrix design =
        wrap(fit.parameters().loadings(), n).concatColumns(new SimpleMatrix(n, 4));
    SimpleMatrix errors = new SimpleMatrix(AlternatingModel.of(fit).errorCovariance());
    double[][] rows = new double[n][];
    Arrays.setAll(rows, fit.data()::values);
    SimpleMatrix data = new SimpleMatrix(rows);

    SimpleMatrix mean = new SimpleMatrix(8, 1);
    SimpleMatrix variance = wrap(dynamics.initial().covariance(), 8);
    double deviance = 0;
    for (int t = 0; t < panel.length(); t++) {
      mean = step.mult(mean);
      variance = step.mult(variance).mult(step.transpose()).plus(shocks);
      SimpleMatrix surprise = data.getColumn(t).minus(design.mult(mean));
      SimpleMatrix joint = design.mult(variance).mult(design.transpose()).plus(errors);
      SimpleMatrix gain = variance.mult(design.transpose()).mult(joint.invert());
      mean = mean.plus(gain.mult(surprise));
      variance = variance.minus(gain.mult(joint).mult(gain.transpose()));
      deviance +=
          n * Math.log(2 * Math.PI)
              + Math.log(joint.determinant())
              + surprise.dot(joint.solve(surprise));
    }
    assertThat(fit.convergence().trace().get(fit.iterations() - 1))
        .isCloseTo(-deviance / 2, within(1e-8));
    assertThat(fit.factors()[59])
        .containsExactly(Arrays.copyOf(mean.getDDRM().data, 4), within(1e-9));
    assertThat(fit.factors()[58])
        .containsExactly(Arrays.copyOfRange(mean.getDDRM().data, 4, 8), within(1e-9));
  }
}
