package comove.statespace.internal.conformance;

import comove.backend.Backend;
import comove.backend.internal.PlainKernels;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.Expectations;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.LanePlan;
import comove.statespace.internal.LaneSmoother;
import java.util.Arrays;
import java.util.Random;

/** The {@link LaneSmoother} against brute-force conditioning of the joint Gaussian. */
public final class LaneCase {
  private LaneCase() {}

  /**
   * The largest error in EM's expectations for one random model. Its lane has held other data and
   * parameters before, one neighbour breaks down, and the others are empty.
   */
  public static double worstError(Backend backend, long seed) {
    RandomFactorModel model = RandomFactorModel.general(seed);
    if (model.parameters().errorCovariance() != null) {
      model = new RandomFactorModel(seed, false);
    }
    FactorParameters parameters = stationary(model, 1);
    int lane = Math.floorMod(seed, LaneSmoother.LANES);
    int neighbour = (lane + 1) % LaneSmoother.LANES;
    LaneSmoother smoother = new LaneSmoother(new LanePlan(backend, model.shape(), model));
    smoother.load(lane, model);
    smoother.set(lane, stationary(model, 2));
    smoother.smooth();
    smoother.posterior(lane).orElseThrow().forEachSeries(() -> moments -> {});

    Random random = new Random(seed);
    for (int i = 0; i < model.size(); i++) {
      double[] values = model.values(i);
      Arrays.setAll(values, t -> values[t] + random.nextGaussian());
    }
    smoother.load(lane, model);
    smoother.set(lane, parameters);
    smoother.load(neighbour, model);
    smoother.set(neighbour, stationary(model, Double.NaN));
    smoother.smooth();
    if (smoother.posterior(neighbour).filter(p -> !Double.isNaN(p.logLikelihood())).isPresent()) {
      return Double.POSITIVE_INFINITY;
    }
    Expectations posterior = smoother.posterior(lane).orElseThrow();
    int lead = posterior.mean().lead();
    return FactorCases.expectationError(
        model, new JointGaussian(model.shape(), model, parameters, lead), posterior);
  }

  /** The model's parameters as lanes take them, with the errors' variances times a multiple. */
  private static FactorParameters stationary(RandomFactorModel model, double multiple) {
    FactorParameters own = model.parameters();
    Dynamics dynamics =
        Dynamics.stationary(
            new PlainKernels(),
            model.shape().factors(),
            own.dynamics().transition(),
            own.dynamics().innovation().covariance());
    double[] variance = Arrays.stream(own.variance()).map(x -> multiple * x).toArray();
    return new FactorParameters(dynamics, own.loadings(), own.ar(), variance).with(own.means());
  }
}
