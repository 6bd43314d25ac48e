// The regressions of a large panel's series on its factors: EM's M-step, and those that EM starts
// from. One thread solves each, from moments that many threads have summed.
//
// `choices` holds, for each series, the number of its row of `flags`, or −1 if it is left out. Such
// a row says which regressors are free. A variance or a sum of squares of kCollinear says that they
// are collinear.
#include "member.cuh"

constexpr double kCollinear = -1;

// The moments of z z' of each class and kind, which lie `length` apart in `out`. `dense` holds each
// member's sums over its dense links, and `table` those of each sparse link, `stride` apart. A
// thread takes one entry of a member.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    sumLinkMoments(int firstBlock, Chunk chunk, const unsigned* bits, const int* classStarts,
                   const GapCount* allClasses, const Link* links, const int* firstLinks,
                   const double* dense, const double* table, int stride, int length, double* out) {
  const int width = packed(chunk.d, 0), kinds = chunk.kinds;
  const Offset item = itemOf(firstBlock);
  const int m = item / width, entry = item % width;
  if (m >= chunk.count) return;
  const Pattern pattern(chunk, bits, m);
  const Classes classes(chunk, classStarts, allClasses, m);
  double* sums = out + static_cast<Offset>(classes.inChunk) * kinds * length + entry;
  for (Offset at = 0; at < classes.count * kinds; at++) {
    sums[at * length] =
        at < kinds ? dense[(m * static_cast<Offset>(kinds) + at) * width + entry] : 0;
  }
  unsigned earlier = 0;
  for (int w = 0; w < pattern.words() && kinds > 1; w++) {
    const unsigned word = pattern.word(w);
    // A sparse link ends where a run of observations starts.
    for (unsigned rest = word & ~(word << 1 | earlier >> (kWord - 1)); rest; rest &= rest - 1) {
      const int t = w * kWord + __ffs(rest) - 1, gap = pattern.gapBefore(t);
      Offset link = firstLinks[t];
      while (links[link].gap != gap) link++;
      const Offset at = classes.of(gap) * kinds;
      for (int kind = 0; kind < kinds; kind++) {
        sums[(at + kind) * length] += table[link * stride + kind * width + entry];
      }
    }
    earlier = word;
  }
}

// Each member's next row of parameters, with its level's change in place of the level. With
// `constant`, the moments have one as their last regressor. A thread takes a member.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    maximiseSeries(int firstBlock, Chunk chunk, const double* parameters, const int* classStarts,
                   const GapCount* allClasses, const int* choices, const int* flags, int constant,
                   const double* sums, double* work, double* next) {
  const int m = itemOf(firstBlock), d = chunk.d, length = packed(d + constant + 1, 0);
  if (m >= chunk.count || choices[chunk.first + m] < 0) return;
  const Classes classes(chunk, classStarts, allClasses, m);
  const int classStride = chunk.kinds * length;
  const double* own = sums + static_cast<Offset>(classes.inChunk) * classStride;
  const SeriesStep step(
      {classes.own, classes.count, chunk.kinds, d + constant, own, classStride, 1}, work + m,
      chunk.count);
  double ar = Member(chunk, parameters, nullptr, nullptr, m).ar, variance = kCollinear;
  step.maximise(flags + static_cast<Offset>(choices[chunk.first + m]) * (d + 1), ar, variance);
  double* out = next + static_cast<Offset>(m) * (d + kFields);
  for (int a = 0; a < d; a++) out[a] = step.slope(a);
  out[d + kAr] = ar;
  out[d + kVariance] = variance;
  out[d + kLevel] = constant ? step.slope(d) : 0;
}

// The kernels of the Java interface SeriesRegressions. Each of `count` series is a row of `x`, with
// NaN where it is missing, and each period is a row of k `factors`.
struct Batch {
  int count, periods, k;
};

// A series' row of results holds its k slopes, and then these.
enum Result { kSquares, kLagged, kCount, kResults };

// The packed normal equations, with their right side and Σ x² as a last row. `ridged` is the whole
// sample's matrix, from which the missing periods are taken. A thread takes an entry.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    startingMoments(int firstBlock, Batch batch, const double* x, const double* factors,
                    const double* ridged, double* sums) {
  const int k = batch.k, length = packed(k + 1, 0);
  const Offset item = itemOf(firstBlock), i = item / length;
  if (i >= batch.count) return;
  const Pair pair(item % length);
  const int a = pair.a, b = pair.b;
  double sum = a < k ? ridged[a * k + b] : 0;
  for (Offset t = 0; t < batch.periods; t++) {
    const double value = x[i * batch.periods + t];
    if (a < k && isnan(value)) sum -= factors[t * k + a] * factors[t * k + b];
    if (a == k && !isnan(value)) sum += value * (b < k ? factors[t * k + b] : value);
  }
  sums[item] = sum;
}

// Each series' slopes. `single` is one class of gap 0. A thread takes a series.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    startingSlopes(int firstBlock, Batch batch, const GapCount* single, const int* choices,
                   const int* flags, const double* sums, double* work, double* results) {
  const int k = batch.k, length = packed(k + 1, 0);
  const Offset i = itemOf(firstBlock);
  if (i >= batch.count) return;
  const SeriesStep step({single, 1, 1, k, sums + i * length, length, 1}, work + i, batch.count);
  double ar = 0, variance = kCollinear;
  step.maximise(flags + static_cast<Offset>(choices[i]) * (k + 1), ar, variance);
  double* out = results + i * (k + kResults);
  for (int a = 0; a < k; a++) out[a] = step.slope(a);
  out[k + kSquares] = variance;
}

__device__ inline double residual(double value, const double* factors, const double* slopes,
                                  int k) {
  if (isnan(value)) return 0;
  for (int a = 0; a < k; a++) value -= slopes[a] * factors[a];
  return value;
}

// The rest of each series' results. A block takes a series, and needs a double of shared memory for
// each thread.
extern "C" __global__ void __launch_bounds__(kThreads, kLeastBlocks)
    startingResiduals(int firstBlock, Batch batch, const double* x, const double* factors,
                      double* results) {
  const int k = batch.k;
  const Offset i = firstBlock + blockIdx.x;
  const double* values = x + i * batch.periods;
  double* out = results + i * (k + kResults);
  if (out[k + kSquares] == kCollinear) return;
  double squares = 0, lagged = 0, count = 0;
  for (Offset t = threadIdx.x; t < batch.periods; t += blockDim.x) {
    const double now = residual(values[t], factors + t * k, out, k);
    squares += now * now;
    if (t > 0) lagged += now * residual(values[t - 1], factors + (t - 1) * k, out, k);
    count += !isnan(values[t]);
  }
  squares = blockReduce<Sum>(squares, sharedMemory);
  lagged = blockReduce<Sum>(lagged, sharedMemory);
  count = blockReduce<Sum>(count, sharedMemory);
  if (threadIdx.x == 0) {
    out[k + kSquares] = squares;
    out[k + kLagged] = lagged;
    out[k + kCount] = count;
  }
}
