// One member of a resident group of series, in the terms of the Java classes SeriesGroup and
// ResidentPanel. PanelTables and PassTables build the tables.
//
// A launch works on a chunk of the members. It may be one of several that share a grid, so that
// none meets a watchdog: its blocks are those of that grid from `firstBlock` on.
#ifndef COMOVE_MEMBER_CUH
#define COMOVE_MEMBER_CUH

#include "series_step.cuh"

constexpr int kWord = 32;

// The blocks that a multiprocessor must hold. Left to choose, the compiler would spill to hold
// more.
constexpr int kLeastBlocks = 2;

// The members from `first` on, of a group of `size`. Each link has `kinds` blocks of d × d.
struct Chunk {
  int size, periods, d, kinds, first, count;
};

// A member's row of parameters holds its d loadings, and then these.
enum Field { kAr, kVariance, kLevel, kFields };

// Which of a chunk's rows are a member's path of means and its multiples of σ², or −1.
struct OwnRows {
  int path, scales;
};

__device__ __forceinline__ Offset itemOf(int firstBlock) {
  return static_cast<Offset>(firstBlock) * blockDim.x + gridThread();
}

// The row and the column of a packed entry.
struct Pair {
  int a, b;

  __device__ explicit Pair(int entry) : a(rowOfPacked(entry)), b(entry - packed(a, 0)) {}
};

// The periods that a member's links join, as bits. Members' words lie side by side.
class Pattern {
 public:
  __device__ Pattern(const Chunk& chunk, const unsigned* bits, int m)
      : bits_(bits + chunk.first + m),
        stride_(chunk.size),
        words_((chunk.periods + kWord - 1) / kWord),
        linked_(chunk.kinds > 1) {}

  __device__ int words() const { return words_; }
  __device__ unsigned word(int w) const { return bits_[static_cast<Offset>(w) * stride_]; }
  __device__ bool has(int t) const { return word(t / kWord) >> t % kWord & 1; }

  __device__ bool hasDense(int t) const { return has(t) && (!linked_ || (t > 0 && has(t - 1))); }

  // How far back the link that ends in t reaches; 0 if it has no earlier end.
  __device__ int gapBefore(int t) const {
    if (!linked_) return 0;
    int w = t / kWord;
    unsigned rest = word(w) & ((1u << t % kWord) - 1);
    while (!rest && w > 0) rest = word(--w);
    return rest ? t - (w * kWord + kWord - 1 - __clz(rest)) : 0;
  }

  // The gap of the link that starts in t, or 0 if there is none.
  __device__ int gapAfter(int t) const {
    if (!linked_) return 0;
    int w = t / kWord;
    unsigned rest = word(w) & (~1u << t % kWord);
    while (!rest && w + 1 < words_) rest = word(++w);
    return rest ? w * kWord + __ffs(rest) - 1 - t : 0;
  }

 private:
  const unsigned* bits_;
  int stride_, words_;
  bool linked_;
};

// A member's parameters. `own` is null if no member of the chunk has rows.
class Member {
 public:
  __device__ Member(const Chunk& chunk, const double* parameters, const OwnRows* own,
                    const double* rows, int m)
      : loadings(parameters + static_cast<Offset>(chunk.first + m) * (chunk.d + kFields)),
        ar(loadings[chunk.d + kAr]),
        variance(loadings[chunk.d + kVariance]),
        path_(own ? row(chunk, rows, own[m].path) : nullptr),
        scales_(own ? row(chunk, rows, own[m].scales) : nullptr),
        level_(loadings[chunk.d + kLevel]) {}

  __device__ double mean(int t) const { return path_ ? level_ + path_[t] : level_; }
  __device__ bool scaled() const { return scales_ != nullptr; }
  __device__ double scale(int t) const { return scales_ ? scales_[t] : 1; }

  // 1 / π: the variance of the noise of the link that ends in t.
  __device__ double noise(int t, int gap) const {
    if (!scales_) return variance * gapSpread(ar, gap);
    if (ar == 0) return variance * scales_[t];
    double sum = gap > 0 ? 0 : scales_[0] * gapSpread(ar, 0);
    for (int s = gap > 0 ? t - gap + 1 : 1; s <= t; s++) sum = ar * ar * sum + scales_[s];
    return variance * sum;
  }

  const double* const loadings;
  const double ar, variance;

 private:
  __device__ static const double* row(const Chunk& chunk, const double* rows, int index) {
    return index < 0 ? nullptr : rows + static_cast<Offset>(index) * chunk.periods;
  }

  const double *path_, *scales_;
  double level_;
};

// A member's gap classes. Those of a chunk are numbered from 0.
struct Classes {
  const GapCount* own;
  int count, inChunk;

  __device__ Classes(const Chunk& chunk, const int* starts, const GapCount* all, int m)
      : own(all + starts[chunk.first + m]),
        count(starts[chunk.first + m + 1] - starts[chunk.first + m]),
        inChunk(starts[chunk.first + m] - starts[chunk.first]) {}

  // The class of one of the member's sparse links.
  __device__ int of(int gap) const {
    int c = 1;
    while (own[c].gap != gap) c++;
    return c;
  }
};

// A sparse link. They are in time order.
struct Link {
  int period, gap;
};

#endif
