// The masked passes over a resident panel; cuBLAS does the products between them. The terms are
// those of SeriesGroup and ResidentPanel, and PanelTables builds the tables.
//
// A member's values are a row of `x`, and threads run along it. A pattern's row of `links` holds,
// for each period, the class of the link that ends there and that of the link that starts there.
// A missing value is never read. Kernels work on the members, or runs, from `first` on.
//
// `means` is null, or has `meanLength` values for each member: one, or one for each period. `gains`
// is null at constant variances, or has a row for each member; each run is then a single member.
#include "common.cuh"

struct Member {
  int pattern, firstClass;
};

// A gap class of one member, whose sparse links end in the periods ends[from] to ends[to − 1].
struct GapClass {
  int member, gap, from, to;
};

// A gap class of a run of members with one pattern.
struct RunClass {
  int from, to, index;
};

// The parameters of a gap class.
struct Weight {
  double decay, precision;
};

// A member's values less its mean, and the gains of its links.
struct Row {
  const double *values, *mean, *gains;
  int meanStep;

  __device__ Row(const double* x, const double* means, int meanLength, const double* allGains,
                 Offset member, int periods)
      : values(x + member * periods),
        mean(means ? means + member * meanLength : nullptr),
        gains(allGains ? allGains + member * periods : nullptr),
        meanStep(meanLength > 1) {}

  __device__ double operator[](Offset t) const {
    return mean ? values[t] - mean[t * meanStep] : values[t];
  }

  __device__ double gain(Offset t) const { return gains ? gains[t] : 1; }
};

// Each is −1 if there is no such link.
__device__ __forceinline__ int classEnding(int link) { return (link & 0xFFFF) - 1; }
__device__ __forceinline__ int classStarting(int link) { return (link >> 16) - 1; }

// Each member's values times the precision matrix of its errors.
extern "C" __global__ void __launch_bounds__(kThreads)
    applyPrecision(const double* x, const double* means, int meanLength, const double* gains,
                   const Member* members, const int* links, const GapClass* classes,
                   const Weight* weights, int periods, int first, double* out) {
  const Member member = members[first + blockIdx.x];
  const Row values(x, means, meanLength, gains, first + blockIdx.x, periods);
  for (int t = threadIdx.x; t < periods; t += blockDim.x) {
    const int link = links[static_cast<Offset>(member.pattern) * periods + t];
    double sum = 0;
    if (classEnding(link) >= 0) {
      const int c = member.firstClass + classEnding(link);
      sum = weights[c].precision * values.gain(t) *
            (values[t] - weights[c].decay * values[t - classes[c].gap]);
    }
    if (classStarting(link) >= 0) {
      const int c = member.firstClass + classStarting(link);
      const double decay = weights[c].decay;
      const int later = t + classes[c].gap;
      sum -=
          decay * weights[c].precision * values.gain(later) * (values[later] - decay * values[t]);
    }
    out[static_cast<Offset>(blockIdx.x) * periods + t] = sum;
  }
}

// For each run class, the packed sums of π λλ', π ρ λλ' and π ρ² λλ', as far as `kinds` goes.
extern "C" __global__ void __launch_bounds__(kThreads)
    sumRuns(const RunClass* runs, const Member* members, const Weight* weights,
            const double* loadings, int d, int kinds, double* sums) {
  const RunClass run = runs[blockIdx.x];
  const int packed = d * (d + 1) / 2;
  for (int entry = threadIdx.x; entry < kinds * packed; entry += blockDim.x) {
    const int kind = entry / packed;
    int a = 0, b = entry % packed;
    for (; b > a; a++) b -= a + 1;
    double sum = 0;
    for (Offset m = run.from; m < run.to; m++) {
      const Weight weight = weights[members[m].firstClass + run.index];
      const double factor = weight.precision * (kind > 0 ? weight.decay : 1);
      sum += factor * (kind > 1 ? weight.decay : 1) * loadings[m * d + a] * loadings[m * d + b];
    }
    sums[static_cast<Offset>(blockIdx.x) * kinds * packed + entry] = sum;
  }
}

// For each run, the gain in the periods where it has a dense link and 0 elsewhere.
extern "C" __global__ void __launch_bounds__(kThreads)
    markDense(const RunClass* runs, const Member* members, const int* links, const double* gains,
              int periods, int first, double* out) {
  const Offset member = runs[first + blockIdx.x].from, pattern = members[member].pattern;
  for (int t = threadIdx.x; t < periods; t += blockDim.x) {
    const double gain = gains ? gains[member * periods + t] : 1;
    out[static_cast<Offset>(blockIdx.x) * periods + t] =
        classEnding(links[pattern * periods + t]) == 0 ? gain : 0;
  }
}

// For each sparse link, the total of the run classes that have it.
extern "C" __global__ void __launch_bounds__(kThreads)
    sumSparse(const int* starts, const int* owners, const RunClass* runs, const int* linkEnds,
              const double* gains, int periods, const double* sums, int width, int stride,
              double* blocks) {
  for (int entry = threadIdx.x; entry < width; entry += blockDim.x) {
    double sum = 0;
    for (int at = starts[blockIdx.x]; at < starts[blockIdx.x + 1]; at++) {
      const Offset owner = owners[at];
      const double gain =
          gains ? gains[static_cast<Offset>(runs[owner].from) * periods + linkEnds[blockIdx.x]] : 1;
      sum += gain * sums[owner * width + entry];
    }
    blocks[static_cast<Offset>(blockIdx.x) * stride + entry] = sum;
  }
}

// Each member's sum of π (r[t] − ρ r[u])², where r = x − fitted. Needs a double of shared memory
// for each thread.
extern "C" __global__ void __launch_bounds__(kThreads)
    sumSquares(const double* x, const double* means, int meanLength, const double* gains,
               const Member* members, const int* links, const GapClass* classes,
               const Weight* weights, const double* fitted, int periods, int first, double* sums) {
  const Member member = members[first + blockIdx.x];
  const Row values(x, means, meanLength, gains, first + blockIdx.x, periods);
  const double* fit = fitted + static_cast<Offset>(blockIdx.x) * periods;
  double sum = 0;
  for (int t = threadIdx.x; t < periods; t += blockDim.x) {
    const int link = links[static_cast<Offset>(member.pattern) * periods + t];
    if (classEnding(link) < 0) continue;
    const int c = member.firstClass + classEnding(link), u = t - classes[c].gap;
    const double noise = (values[t] - fit[t]) - weights[c].decay * (values[u] - fit[u]);
    sum += weights[c].precision * values.gain(t) * noise * noise;
  }
  sum = blockReduce<Sum>(sum, sharedMemory);
  if (threadIdx.x == 0) sums[first + blockIdx.x] = sum;
}

// For each member, the coefficient of z[t] in each of the `kinds` sums over its dense links.
extern "C" __global__ void __launch_bounds__(kThreads)
    denseCoefficients(const double* x, const double* means, int meanLength, const Member* members,
                      const int* links, int periods, int kinds, int first, double* out) {
  const Offset pattern = members[first + blockIdx.x].pattern;
  const Row values(x, means, meanLength, nullptr, first + blockIdx.x, periods);
  double* rows = out + static_cast<Offset>(blockIdx.x) * kinds * periods;
  for (int t = threadIdx.x; t < periods; t += blockDim.x) {
    const int link = links[pattern * periods + t];
    const bool ends = classEnding(link) == 0, starts = classStarting(link) == 0;
    rows[t] = ends ? values[t] : 0;
    if (kinds > 1) {
      rows[periods + t] = (ends ? values[t - 1] : 0) + (starts ? values[t + 1] : 0);
      rows[2 * periods + t] = starts ? values[t] : 0;
    }
  }
}

// The cross-products of every class: a copy of `dense` for a member's first, and sums over the
// sparse links for the others. z has `stride` values for each period.
extern "C" __global__ void __launch_bounds__(kThreads)
    gatherProducts(const double* x, const double* means, int meanLength, const Member* members,
                   const GapClass* classes, const int* ends, const double* z, const double* dense,
                   int classCount, int periods, int d, int stride, int kinds, double* products) {
  for (Offset at = gridThread(); at < static_cast<Offset>(classCount) * d; at += gridThreads()) {
    const Offset c = at / d, a = at % d;
    const GapClass own = classes[c];
    const Offset member = own.member;
    double* out = products + c * kinds * d + a;
    if (c == members[member].firstClass) {
      for (int kind = 0; kind < kinds; kind++)
        out[kind * d] = dense[(member * kinds + kind) * d + a];
      continue;
    }
    const Row values(x, means, meanLength, nullptr, member, periods);
    double now = 0, across = 0, before = 0;
    for (int link = own.from; link < own.to; link++) {
      const Offset t = ends[link], u = t - own.gap;
      now += values[t] * z[t * stride + a];
      if (u < t) {
        across += values[t] * z[u * stride + a] + values[u] * z[t * stride + a];
        before += values[u] * z[u * stride + a];
      }
    }
    out[0] = now;
    out[d] = across;
    out[2 * d] = before;
  }
}
