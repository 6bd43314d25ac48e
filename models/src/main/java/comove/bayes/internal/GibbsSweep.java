package comove.bayes.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.statespace.internal.FactorSmoother;
import org.jspecify.annotations.Nullable;

/** One sweep over all the blocks, in the order of Bruns (2019), section 3.2. For one thread. */
final class GibbsSweep implements AutoCloseable {
  private final SampledModel target;
  private final FactorSmoother smoother;
  private final LoadingBlock loadings;
  private final VarSums sums;
  private final CoefficientBlock coefficients;
  private final RotationBlock rotation;

  /** The whole path, if the data leave nothing of it unknown. */
  private double @Nullable [] knownPath;

  /**
   * What a sweep leaves besides the parameters.
   *
   * @param path the factors, k to a period, from the first period before the sample
   * @param covarianceAccepted 1 if the proposal for Σ was accepted, and otherwise 0
   * @param impactAccepted the share of the proposals for q that were
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier of one sweep's array; never compared
  record Sweep(double[] path, double covarianceAccepted, double impactAccepted) {}

  GibbsSweep(Backend backend, SampledModel target) {
    this(backend, target, CoefficientBlock.LARGEST);
  }

  /** A sampler that draws at most so many of the VAR's coefficients at a time. */
  GibbsSweep(Backend backend, SampledModel target, int largestGroup) {
    this.target = target;
    Minnesota minnesota = new Minnesota(target);
    loadings = new LoadingBlock(target, Kernels.of(backend));
    sums = new VarSums(target, Kernels.of(backend));
    rotation = new RotationBlock(target, minnesota, loadings);
    smoother = new FactorSmoother(backend, target.shape(), target);
    coefficients = new CoefficientBlock(target, minnesota, backend, largestGroup);
  }

  /** Overwrites the state with the next one. */
  Sweep sweep(State state, Variates random) {
    return drawParameters(state, drawPath(state, random), random);
  }

  /** The factors given the parameters, the panel and the instrument. */
  double[] drawPath(State state, Variates random) {
    if (knownPath != null) {
      return knownPath.clone();
    }
    double[] path =
        smoother
            .smooth(
                state.parameters(target.prior(), target.instrument()), FactorSmoother.Detail.MEAN)
            .draw(random::normal)
            .factors();
    if (smoother.unknowns() == 0) {
      knownPath = path.clone();
    }
    return path;
  }

  /** The rest of a sweep. It overwrites the state, and turns the path with the factors' basis. */
  Sweep drawParameters(State state, double[] path, Variates random) {
    loadings.draw(state, path, random);
    sums.update(path);
    coefficients.draw(state, sums, random);
    VarSums.Residuals residuals = sums.residuals(state);
    boolean accepted = ShockBlock.drawCovariance(target, state, residuals, random);
    double share =
        target.instrumented() ? ShockBlock.drawProxy(target.prior(), state, residuals, random) : 1;
    rotation.draw(state, path, random);
    return new Sweep(path, accepted ? 1 : 0, share);
  }

  @Override
  public void close() {
    coefficients.close();
    smoother.close();
  }
}
