// What a block knows of its fit: sizes, tables that follow from the missing pattern, and its
// workspace. The Java class FitTables writes them, field for field; the package-info of
// comove.statespace.internal explains variables, unknowns, pivots and links.
//
// Periods are those of the path. A series' regressors are the d values of z[t] = Σ w[j] F[t−j],
// and then a constant if any series estimates its mean.
#ifndef COMOVE_FIT_MODEL_CUH
#define COMOVE_FIT_MODEL_CUH

#include "dense.cuh"
#include "series_step.cuh"

// The threads of a block. The order of its sums, and so its bits, depend on this alone.
constexpr int kFitThreads = 64;

// A band's steps keep no more threads busy, so a multiprocessor does best with many small blocks.
// So many leave each thread 168 registers.
constexpr int kResidentFits = 6;

// Regressors are padded to a multiple of this, and a thread keeps so many in registers.
constexpr int kChunk = 4;

// The VAR's moments are summed over so many slices of the periods at once.
constexpr int kSlices = 8;

// Weights on successive periods, the newest first; they are among the numbers.
struct Window {
  int weights, length;
};

struct Series {
  int factor;  // that it is, or −1
  int group;   // of the series that share its regressors; −1 for a factor
  int compound;
  Window window;
  int firstClass, classCount;
  int links;                      // where its row of Link starts in the tables, or −1 if latent
  int first, end, firstVariable;  // the periods in which its values are variables

  __device__ bool latent() const { return end > first; }
};

// The series' gap classes of the links that end and that start in a period; −1 for none.
struct Link {
  int both;

  __device__ int ending() const { return (both & 0xFFFF) - 1; }
  __device__ int starting() const { return (both >> 16) - 1; }
};

// Links that end in successive periods, span one gap, and belong to the same series. A latent
// series has runs of its own.
struct Run {
  int first, count, gap, group, latent;
};

// Factor `owner` of a period or, from k on, the latent value of series owner − k.
struct Variable {
  int period, owner;
};

struct Pivot {
  Variable variable;
  int series;
};

struct Period {
  int firstPair;           // the pairs of it with itself and each earlier period that links reach
  int fromPivot, toPivot;  // the pivots that it can be coupled with
};

// The k x k part of a run's block that starts at this row and column.
struct Share {
  int block, row, column;
};

struct Member {
  int series, gapClass;
};

// A sparse matrix by rows: each entry has an index of some type and, in most matrices, a value.
struct RowsAt {
  int starts, indices, values;
};

template <class Index>
struct Rows {
  const int* starts;
  const Index* indices;
  const double* values;

  // Σ value × term(index) over a row
  template <class Term>
  __device__ double sum(int row, Term term) const {
    double result = 0;
#pragma unroll 1
    for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
      result += values[at] * term(indices[at]);
    }
    return result;
  }
};

// The start of a fit's tables.
struct Model {
  int k, p, d, regressors, kinds, series, lead, periods;
  int groups, classes, runs, unknowns, pivots, tallest, blocks, maxIterations;

  struct {
    int series, free, groups, classes, runs, periods, pivots, band, blocks, equations, transition;
    RowsAt members;    // of each run
    RowsAt runsOf;     // each class
    RowsAt shares;     // of each pair of periods, with their signed weights
    RowsAt unknowns;   // of each variable: M
    RowsAt variables;  // that each unknown enters: M'
    RowsAt constants;  // of each pivot, on the periods of its series' observations
  } tables;

  // `fixed` holds the tolerance and the part of the likelihood that no parameter changes.
  struct {
    int fixed, start, values;
  } numbers;

  // In a set of parameters. All from `stationary` on follow from A and Q: Γ, Γ⁻¹, Q⁻¹, the packed
  // Cholesky factor of Q, and the logarithms of |Q| and |Γ|.
  struct {
    int covariance, loadings, ar, variance, means;
    int stationary, stationaryInverse, inverse, root, logDeterminants, length;
  } parameters;

  // In the workspace, which starts with the Cycle.
  struct {
    int best, path, trace, candidate, next, held, trial;
    int bySeries, byPeriod, centres, scales, weights, blocks, regressors, whitened, gram, interior;
    int constants, variables, matrix, inverse, vector, slices, windows, initial, sums, steps, hot;
  } work;
};

struct Parameters {
  const Model& m;
  double* x;

  __device__ double* transition() const { return x; }
  __device__ double* covariance() const { return x + m.parameters.covariance; }
  __device__ double* loadings() const { return x + m.parameters.loadings; }
  __device__ double* ar() const { return x + m.parameters.ar; }
  __device__ double* variance() const { return x + m.parameters.variance; }
  __device__ double* means() const { return x + m.parameters.means; }
  __device__ double* stationary() const { return x + m.parameters.stationary; }
  __device__ double* stationaryInverse() const { return x + m.parameters.stationaryInverse; }
  __device__ double* inverse() const { return x + m.parameters.inverse; }
  __device__ double* root() const { return x + m.parameters.root; }
  __device__ double* logDeterminants() const { return x + m.parameters.logDeterminants; }
  __device__ void take(Parameters other) const { copy(other.x, m.parameters.length, x); }
};

struct Fit {
  const Model& m;
  const double* numbers;
  double* work;
  int sharedLength;  // of the shared memory after the threads' own doubles

  template <class Entry>
  __device__ const Entry* table(int at) const {
    return reinterpret_cast<const Entry*>(reinterpret_cast<const int*>(&m) + at);
  }

  template <class Index>
  __device__ Rows<Index> rows(const RowsAt& at) const {
    return {table<int>(at.starts), table<Index>(at.indices), numbers + at.values};
  }

  __device__ const Series& series(int i) const { return table<Series>(m.tables.series)[i]; }
  __device__ const int* free(int i) const { return table<int>(m.tables.free) + i * m.regressors; }
  __device__ bool freeMean(int i) const { return m.regressors > m.d && free(i)[m.d]; }
  __device__ Parameters parameters(int at) const { return {m, work + at}; }

  __device__ bool sameBlock(int a, int b) const {
    return table<int>(m.tables.blocks)[a] == table<int>(m.tables.blocks)[b];
  }

  // What a mean of 1 adds to an observation.
  __device__ double gain(int i) const {
    const Series& own = series(i);
    double sum = 0;
    for (int j = 0; j < own.window.length; j++) sum += numbers[own.window.weights + j];
    return own.compound ? 1 : sum;
  }

  // Room for one step's busiest arrays: shared memory, if they fit.
  __device__ double* hot(int length) const {
    return length <= sharedLength ? sharedMemory + kFitThreads : work + m.work.hot;
  }

  __device__ int state() const { return m.k * m.p; }
  __device__ int window() const { return m.k * (m.p + 1); }
  __device__ int chunks() const { return (m.regressors + kChunk - 1) / kChunk; }

  // The length of a packed matrix over the regressors and the series.
  __device__ int blockLength() const { return packed(m.regressors + 1, 0); }

  // By period: a group's linear term on the way in, and the mean of its regressors on the way out.
  __device__ double* regressors(int group) const {
    return work + m.work.regressors + group * m.periods * chunks() * kChunk;
  }

  // The number of a variable.
  __device__ int index(Variable v) const {
    if (v.owner < m.k) return v.period * m.k + v.owner;
    const Series& own = series(v.owner - m.k);
    return own.firstVariable + v.period - own.first;
  }
};

#endif
