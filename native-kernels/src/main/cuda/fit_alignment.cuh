// Aligns a normalised replication with the original and traces the shock, as the Java class
// Alignment does. The bootstrap's Replication drew the factors, and takes the VAR back for the
// bias, the impact and the responses.
#ifndef COMOVE_FIT_ALIGNMENT_CUH
#define COMOVE_FIT_ALIGNMENT_CUH

#include "fit_basis.cuh"
#include "fit_draw.cuh"
#include "replication.cuh"

// Takes the mean off each of the k columns.
__device__ inline void centre(int rows, int k, double* x) {
  for (int a = 0; a < k; a++) {
    const double mean = total(shareOfSum(rows, [&](int t) { return x[t * k + a]; })) / rows;
    forEach(rows, [&](int t) { x[t * k + a] -= mean; });
  }
}

// The packed Cholesky factor of X'X, for the k columns of x. `spare` takes X'X.
__device__ inline bool factorSquares(int rows, int k, const double* x, double* spare, double* l) {
  forEach(k, k, [&](int a, int b) { spare[a * k + b] = dot(rows, x + a, k, x + b, k); });
  return isfinite(cholesky(spare, k, l));
}

struct Alignment {
  const Fit& fit;
  const Replication& drawn;
  Turn turn;  // H is now R, the slope of the normalised path on the drawn one
  Parameters theta;
  const double* path;

  __device__ int periods() const { return fit.m.periods - fit.m.lead; }

  // D: a factor in the original's terms is unit()[a] times the replication's.
  __device__ double* unit() const { return turn.spare + 4 * fit.m.k * fit.m.k; }

  // Sets R, R⁻¹ and D.
  __device__ bool regressPaths(const Basis& basis) const {
    const int k = fit.m.k;
    double* x = drawn.work + drawn.at.path;
    double* root = turn.spare + k * k;
    centre(periods(), k, x);
    if (!factorSquares(periods(), k, x, turn.spare, root)) return false;
    forEach(k, k, [&](int a, int b) { turn.h[a * k + b] = dot(periods(), path + a, k, x + b, k); });
    forEach(k, [&](int a) {
      solve(root, k, turn.h + a * k, 1);
      const double sign = turn.h[a * k + a] < 0 ? -1 : 1;
      unit()[a] = a < basis.anchors ? fit.work[fit.m.work.scales + fit.table<int>(basis.lists)[a]]
                                    : unitOf(fit, a, sign);
    });
    invertAny(plain(turn.h, k), k, turn.spare, turn.inverse);
    return true;
  }

  // Leaves g = D Q V⁻¹ Σ v[t] (z[t] − mean z) as the impact. The residuals v replace the drawn
  // path.
  __device__ bool instrument() const {
    const int k = fit.m.k, p = fit.m.p, steps = periods() - p;
    double* v = drawn.work + drawn.at.path;
    double* root = turn.spare + k * k;
    double* slopes = root + k * k;
    forEach(steps, k, [&](int step, int a) {
      double rest = path[(p + step) * k + a];
      for (int j = 0; j < p; j++) {
        rest -= dot(k, theta.transition() + (a * p + j) * k, 1, path + (p + step - 1 - j) * k, 1);
      }
      v[step * k + a] = rest;
    });
    centre(steps, k, v);
    drawn.centreInstrument(sharedMemory);
    if (!factorSquares(steps, k, v, turn.spare, root)) return false;
    forEach(k,
            [&](int a) { slopes[a] = dot(steps, v + a, k, drawn.work + drawn.at.instrument, 1); });
    forEach(1, [&](int) { solve(root, k, slopes, 1); });
    forEach(k, [&](int a) {
      drawn.work[drawn.at.impact + a] =
          unit()[a] * dot(k, theta.covariance() + a * k, 1, slopes, 1);
    });
    return true;
  }

  // Puts the parameters in the original's units, and hands the VAR over. Its bias, R B R⁻¹ in the
  // same units, goes to `bias`. It is false if that is not finite.
  __device__ bool convert(double* bias) const {
    const Model& m = fit.m;
    const int k = m.k, d = m.d, n = fit.state(), width = drawn.problem.var.width();
    const double* units = unit();
    forEach(k, width, [&](int i, int j) {
      const double ratio = units[i] / units[j % k];
      const double a = j < n ? theta.transition()[i * n + j] * ratio : 0;
      const bool biased = drawn.in.bias >= 0 && a != 0;
      drawn.work[drawn.at.coefficients + i * width + j] = a;
      bias[i * width + j] =
          biased ? ratio * turn.similar(drawn.numbers + drawn.in.bias, width, i, j) : 0;
      if (j < k) theta.covariance()[i * k + j] *= units[i] * units[j];
      if (j <= i) drawn.work[drawn.at.covariance + packed(i, j)] = theta.covariance()[i * k + j];
    });
    forEach(m.series, [&](int i) {
      const double scale = fit.work[m.work.scales + i], mean = fit.work[m.work.centres + i];
      for (int a = 0; a < d; a++) theta.loadings()[i * d + a] *= scale / units[a % k];
      theta.variance()[i] *= scale * scale;
      theta.means()[i] = fit.freeMean(i) ? theta.means()[i] * scale + mean / fit.gain(i) : 0;
    });
    return holdsForAll(k * width, [&](int at) { return isfinite(bias[at]); });
  }
};

// All that follows a replication's fit. `out` gets the parameters and then the responses.
__device__ inline bool conclude(const Fit& fit, const Basis& basis, const Replication& drawn,
                                const int* ordering, double size, double* out) {
  const Model& m = fit.m;
  const Parameters best = fit.parameters(m.work.best), theta = fit.parameters(m.work.next);
  double* path = fit.work + m.work.variables;
  double* bias = fit.work + m.work.gram;
  const Turn turn(fit);
  if (!turn.find(basis, best)) return false;
  turn.apply(basis, best, theta, path);
  const Alignment alignment = {fit, drawn, turn, theta, path};
  if (!alignment.regressPaths(basis)) return false;
  if (drawn.problem.identification == kInstrument && !alignment.instrument()) return false;
  if (!alignment.convert(bias)) return false;
  if (drawn.in.bias >= 0) drawn.correct(bias, sharedMemory);
  drawn.identify(ordering, size);
  drawn.respond(sharedMemory);

  const int n = fit.state(), length = m.parameters.stationary;
  const double* a = drawn.work + drawn.at.coefficients;
  forEach(length, [&](int at) {
    out[at] = at < m.k * n ? a[at / n * drawn.problem.var.width() + at % n] : theta.x[at];
  });
  return holdsForAll((drawn.problem.horizon + 1) * m.k, [&](int at) {
    return fabs(out[length + at] = drawn.work[drawn.at.late + at]) < kOverflow;
  });
}

#endif
