// The passes of ResidentPanel over a chunk of members; cuBLAS does the products between them.
//
// A member's values are a row of `x`. A missing one is never read, and a member whose values are
// latent has NaN throughout.
#include "member.cuh"

// A member's values less its mean.
struct Values {
  const double* row;
  Member member;

  __device__ Values(const Chunk& chunk, const double* x, const Member& own, int m)
      : row(x + static_cast<Offset>(chunk.first + m) * chunk.periods), member(own) {}

  __device__ bool latent(int t) const { return isnan(row[t]); }
  __device__ double operator[](int t) const { return row[t] - member.mean(t); }
};

// Each member's values times the precision matrix of its errors. A thread takes a cell.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    applyPrecision(int firstBlock, Chunk chunk, const unsigned* bits, const double* parameters,
                   const OwnRows* own, const double* rows, const double* x, double* out) {
  const Offset item = itemOf(firstBlock);
  const int m = item / chunk.periods, t = item % chunk.periods;
  if (m >= chunk.count) return;
  const Pattern pattern(chunk, bits, m);
  const Member member(chunk, parameters, own, rows, m);
  const Values values(chunk, x, member, m);
  double sum = 0;
  if (pattern.has(t) && !values.latent(t)) {
    const int gap = pattern.gapBefore(t), next = pattern.gapAfter(t);
    sum = (values[t] - gapDecay(member.ar, gap) * values[t - gap]) / member.noise(t, gap);
    if (next > 0) {
      const double decay = gapDecay(member.ar, next);
      sum -= decay * (values[t + next] - decay * values[t]) / member.noise(t + next, next);
    }
  }
  out[item] = sum;
}

// For each member, the packed π λλ', π ρ λλ' and π ρ² λλ' of a dense link at a constant variance,
// as far as `kinds` goes. A thread takes an entry.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    denseBlocks(int firstBlock, Chunk chunk, const double* parameters, double* out) {
  const int length = packed(chunk.d, 0);
  const Offset item = itemOf(firstBlock);
  const int m = item / length, entry = item % length;
  if (m >= chunk.count) return;
  const Member member(chunk, parameters, nullptr, nullptr, m);
  const Pair pair(entry);
  double value = member.loadings[pair.a] * member.loadings[pair.b] / member.variance;
  for (int kind = 0; kind < chunk.kinds; kind++, value *= member.ar) {
    out[(static_cast<Offset>(m) * chunk.kinds + kind) * length + entry] = value;
  }
}

// For each member and stretch, the gain if it has those dense links, and otherwise 0. Without
// `starts` each period is a stretch. A thread takes a cell.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    markDense(int firstBlock, Chunk chunk, const unsigned* bits, const double* parameters,
              const OwnRows* own, const double* rows, const int* starts, int stretches,
              double* out) {
  const Offset item = itemOf(firstBlock);
  const int m = item / stretches, stretch = item % stretches;
  if (m >= chunk.count) return;
  const int t = starts ? starts[stretch] : stretch;
  const double gain = own ? 1 / Member(chunk, parameters, own, rows, m).scale(t) : 1;
  out[item] = Pattern(chunk, bits, m).hasDense(t) ? gain : 0;
}

// Adds the members' blocks to those of a sparse link, which a block takes. Its threads first find
// the members that have the link, a word of them each, and then each sums an entry. Needs a double
// of shared memory for each thread.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    sumSparse(int firstBlock, Chunk chunk, const unsigned* bits, const double* parameters,
              const OwnRows* own, const double* rows, const Link* links, int stride,
              double* blocks) {
  const int t = links[firstBlock + blockIdx.x].period, gap = links[firstBlock + blockIdx.x].gap;
  const int threads = blockDim.x, length = packed(chunk.d, 0);
  double* out = blocks + static_cast<Offset>(firstBlock + blockIdx.x) * stride;
  unsigned* owners = reinterpret_cast<unsigned*>(sharedMemory);
  for (int base = 0; base < chunk.count; base += kWord * threads) {
    unsigned found = 0;
    for (int bit = 0, m = base + threadIdx.x; bit < kWord && m < chunk.count; bit++, m += threads) {
      const Pattern pattern(chunk, bits, m);
      if (pattern.has(t) && pattern.gapBefore(t) == gap) found |= 1u << bit;
    }
    owners[threadIdx.x] = found;
    __syncthreads();
    for (int entry = threadIdx.x; entry < length; entry += threads) {
      const Pair pair(entry);
      double now = 0, across = 0, before = 0;
      for (int finder = 0; finder < threads; finder++) {
        for (unsigned rest = owners[finder]; rest; rest &= rest - 1) {
          const int m = base + (__ffs(rest) - 1) * threads + finder;
          const Member member(chunk, parameters, own, rows, m);
          const double decay = gapDecay(member.ar, gap);
          const double value =
              member.loadings[pair.a] * member.loadings[pair.b] / member.noise(t, gap);
          now += value;
          across += value * decay;
          before += value * decay * decay;
        }
      }
      out[kNow * length + entry] += now;
      out[kAcross * length + entry] += across;
      out[kBefore * length + entry] += before;
    }
    __syncthreads();
  }
}

// Each member's sum of π (r[t] − ρ r[u])² − log π, where r = x − fitted. A block takes a member,
// and needs a double of shared memory for each thread.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    sumDeviance(int firstBlock, Chunk chunk, const unsigned* bits, const double* parameters,
                const OwnRows* own, const double* rows, const double* x, const int* classStarts,
                const GapCount* allClasses, const double* fitted, double* sums) {
  const int m = firstBlock + blockIdx.x;
  const Pattern pattern(chunk, bits, m);
  const Member member(chunk, parameters, own, rows, m);
  const Values values(chunk, x, member, m);
  const double* fit = fitted + static_cast<Offset>(m) * chunk.periods;
  double sum = 0;
  for (int t = threadIdx.x; t < chunk.periods; t += blockDim.x) {
    if (!pattern.has(t)) continue;
    const int gap = pattern.gapBefore(t), u = t - gap;
    const double noise = member.noise(t, gap);
    if (member.scaled()) sum += log(noise);
    if (values.latent(t)) continue;
    const double link = (values[t] - fit[t]) - gapDecay(member.ar, gap) * (values[u] - fit[u]);
    sum += link * link / noise;
  }
  // At a constant variance, one logarithm serves a class.
  const Classes classes(chunk, classStarts, allClasses, m);
  for (int c = threadIdx.x; c < classes.count && !member.scaled(); c += blockDim.x) {
    sum += classes.own[c].count * log(member.noise(0, classes.own[c].gap));
  }
  sum = blockReduce<Sum>(sum, sharedMemory);
  if (threadIdx.x == 0) sums[m] = sum;
}

// The moments of v = (z, 1, x), or without `constant` of (z, x), that need only z's mean: the first
// `width` packed entries after those of z z'. A thread takes one entry of a member, for each class
// and kind; these lie `length` apart in `out`. z has `stride` values for each period.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    sumProducts(int firstBlock, Chunk chunk, const unsigned* bits, const double* parameters,
                const OwnRows* own, const double* rows, const double* x, const int* classStarts,
                const GapCount* allClasses, const double* z, int stride, int constant, int width,
                int length, double* out) {
  const Offset item = itemOf(firstBlock);
  const int m = item / width, entry = item % width, d = chunk.d, last = d + constant;
  if (m >= chunk.count) return;
  const int a = entry <= d ? d : d + 1, b = entry <= d ? entry : entry - d - 1;
  const Pattern pattern(chunk, bits, m);
  const Values values(chunk, x, Member(chunk, parameters, own, rows, m), m);
  const Classes classes(chunk, classStarts, allClasses, m);
  double* sums = out + static_cast<Offset>(classes.inChunk) * chunk.kinds * length + entry;
  for (Offset at = chunk.kinds; at < classes.count * chunk.kinds; at++) sums[at * length] = 0;
  double now = 0, across = 0, before = 0, leftBefore = 0, rightBefore = 0;
  for (int w = 0, u = -1; w < pattern.words(); w++) {
    for (unsigned rest = pattern.word(w); rest; rest &= rest - 1) {
      const int t = w * kWord + __ffs(rest) - 1, gap = u < 0 ? 0 : t - u;
      const double value = values[t];
      if (isnan(value)) break;
      const double left = a == last ? value : 1;
      const double right = b < d ? z[static_cast<Offset>(t) * stride + b] : b == last ? value : 1;
      if (chunk.kinds == 1) {
        now += left * right;
      } else if (gap == 1) {
        now += left * right;
        across += left * rightBefore + leftBefore * right;
        before += leftBefore * rightBefore;
      } else {
        double* sparse = sums + static_cast<Offset>(classes.of(gap)) * chunk.kinds * length;
        sparse[kNow * length] += left * right;
        sparse[kAcross * length] += left * rightBefore + leftBefore * right;
        sparse[kBefore * length] += leftBefore * rightBefore;
      }
      u = t;
      leftBefore = left;
      rightBefore = right;
    }
  }
  sums[kNow * length] = now;
  if (chunk.kinds > 1) {
    sums[kAcross * length] = across;
    sums[kBefore * length] = before;
  }
}
