package comove.estimate.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.model.internal.Convergence;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.Expectations;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPath;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Parameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The iterations of EM, driven from outside: smooth {@link #candidate()}, hand over the result with
 * {@link #take}, and repeat until {@link #finished()}. Several runs can so share batched passes.
 *
 * <p>A cycle is two plain steps and an {@link Extrapolation}. If the extrapolated point has a lower
 * likelihood than the step before it, it is rejected and the next cycle starts from the plain step.
 */
public final class EmRun {
  /** How the limit on an extrapolation's length grows on success and shrinks on failure. */
  private static final double GROWTH = 4;

  private enum Phase {
    FIRST,
    SECOND,
    EXTRAPOLATED
  }

  private final Estimand estimand;
  private final Stopping stopping;
  private final Kernels kernels;
  private final List<Double> trace = new ArrayList<>();

  private Phase phase = Phase.FIRST;
  private FactorParameters candidate;

  /** In the second phase, the first iterate of the cycle; in the third, its plain result. */
  private FactorParameters held;

  private double length = 1;
  private double longest = GROWTH;
  private double atCycleStart = Double.NEGATIVE_INFINITY;
  private boolean converged;
  private UnaryOperator<FactorParameters> lastStep = UnaryOperator.identity();

  private FactorParameters best;
  private @Nullable FactorPath bestPath;
  private double bestLikelihood = Double.NEGATIVE_INFINITY;

  public EmRun(Problem problem, Stopping stopping, Kernels kernels, FactorParameters start) {
    this(Estimand.of(problem), stopping, kernels, start);
  }

  EmRun(Estimand estimand, Stopping stopping, Kernels kernels, FactorParameters start) {
    this.estimand = estimand;
    this.stopping = stopping;
    this.kernels = kernels;
    candidate = start;
    held = start;
    best = start;
  }

  /**
   * The run of a fitter's problem.
   *
   * @throws NumericalException if its VAR is not stationary
   */
  static EmRun of(FitProblem problem, Estimand estimand, Kernels kernels) {
    Stopping stopping = new Stopping(problem.tolerance(), problem.maxIterations());
    return new EmRun(estimand, stopping, kernels, problem.start().forSmoother(kernels));
  }

  /** Ends every M-step with a further step, which must not lower the likelihood. */
  void endStepsWith(UnaryOperator<FactorParameters> step) {
    lastStep = step;
  }

  /** The parameters of the next pass. */
  public FactorParameters candidate() {
    return candidate;
  }

  /** Whether the candidate is an extrapolation, which may be rejected, and not a plain step. */
  public boolean extrapolating() {
    return phase == Phase.EXTRAPOLATED;
  }

  public boolean finished() {
    return converged || trace.size() >= stopping.maxIterations();
  }

  public int iterations() {
    return trace.size();
  }

  /**
   * Takes the candidate's posterior, with covariances, or null if the pass broke down.
   *
   * @throws NumericalException if a plain step broke down
   */
  public void take(@Nullable Expectations posterior) {
    double likelihood = posterior == null ? Double.NaN : posterior.logLikelihood();
    if (extrapolating() && !(likelihood >= bestLikelihood)) {
      trace.add(bestLikelihood);
      longest = Math.max(GROWTH, length / GROWTH);
      startCycle(held);
      return;
    }
    if (posterior == null || !Double.isFinite(likelihood)) {
      throw new NumericalException(
          "the likelihood broke down in iteration "
              + (trace.size() + 1)
              + "; try fewer factors or lags");
    }
    // Only rounding can make a plain step lose.
    if (likelihood >= bestLikelihood) {
      best = candidate;
      bestPath = posterior.mean();
      bestLikelihood = likelihood;
    }
    trace.add(bestLikelihood);
    if (phase == Phase.FIRST) {
      converged = bestLikelihood - atCycleStart < stopping.tolerance() * Math.abs(bestLikelihood);
      atCycleStart = bestLikelihood;
    }
    if (!finished()) {
      advance(lastStep.apply(maximise(posterior)));
    }
  }

  /** Bańbura and Modugno (2014), section 2.1: one M-step. */
  private FactorParameters maximise(Expectations posterior) {
    Dynamics dynamics =
        TransitionStep.maximise(
            kernels, candidate.dynamics(), posterior.varMoments(), estimand.dynamics());
    return MeasurementStep.maximise(kernels, estimand, posterior, candidate, dynamics);
  }

  private void advance(FactorParameters next) {
    switch (phase) {
      case FIRST -> {
        held = candidate;
        candidate = next;
        phase = Phase.SECOND;
      }
      case SECOND -> extrapolate(next);
      case EXTRAPOLATED -> {
        longest = length < longest ? longest : longest * GROWTH;
        startCycle(next);
      }
    }
  }

  private void extrapolate(FactorParameters plain) {
    Extrapolation step = new Extrapolation(held, candidate, plain);
    length = Math.min(longest, step.length(kernels));
    while (length > 1) {
      try {
        candidate = step.at(length, kernels, estimand);
        held = plain;
        phase = Phase.EXTRAPOLATED;
        return;
      } catch (NumericalException outsideTheStationaryRegion) {
        length /= 2;
      }
    }
    startCycle(plain);
  }

  private void startCycle(FactorParameters from) {
    candidate = from;
    phase = Phase.FIRST;
  }

  /** The parameters with the highest likelihood so far. */
  public FactorParameters best() {
    return best;
  }

  /** The smoothed factors at {@link #best()}, once there has been a pass. */
  public FactorPath bestPath() {
    return Objects.requireNonNull(bestPath);
  }

  /** The result as a fitter gives it. */
  Fitted fitted() {
    double[] path = bestPath().factors();
    return new Fitted(
        converged ? Ending.CONVERGED : Ending.STOPPED,
        Parameters.of(best),
        Arrays.copyOfRange(path, bestPath().lead() * estimand.shape().factors(), path.length),
        trace.stream().mapToDouble(Double::doubleValue).toArray());
  }

  public Convergence convergence() {
    return new Convergence(bestLikelihood, trace.size(), converged, List.copyOf(trace));
  }
}
