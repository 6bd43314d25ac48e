// The posterior of the path: its band K = M'VM and its linear term h = M'(b − Vc), for variables
// v = c + M u. V is never stored. An entry of it is worked out where it is needed, from arrays that
// are small enough to stay in the cache.
#ifndef COMOVE_FIT_POSTERIOR_CUH
#define COMOVE_FIT_POSTERIOR_CUH

#include "band.cuh"
#include "fit_model.cuh"

// V, the precision of the variables.
struct Precision {
  const Fit& fit;
  Parameters theta;
  int k, p, periods;
  const Period* table;
  const double* interior;

  __device__ Precision(const Fit& of, Parameters at)
      : fit(of),
        theta(at),
        k(of.m.k),
        p(of.m.p),
        periods(of.m.periods),
        table(of.table<Period>(of.m.tables.periods)),
        interior(of.work + of.m.work.interior) {}

  __device__ double operator()(Variable v, Variable w) const {
    if (v.owner >= k || w.owner >= k) return v.owner >= k ? ofLatent(v, w) : ofLatent(w, v);
    const Variable later = v.period >= w.period ? v : w, earlier = v.period >= w.period ? w : v;
    const int lag = later.period - earlier.period;
    return ofVar(later.period, lag, later.owner, earlier.owner) +
           ofLinks(later.period, lag, later.owner, earlier.owner);
  }

  // Σ B'Q⁻¹B over the windows that hold factor a at their lags `from` to `to`, and b `lag` earlier.
  __device__ double ofWindows(int from, int to, int lag, int a, int b) const {
    const double* gram = fit.work + fit.m.work.gram;
    double sum = 0;
#pragma unroll 1
    for (int j = from; j <= to; j++) sum += gram[(j * k + a) * k * (p + 1) + (j + lag) * k + b];
    return sum;
  }

  __device__ double ofVar(int t, int lag, int a, int b) const {
    if (lag > p) return 0;
    if (t >= p && t + p < periods) return interior[(lag * k + a) * k + b];
    const double sum = ofWindows(max(0, p - t), min(p - lag, periods - 1 - t), lag, a, b);
    const int row = (p - 1 - t) * k;
    return t < p ? sum + theta.stationaryInverse()[(row + a) * k * p + row + lag * k + b] : sum;
  }

  __device__ double ofLinks(int t, int lag, int a, int b) const {
    const int pair = table[t].firstPair + lag;
    if (pair >= table[t + 1].firstPair) return 0;
    const double* blocks = fit.work + fit.m.work.blocks;
    return fit.rows<Share>(fit.m.tables.shares).sum(pair, [&](Share share) {
      return symmetric(blocks + share.block, share.row + a, share.column + b);
    });
  }

  // A latent value's error is x − λ'F, and the errors of an AR(1) have a tridiagonal precision.
  __device__ double ofLatent(Variable x, Variable other) const {
    const int i = x.owner - k, t = x.period, d = fit.m.d;
    if (other.owner >= k && other.owner != x.owner) return 0;
    const int first = fit.series(i).first, end = fit.series(i).end;
    const int newest = other.owner < k ? other.period + d / k - 1 : other.period;
    double sum = 0;
#pragma unroll 1
    for (int s = max(max(first, t - 1), other.period); s < end && s <= min(t + 1, newest); s++) {
      const double ar = theta.ar()[i];
      const double entry = s != t ? -ar : 1 + ar * ar * ((t + 1 < end) - (t == first));
      const int loading = i * d + (s - other.period) * k + other.owner;
      sum += entry / theta.variance()[i] * (other.owner < k ? -theta.loadings()[loading] : 1);
    }
    return sum;
  }
};

// With Q = L L' and B = [I, −A], sets R = L⁻¹B, then R'R, then its sums for an interior period.
__device__ inline void whitenVar(const Fit& fit, Parameters theta) {
  const int k = fit.m.k, p = fit.m.p, window = fit.window();
  double* r = fit.work + fit.m.work.whitened;
  double* gram = fit.work + fit.m.work.gram;
  forEach(window, [&](int j) {
    for (int i = 0; i < k; i++) {
      r[i * window + j] = j < k ? i == j : -theta.transition()[i * k * p + j - k];
    }
    forward(theta.root(), k, r + j, window);
  });
  forEach(window, window,
          [&](int i, int j) { gram[i * window + j] = dot(k, r + i, window, r + j, window); });
  const Precision precision(fit, theta);
  forEach(window, k, [&](int row, int b) {
    const int lag = row / k;
    fit.work[fit.m.work.interior + row * k + b] = precision.ofWindows(0, p - lag, lag, row % k, b);
  });
}

// c: each pivot's value when all unknowns are zero, from its series' observations less their mean.
__device__ inline void setConstants(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  forEach(m.pivots, [&](int pivot) {
    const int i = fit.table<Pivot>(m.tables.pivots)[pivot].series;
    const double* observed = fit.work + m.work.bySeries + i * m.periods;
    const double mean = theta.means()[i] * fit.gain(i);
    fit.work[m.work.constants + pivot] =
        fit.rows<int>(m.tables.constants).sum(pivot, [&](int t) { return observed[t] - mean; });
  });
}

// b for a factor, from the linear terms of the regressors that it enters.
__device__ inline double linearTerm(const Fit& fit, Variable v) {
  const Model& m = fit.m;
  const int stride = fit.chunks() * kChunk;
  double sum = 0;
  for (int group = 0; group < m.groups; group++) {
    const Window window = fit.table<Window>(m.tables.groups)[group];
    for (int a = v.owner, from = v.period; a < m.d; a += m.k, from++) {
      sum += dot(min(window.length, m.periods - from), fit.numbers + window.weights, 1,
                 fit.regressors(group) + from * stride + a, stride);
    }
  }
  return sum;
}

// Fills K and h. A thread takes an unknown, and so eight of them a column of each tile.
__device__ inline void assemble(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  const Precision precision(fit, theta);
  const Rows<Variable> entered = fit.rows<Variable>(m.tables.variables);
  const int* band = fit.table<int>(m.tables.band);
  const int unknowns = m.unknowns;
  forEach(band[0] * kTile, [&](int i) {
    const int tileRow = i / kTile;
    double* row = fit.work + m.work.matrix + bandOrigin(band, tileRow) + i % kTile;
    for (int j = firstTile(band, tileRow) * kTile; j < (tileRow + 1) * kTile; j++) {
      row[j * kTile] = i >= unknowns || j > i ? i == j : entered.sum(i, [&](Variable v) {
        return entered.sum(j, [&](Variable w) { return precision(v, w); });
      });
    }
  });
  const Pivot* pivots = fit.table<Pivot>(m.tables.pivots);
  const double* constants = fit.work + m.work.constants;
  forEach(band[0] * kTile, [&](int i) {
    fit.work[m.work.vector + i] = i >= unknowns ? 0 : entered.sum(i, [&](Variable v) {
      double sum = v.owner < m.k ? linearTerm(fit, v) : 0;
      const Period period = precision.table[v.period];
      for (int pivot = period.fromPivot; pivot < period.toPivot; pivot++) {
        sum -= precision(v, pivots[pivot].variable) * constants[pivot];
      }
      return sum;
    });
  });
}

// From the solved band: the variables' mean, and that of the latent series and of the regressors.
__device__ inline void expandMean(const Fit& fit) {
  const Model& m = fit.m;
  const int k = m.k, d = m.d, stride = fit.chunks() * kChunk;
  double* mean = fit.work + m.work.variables;
  const double* solution = fit.work + m.work.vector;
  forEach(m.unknowns + m.pivots, [&](int v) {
    mean[v] = fit.rows<int>(m.tables.unknowns).sum(v, [&](int u) { return solution[u]; });
  });
  forEach(m.pivots, [&](int pivot) {
    mean[fit.index(fit.table<Pivot>(m.tables.pivots)[pivot].variable)] +=
        fit.work[m.work.constants + pivot];
  });
  for (int i = 0; i < m.series; i++) {
    const Series& own = fit.series(i);
    for (int t = own.first + threadIdx.x; t < own.end; t += blockDim.x) {
      fit.work[m.work.byPeriod + t * m.series + i] = mean[own.firstVariable + t - own.first];
    }
  }
  forEach(m.groups * m.periods, stride, [&](int row, int a) {
    const int t = row % m.periods;
    const Window window = fit.table<Window>(m.tables.groups)[row / m.periods];
    const int newest = t - a / k;
    fit.regressors(0)[row * stride + a] =
        a >= d ? a < m.regressors
               : dot(min(window.length, newest + 1), fit.numbers + window.weights, 1,
                     mean + newest * k + a % k, -k);
  });
}

// This thread's share of minus twice the log-density of the mean path under the VAR, without 2π.
__device__ inline double varDeviance(const Fit& fit, Parameters theta) {
  const int k = fit.m.k, p = fit.m.p, n = k * p, steps = fit.m.periods - p;
  const double* path = fit.work + fit.m.work.variables;
  const double* r = fit.work + fit.m.work.whitened;
  const auto first = [&](int a) { return path[(p - 1 - a / k) * k + a % k]; };
  double share = shareOfSum(steps * k, [&](int at) {
    const int t = p + at / k;
    double noise = 0;
    for (int j = 0; j <= p; j++)
      noise += dot(k, r + (at % k * (p + 1) + j) * k, 1, path + (t - j) * k, 1);
    return noise * noise;
  });
  share += shareOfSum(
      n * n, [&](int at) { return theta.stationaryInverse()[at] * first(at / n) * first(at % n); });
  const double* logs = theta.logDeterminants();
  return threadIdx.x == 0 ? share + steps * logs[0] + logs[1] : share;
}

#endif
