// One iteration of EM, and SQUAREM's cycle of them, as in the Java classes EmRun and Extrapolation.
#ifndef COMOVE_FIT_CYCLE_CUH
#define COMOVE_FIT_CYCLE_CUH

#include "fit_moments.cuh"
#include "fit_panel.cuh"
#include "fit_posterior.cuh"
#include "fit_step.cuh"

// The ordinals of the Java enum, and a fit that goes on.
enum Ending { kRunning = -1, kConverged, kStopped, kBrokenDown };

enum Phase { kFirst, kSecond, kExtrapolated };

// How the cap on an extrapolation's length grows on success and shrinks on failure.
constexpr double kGrowth = 4;

// Where a fit stands between iterations. Every thread reads it, and the first writes it.
struct Cycle {
  double best, atStart;  // log-likelihoods: the highest, and that after the last first pass
  double length, cap;
  int phase, iterations;
};

__device__ inline Cycle& cycleOf(const Fit& fit) { return *reinterpret_cast<Cycle*>(fit.work); }

// Starts from the candidate's own parameters.
__device__ inline Ending startCycles(const Fit& fit) {
  if (threadIdx.x == 0) cycleOf(fit) = {-infinity(), -infinity(), 1, kGrowth, kFirst, 0};
  return settle(fit, fit.parameters(fit.m.work.candidate)) ? kRunning : kBrokenDown;
}

// One pass of the smoother. It leaves the moments, and returns the log-likelihood or NaN.
__device__ inline double smooth(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  // The band needs all registers, so this thread's share waits in its double of shared memory.
  double& deviance = sharedMemory[threadIdx.x];
  deviance = weighLinks(fit, theta);
  collapse(fit, theta);
  projectPanel(fit, theta);
  whitenVar(fit, theta);
  setConstants(fit, theta);
  assemble(fit, theta);
  double* hot = fit.hot(kBandWorkspace + m.tallest * kArea);
  if (!solveBand(fit.table<int>(m.tables.band), fit.work + m.work.matrix, fit.work + m.work.vector,
                 fit.work + m.work.inverse, Workspace(hot, hot + kBandWorkspace), deviance)) {
    return notANumber();
  }
  expandMean(fit);
  sumVarMoments(fit);
  sumRunMoments(fit);
  sumClassMoments(fit);
  deviance += sweepPanel(fit, theta);
  deviance += varDeviance(fit, theta);
  return fit.numbers[m.numbers.fixed + 1] - total(deviance) / 2;
}

// θ₀ + 2 s r + s² v, in the coordinates A, the Cholesky factor of Q, λ, atanh α, log σ² and μ.
struct Extrapolation {
  const Fit& fit;
  Parameters first, second, third;

  // Q's own entries are replaced by those of its factor, or by zero above the diagonal.
  __device__ double coordinate(Parameters theta, int at) const {
    const auto& where = fit.m.parameters;
    if (at >= where.covariance && at < where.loadings) {
      const int i = (at - where.covariance) / fit.m.k, j = (at - where.covariance) % fit.m.k;
      return j <= i ? theta.root()[packed(i, j)] : 0;
    }
    const double x = theta.x[at];
    if (at < where.ar || at >= where.means) return x;
    return at < where.variance ? angleOf(x) : x > 0 ? log(x) : 0;
  }

  struct Curve {
    double origin, slope, bend;
  };

  __device__ Curve curve(int at) const {
    const double a = coordinate(first, at), b = coordinate(second, at), c = coordinate(third, at);
    return {a, b - a, (c - b) - (b - a)};
  }

  // |r| / |v|, rounded to a quarter power of two
  __device__ double length() const {
    double slopes = 0, bends = 0;
    forEach(fit.m.parameters.stationary, [&](int at) {
      const Curve own = curve(at);
      slopes += own.slope * own.slope;
      bends += own.bend * own.bend;
    });
    slopes = total(slopes);
    const double ratio = slopes / total(bends);
    return ratio > 1 ? exp2(rint(2 * log2(ratio)) / 4) : 1;
  }

  // Sets the point at a length, with α and σ² inside their bounds. It is false unless stationary.
  __device__ bool reach(double s, Parameters point) const {
    const auto& where = fit.m.parameters;
    const int k = fit.m.k;
    double* root = point.inverse();
    forEach(where.stationary, [&](int at) {
      const Curve own = curve(at);
      double x = own.origin + s * (2 * own.slope + s * own.bend);
      if (at >= where.ar && at < where.variance) x = arOf(x);
      if (at >= where.variance && at < where.means) {
        // A variance on the floor must come back from its logarithm exactly on the floor.
        x = exp(x);
        x = !(third.x[at] > 0) ? 0 : x < kVarianceFloor * (1 + 1e-9) ? kVarianceFloor : x;
      }
      (at >= where.covariance && at < where.loadings ? root[at - where.covariance] : point.x[at]) =
          x;
    });
    forEach(k, k, [&](int i, int j) {
      point.covariance()[i * k + j] = dot(k, root + i * k, 1, root + j * k, 1);
    });
    return settle(fit, point);
  }
};

// From a cycle's second M-step: the length of the extrapolation that `trial` then holds, or 0.
__device__ inline double extrapolate(const Fit& fit, double cap) {
  const auto& at = fit.m.work;
  const Extrapolation step = {fit, fit.parameters(at.held), fit.parameters(at.candidate),
                              fit.parameters(at.next)};
#pragma unroll 1
  for (double length = fmin(cap, step.length()); length > 1; length /= 2) {
    if (step.reach(length, fit.parameters(at.trial))) return length;
  }
  return 0;
}

// Records a pass: keeps the best parameters and their path, and tests convergence.
__device__ inline Ending record(const Fit& fit, double likelihood) {
  const Model& m = fit.m;
  Cycle cycle = cycleOf(fit);
  __syncthreads();
  if (likelihood >= cycle.best) {
    cycle.best = likelihood;
    fit.parameters(m.work.best).take(fit.parameters(m.work.candidate));
    copy(fit.work + m.work.variables + m.lead * m.k, (m.periods - m.lead) * m.k,
         fit.work + m.work.path);
  }
  const double tolerance = fit.numbers[m.numbers.fixed];
  const bool converged =
      cycle.phase == kFirst && cycle.best - cycle.atStart < tolerance * fabs(cycle.best);
  if (cycle.phase == kFirst) cycle.atStart = cycle.best;
  cycle.iterations++;
  forEach(1, [&](int) {
    cycleOf(fit) = cycle;
    if (m.work.trace < m.work.candidate) fit.work[m.work.trace + cycle.iterations - 1] = cycle.best;
  });
  return converged ? kConverged : cycle.iterations >= m.maxIterations ? kStopped : kRunning;
}

// Smooths the candidate and sets the next. In the second phase `held` is the cycle's first
// iterate, and in the third its plain result, from which the next cycle starts after a rejection.
__device__ inline Ending iterate(const Fit& fit) {
  const auto& at = fit.m.work;
  const Parameters candidate = fit.parameters(at.candidate), next = fit.parameters(at.next);
  const double likelihood = smooth(fit, candidate);
  Cycle& cycle = cycleOf(fit);
  const int phase = cycle.phase;
  const bool rejected = phase == kExtrapolated && !(likelihood >= cycle.best);
  if (!rejected && !isfinite(likelihood)) return kBrokenDown;
  const Ending ending = record(fit, likelihood);
  if (ending != kRunning) return ending;
  if (!rejected && !(maximiseVar(fit, candidate, next) && maximiseSeries(fit, next))) {
    return kBrokenDown;
  }
  const double length = phase == kSecond ? extrapolate(fit, cycle.cap) : 0;
  if (phase != kExtrapolated)
    fit.parameters(at.held).take(fit.parameters(phase == kFirst ? at.candidate : at.next));
  candidate.take(fit.parameters(rejected ? at.held : length > 0 ? at.trial : at.next));
  forEach(1, [&](int) {
    if (rejected) {
      cycle.cap = fmax(kGrowth, cycle.length / kGrowth);
    } else if (phase == kExtrapolated && cycle.length >= cycle.cap) {
      cycle.cap *= kGrowth;
    }
    cycle.length = length;
    cycle.phase = phase == kFirst ? kSecond : length > 0 ? kExtrapolated : kFirst;
  });
  return kRunning;
}

#endif
