// The M-step: the factors' VAR as in the Java class TransitionStep, and then a series for each
// thread.
#ifndef COMOVE_FIT_STEP_CUH
#define COMOVE_FIT_STEP_CUH

#include "fit_model.cuh"

// An entry of the companion matrix of the k x n transition a.
__device__ inline double companion(const double* a, int k, int n, int i, int j) {
  return i < k ? a[i * n + j] : j == i - k;
}

// Works out all that follows from A and Q. It is false unless the VAR is stationary and its
// covariances are positive definite.
__device__ inline bool settle(const Fit& fit, Parameters theta) {
  const int k = fit.m.k, n = fit.state();
  double* hot = fit.hot(3 * n * n);
  forEach(n, n, [&](int i, int j) {
    hot[i * n + j] = i < k && j < k ? theta.covariance()[i * k + j] : 0;
    hot[(n + i) * n + j] = companion(theta.transition(), k, n, i, j);
  });
  if (!lyapunov(n, hot)) return false;
  copy(hot, n * n, theta.stationary());
#pragma unroll 1
  for (int which = 0; which < 2; which++) {
    const int order = which ? n : k;
    double* root = which ? hot + n * n : theta.root();
    const double logDeterminant = cholesky(which ? hot : theta.covariance(), order, root);
    if (!isfinite(logDeterminant)) return false;
    if (threadIdx.x == 0) theta.logDeterminants()[which] = logDeterminant;
    invertFactor(root, order, hot + 2 * n * n, which ? theta.stationaryInverse() : theta.inverse());
  }
  return true;
}

// SSR(A) = B W B' for B = [I, −A] and the windows' moments W. `spare` takes B W.
__device__ inline void squaredInnovations(const Fit& fit, const double* a, double* spare,
                                          double* squares) {
  const int k = fit.m.k, n = fit.state(), window = n + k;
  const double* w = fit.work + fit.m.work.windows;
  forEach(k, window, [&](int i, int j) {
    spare[i * window + j] = w[i * window + j] - dot(n, a + i * n, 1, w + k * window + j, window);
  });
  forEach(k, k, [&](int i, int j) {
    squares[i * k + j] = spare[i * window + j] - dot(n, spare + i * window + k, 1, a + j * n, 1);
  });
}

// n log|Q| + tr Q⁻¹SSR(A) + log|Γ| + tr Γ⁻¹S
__device__ inline double expectedDeviance(const Fit& fit, Parameters theta) {
  const int k = fit.m.k, n = fit.state();
  double* squares = fit.hot(3 * n * n);
  const double* initial = fit.work + fit.m.work.initial;
  squaredInnovations(fit, theta.transition(), squares + k * k, squares);
  const double logs =
      (fit.m.periods - fit.m.p) * theta.logDeterminants()[0] + theta.logDeterminants()[1];
  return logs + total(shareOfSum(k * k, [&](int at) { return theta.inverse()[at] * squares[at]; }) +
                      shareOfSum(n * n, [&](int at) {
                        return theta.stationaryInverse()[at] * initial[at];
                      }));
}

// Sets the A and Q that the step aims at. It is false if S₀₀ is not positive definite.
__device__ inline bool aim(const Fit& fit, Parameters now, Parameters target) {
  const Model& m = fit.m;
  const int k = m.k, n = fit.state(), window = n + k;
  const double* a = now.transition();
  const double* q = now.covariance();
  const double* precision = now.stationaryInverse();
  double* x = fit.hot(3 * n * n);
  double* second = x + n * n;
  double* third = second + n * n;
  // X = C'XC + Γ⁻¹ S Γ⁻¹ − Γ⁻¹
  multiply(n, n, n, plain(precision, n), plain(fit.work + m.work.initial, n),
           [&](int i, int j, double value) { third[i * n + j] = value; });
  multiply(n, n, n, plain(third, n), plain(precision, n), [&](int i, int j, double value) {
    x[i * n + j] = value - precision[i * n + j];
    second[i * n + j] = companion(a, k, n, j, i);
  });
  if (!lyapunov(n, x)) return false;
  // G = the first k rows of X C Γ
  forEach(k, n, [&](int i, int j) {
    second[i * n + j] = dot(k, x + i * n, 1, a + j, n) + (j + k < n ? x[i * n + j + k] : 0);
  });
  forEach(k, n, [&](int i, int j) {
    third[i * n + j] = dot(n, second + i * n, 1, now.stationary() + j, n);
    if (j < k) target.inverse()[i * k + j] = dot(k, q + i * k, 1, x + j, n);
  });
  // A⁺ = (S₁₀ + Q G) S₀₀⁻¹, from normal equations that list the lags first
  const double* w = fit.work + m.work.windows;
  double* normal = fit.work + m.work.gram;
  forEach(window, n, [&](int i, int j) {
    if (i >= n) {
      normal[packed(i, j)] = w[(i - n) * window + k + j] + dot(k, q + (i - n) * k, 1, third + j, n);
      target.transition()[(i - n) * n + j] = 0;
    } else if (j <= i) {
      normal[packed(i, j)] = w[(k + i) * window + k + j];
    }
  });
  const int* group = fit.table<int>(m.tables.equations);
  for (int block = 0; block < m.blocks; block++, group += 2 + group[0] + group[1]) {
    regress(Var{k, m.p, 0}, normal, group, 0, x, target.transition());
  }
  // Q⁺ = (SSR(A⁺) + Q X₁₁ Q) / n, where the target's Q⁻¹ holds Q X₁₁ for the while
  squaredInnovations(fit, target.transition(), x + k * k, x);
  const auto sum = [&](int i, int j) {
    return x[i * k + j] + dot(k, target.inverse() + i * k, 1, q + j, k);
  };
  forEach(k, k, [&](int i, int j) {
    target.covariance()[i * k + j] =
        fit.sameBlock(i, j) ? (sum(i, j) + sum(j, i)) / 2 / (m.periods - m.p) : 0;
  });
  return holdsForAll(k * n, [&](int at) { return isfinite(target.transition()[at]); });
}

// Gives `next` a stationary VAR whose expected likelihood is no lower, and all else of `now`.
__device__ inline bool maximiseVar(const Fit& fit, Parameters now, Parameters next) {
  constexpr double kShortest = 1e-9, kRounding = 1e-13;
  const Parameters target = fit.parameters(fit.m.work.trial);
  if (!aim(fit, now, target)) return false;
  const double ceiling = expectedDeviance(fit, now) + kRounding * (fit.m.periods - fit.m.p);
  next.take(now);
#pragma unroll 1
  for (double length = 1; length > kShortest; length /= 2) {
    forEach(fit.m.parameters.loadings,
            [&](int at) { next.x[at] = now.x[at] + length * (target.x[at] - now.x[at]); });
    if (settle(fit, next) && expectedDeviance(fit, next) <= ceiling) return true;
  }
  next.take(now);
  return true;
}

// Improves each series' parameters in place. It is false if some regression is singular.
__device__ inline bool maximiseSeries(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  return holdsForAll(m.series, [&](int i) {
    const Series& own = fit.series(i);
    if (own.factor >= 0) return true;
    const SeriesMoments moments = {fit.table<GapCount>(m.tables.classes) + own.firstClass,
                                   own.classCount,
                                   m.kinds,
                                   m.regressors,
                                   fit.work + m.work.sums + own.firstClass,
                                   1,
                                   m.classes};
    const SeriesStep step(moments, fit.work + m.work.steps + i, m.series);
    if (!step.maximise(fit.free(i), theta.ar()[i], theta.variance()[i])) return false;
    for (int a = 0; a < m.d; a++) theta.loadings()[i * m.d + a] = step.slope(a);
    if (fit.freeMean(i)) theta.means()[i] += step.slope(m.d);
    return true;
  });
}

#endif
