// An iteration's two passes over the panel, and its collapse to a block for each run of links.
//
// The panel is stored twice, so that neighbouring threads read neighbouring values in both passes.
// A latent series has its observations in `bySeries`, and its posterior mean in `byPeriod`.
#ifndef COMOVE_FIT_PANEL_CUH
#define COMOVE_FIT_PANEL_CUH

#include "fit_model.cuh"

// ρ and π of a gap class.
struct alignas(16) LinkWeight {
  double decay, precision;
};

__device__ inline LinkWeight* linkWeights(const Fit& fit) {
  return reinterpret_cast<LinkWeight*>(fit.work + fit.m.work.weights);
}

// Sets the classes' weights. Returns this thread's share of the log-determinant of the errors'
// covariance.
__device__ inline double weighLinks(const Fit& fit, Parameters theta) {
  const GapCount* classes = fit.table<GapCount>(fit.m.tables.classes);
  double share = 0;
  forEach(fit.m.series, [&](int i) {
    const double ar = theta.ar()[i], variance = theta.variance()[i];
    const int first = fit.series(i).firstClass, end = first + fit.series(i).classCount;
    for (int c = first; c < end; c++) {
      const double noise = variance * gapSpread(ar, classes[c].gap);
      linkWeights(fit)[c] = {gapDecay(ar, classes[c].gap), 1 / noise};
      share += classes[c].count * log(noise);
    }
  });
  return share;
}

// For each run, the packed sums over its series of π λλ', π ρ λλ' and π ρ² λλ'.
__device__ inline void collapse(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  const Rows<Member> members = fit.rows<Member>(m.tables.members);
  const LinkWeight* weights = linkWeights(fit);
  const double* loadings = theta.loadings();
  const int d = m.d, length = fit.blockLength();
  forEach(m.runs, packed(d, 0), [&](int run, int entry) {
    const int a = rowOfPacked(entry), b = entry - packed(a, 0);
    double now = 0, across = 0, before = 0;
    for (int at = members.starts[run], end = members.starts[run + 1]; at < end; at++) {
      const Member member = members.indices[at];
      const LinkWeight weight = weights[member.gapClass];
      const double* own = loadings + member.series * d;
      const double term = weight.precision * own[a] * own[b];
      now += term;
      across += weight.decay * term;
      before += weight.decay * weight.decay * term;
    }
    double* block = fit.work + m.work.blocks + run * m.kinds * length + entry;
    block[0] = now;
    if (m.kinds > 1) {
      block[kAcross * length] = across;
      block[kBefore * length] = before;
    }
  });
}

// The first pass. Each group's linear term is Σ λ[i] (P[i] (x[i] − μ[i]))[t], where P[i] is the
// precision matrix of a series' errors. A thread takes a period.
__device__ inline void projectPanel(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  const int n = m.series, d = m.d, periods = m.periods, chunks = fit.chunks();
  const Series* series = &fit.series(0);
  const GapCount* classes = fit.table<GapCount>(m.tables.classes);
  const LinkWeight* weights = linkWeights(fit);
  const double* panel = fit.work + m.work.bySeries;
  const double* means = theta.means();
  const double* loadings = theta.loadings();
  forEach(m.groups * chunks, periods, [&](int part, int t) {
    const int group = part / chunks, from = part % chunks * kChunk;
    double sums[kChunk] = {};
    for (int i = 0; i < n && from < d; i++) {
      const int links = series[i].links, first = series[i].firstClass;
      if (links < 0 || series[i].group != group) continue;
      const Link link = fit.table<Link>(links)[t];
      if (link.ending() < 0) continue;
      const double* x = panel + i * periods + t;
      const double mean = means[i], own = x[0] - mean;
      LinkWeight weight = weights[first + link.ending()];
      int gap = classes[first + link.ending()].gap;
      double value = weight.precision * (own - weight.decay * (x[-gap] - mean));
      if (link.starting() >= 0) {
        if (link.starting() != link.ending()) {
          weight = weights[first + link.starting()];
          gap = classes[first + link.starting()].gap;
        }
        value -= weight.decay * weight.precision * (x[gap] - mean - weight.decay * own);
      }
#pragma unroll
      for (int q = 0; q < kChunk; q++) sums[q] += value * loadings[i * d + min(from + q, d - 1)];
    }
#pragma unroll
    for (int q = 0; q < kChunk; q++)
      fit.regressors(group)[t * chunks * kChunk + from + q] = sums[q];
  });
}

// One gap class of a series, on its way through the periods: its products with a chunk of the
// regressors and with itself, and its squared residuals.
struct ClassSums {
  const double* x;  // the series' column
  const double* z;  // the chunk's columns
  const double* loadings;
  int xStride, zStride, further;
  double mean, decay;
  double chunk[kChunk];  // the loadings on it
  double products[3][kChunk + 1];
  double residuals;

  // `further` regressors follow the chunk. Only the first chunk's residuals are used.
  __device__ double error(double value, const double (&own)[kChunk], int t) const {
#pragma unroll
    for (int q = 0; q < kChunk; q++) value -= chunk[q] * own[q];
    return value - dot(further, loadings + kChunk, 1, z + t * zStride + kChunk, 1);
  }

  // Adds the link from t back over a gap, unless an end is missing.
  __device__ void add(int t, int gap) {
    const double now = x[t * xStride] - mean, before = gap > 0 ? x[(t - gap) * xStride] - mean : 0;
    if (isnan(now + before)) return;
    double late[kChunk], early[kChunk];
#pragma unroll
    for (int q = 0; q < kChunk; q++) products[kNow][q] += now * (late[q] = z[t * zStride + q]);
    products[kNow][kChunk] += now * now;
    double noise = error(now, late, t);
    if (gap > 0) {
#pragma unroll
      for (int q = 0; q < kChunk; q++) {
        early[q] = z[(t - gap) * zStride + q];
        products[kAcross][q] += now * early[q] + before * late[q];
        products[kBefore][q] += before * early[q];
      }
      products[kAcross][kChunk] += 2 * now * before;
      products[kBefore][kChunk] += before * before;
      noise -= decay * error(before, early, t - gap);
    }
    residuals += noise * noise;
  }
};

// The second pass, at the posterior mean: adds each series' own products to its moments. A thread
// takes a series. Returns its share of the squared standardised residuals.
__device__ inline double sweepPanel(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  double share = 0;
  forEach(fit.chunks(), m.series, [&](int part, int i) {
    const Series& own = fit.series(i);
    const int from = part * kChunk;
    for (int c = own.firstClass; c < own.firstClass + own.classCount; c++) {
      ClassSums sums = {};
      sums.x = fit.work + m.work.byPeriod + i;
      sums.z = fit.regressors(own.group) + from;
      sums.loadings = theta.loadings() + i * m.d;
      sums.xStride = m.series;
      sums.zStride = fit.chunks() * kChunk;
      sums.further = part == 0 ? m.d - kChunk : 0;
      sums.mean = own.latent() ? 0 : theta.means()[i];
      sums.decay = linkWeights(fit)[c].decay;
#pragma unroll
      for (int q = 0; q < kChunk; q++) sums.chunk[q] = q < m.d ? sums.loadings[q] : 0;
      // Dense links go through every period, so that all threads keep step whatever their holes.
      const int gap = fit.table<GapCount>(m.tables.classes)[c].gap;
      const Rows<int> runs = fit.rows<int>(m.tables.runsOf);
      const bool dense = c == own.firstClass;
      const int end = dense ? m.periods : runs.starts[c + 1];
      for (int at = dense ? gap : runs.starts[c]; at < end; at++) {
        sums.add(dense ? at : fit.table<Run>(m.tables.runs)[runs.indices[at]].first, gap);
      }
      if (part == 0) share += linkWeights(fit)[c].precision * sums.residuals;
#pragma unroll
      for (int kind = 0; kind < 3; kind++) {
        if (kind >= m.kinds) break;
        double* row = fit.work + m.work.sums + c +
                      (kind * fit.blockLength() + packed(m.regressors, 0)) * m.classes;
#pragma unroll
        for (int q = 0; q < kChunk; q++) {
          if (from + q < m.regressors) row[(from + q) * m.classes] += sums.products[kind][q];
        }
        if (part == 0) row[m.regressors * m.classes] += sums.products[kind][kChunk];
      }
    }
  });
  return share;
}

#endif
