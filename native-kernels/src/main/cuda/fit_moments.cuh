// The expected products that the M-step needs, from the posterior mean and the selected inverse.
#ifndef COMOVE_FIT_MOMENTS_CUH
#define COMOVE_FIT_MOMENTS_CUH

#include "band.cuh"
#include "fit_model.cuh"

// M K⁻¹ M', for two variables that meet in some square.
struct Covariance {
  Rows<int> unknowns;
  const int* band;
  const double* inverse;

  __device__ explicit Covariance(const Fit& fit)
      : unknowns(fit.rows<int>(fit.m.tables.unknowns)),
        band(fit.table<int>(fit.m.tables.band)),
        inverse(fit.work + fit.m.work.inverse) {}

  __device__ double operator()(int v, int w) const {
    return unknowns.sum(v, [&](int i) {
      return unknowns.sum(w, [&](int j) { return inverse[bandAddress(band, i, j)]; });
    });
  }
};

// As the Java record VarMoments: Σ E[w w'] over the windows w = (f[t], …, f[t−p]), and E[s s'] for
// the first state. Only the products with f[t] are summed over time; moving both factors one lag
// back gains a term at the start of the path and loses one at its end.
__device__ inline void sumVarMoments(const Fit& fit) {
  const Model& m = fit.m;
  const int k = m.k, p = m.p, n = k * p, window = n + k, periods = m.periods;
  const Covariance covariance(fit);
  const double* mean = fit.work + m.work.variables;
  const auto expected = [&](int v, int w) { return covariance(v, w) + mean[v] * mean[w]; };
  double* slices = fit.work + m.work.slices;
  forEach(kSlices * k, window, [&](int row, int column) {
    const int a = row % k, back = column / k * k - column % k;
    double sum = 0;
    for (int t = p + row / k; t < periods; t += kSlices) sum += expected(t * k + a, t * k - back);
    slices[row * window + column] = sum;
  });
  double* windows = fit.work + m.work.windows;
  double* initial = fit.work + m.work.initial;
  forEach(k, window, [&](int a, int column) {
    if (column < a) return;
    const int back = column / k * k - column % k;
    double sum = 0;
    for (int slice = 0; slice < kSlices; slice++) sum += slices[(slice * k + a) * window + column];
#pragma unroll 1
    for (int i = a, j = column;; i += k, j += k) {
      windows[i * window + j] = windows[j * window + i] = sum;
      if (j >= n) break;
      const int early = (p - 1 - i / k) * k, late = (periods - 1 - i / k) * k;
      const double gained = expected(early + a, early - back);
      initial[i * n + j] = initial[j * n + i] = gained;
      sum += gained - expected(late + a, late - back);
    }
  });
}

// For each run and kind, the packed sums over its links of the products of (regressors, series).
// The series' row has only what a latent series' covariances add; the panel's pass does the rest.
__device__ inline void sumRunMoments(const Fit& fit) {
  const Model& m = fit.m;
  const int k = m.k, d = m.d, last = m.regressors, length = fit.blockLength();
  const int stride = fit.chunks() * kChunk;
  const Covariance covariance(fit);
  forEach(m.runs, length, [&](int r, int entry) {
    const Run run = fit.table<Run>(m.tables.runs)[r];
    const Window window = fit.table<Window>(m.tables.groups)[run.group];
    const double* weights = fit.numbers + window.weights;
    const double* z = fit.regressors(run.group);
    const int a = rowOfPacked(entry), b = entry - packed(a, 0);
    const bool varies = (a < d || (a == last && run.latent >= 0)) && (b < d || b == last);
    const int series = varies && a == last ? fit.index({0, k + run.latent}) : 0;
    // The variable that is entry c of the vector in period t, before any weights.
    const auto variable = [&](int c, int t) {
      return c < d ? (t - c / k) * k + c % k : series + t;
    };
    // Σ E[v[a] v[b]], with each taken so many periods before the link's end
    const auto sum = [&](int backA, int backB) {
      double result = 0;
      for (int end = run.first; end < run.first + run.count; end++) {
        const int t = end - backA, u = end - backB;
        if (a < last) result += z[t * stride + a] * z[u * stride + b];
        for (int i = 0; varies && i < window.length; i++) {
          for (int j = 0; j < window.length; j++) {
            result += weights[i] * weights[j] * covariance(variable(a, t - i), variable(b, u - j));
          }
        }
      }
      return result;
    };
    double* block = fit.work + m.work.blocks + r * m.kinds * length + entry;
    for (int kind = 0; kind < m.kinds; kind++) block[kind * length] = 0;
    // The four pairs of ends give NOW, the two halves of ACROSS, and BEFORE.
#pragma unroll 1
    for (int ends = 0; ends < (run.gap > 0 ? 4 : 1); ends++) {
      block[(ends / 2 + ends % 2) * length] += sum(ends / 2 * run.gap, ends % 2 * run.gap);
    }
  });
}

// Sums the runs of each gap class, with the classes side by side.
__device__ inline void sumClassMoments(const Fit& fit) {
  const Model& m = fit.m;
  const Rows<int> runs = fit.rows<int>(m.tables.runsOf);
  const int entries = m.kinds * fit.blockLength();
  const double* blocks = fit.work + m.work.blocks;
  forEach(m.classes, entries, [&](int c, int entry) {
    double sum = 0;
    for (int at = runs.starts[c], end = runs.starts[c + 1]; at < end; at++) {
      sum += blocks[runs.indices[at] * entries + entry];
    }
    fit.work[m.work.sums + entry * m.classes + c] = sum;
  });
}

#endif
