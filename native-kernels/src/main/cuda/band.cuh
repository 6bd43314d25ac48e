// Cholesky factor, solve and selected inverse of K, a matrix with a variable band of 8 x 8 tiles.
// One block takes one system through all its periods. The layouts are those of Band and
// BandSystem: entry (i, j) of a tile is at 8 j + i, and W = L(J,J)⁻¹ replaces the diagonal tile J,
// row-major.
//
// Work goes by tile columns. The column's tiles under the diagonal form the panel, which every
// product of the step reads: it is in shared memory if it fits. A block has a multiple of kArea
// threads.
#ifndef COMOVE_BAND_CUH
#define COMOVE_BAND_CUH

#include "common.cuh"

constexpr int kTile = 8;
constexpr int kArea = kTile * kTile;

// A band's table holds the number of tile rows n, then for each the offset that its tile column 0
// would have, then n + 1 starts of the lists of rows below each tile column, then the lists.
__device__ inline int bandOrigin(const int* band, int tileRow) { return band[1 + tileRow]; }

// A tile row starts where the one before it ends.
__device__ inline int firstTile(const int* band, int tileRow) {
  if (tileRow == 0) return 0;
  return tileRow + (bandOrigin(band, tileRow - 1) - bandOrigin(band, tileRow)) / kArea;
}

__device__ inline int bandAddress(const int* band, int i, int j) {
  const unsigned row = max(i, j);
  return bandOrigin(band, row / kTile) + min(i, j) * kTile + row % kTile;
}

// One tile column.
struct Column {
  const int* origins;
  const int* rows;
  int index, height;

  __device__ Column(const int* band, int column) : origins(band + 1), index(column) {
    const int* starts = origins + band[0];
    rows = starts + band[0] + 1 + starts[column];
    height = starts[column + 1] - starts[column];
  }

  __device__ int tile(int row, int column) const { return origins[row] + column * kArea; }
  __device__ int diagonal() const { return tile(index, index); }
  __device__ int below(int m) const { return tile(rows[m], index); }
};

constexpr int kBandWorkspace = kArea + 2 * kTile;

struct Workspace {
  double* w;
  double* rest;  // kTile
  double* determinant;
  double* panel;  // kArea for each tile of the tallest column

  __device__ Workspace(double* fixed, double* tiles)
      : w(fixed), rest(w + kArea), determinant(rest + kTile), panel(tiles) {}
};

// A thread's 2 x 2 entries of a product of tiles, which take one load for each multiplication and
// addition. Sixteen threads form a group, and a group takes a tile.
struct Patch {
  static constexpr int kGroup = kArea / 4;
  const int i = threadIdx.x % 4 * 2, j = threadIdx.x / 4 % 4 * 2;
  double sums[2][2] = {};

  __device__ static int group() { return threadIdx.x / kGroup; }
  __device__ static int groups() { return blockDim.x / kGroup; }

  // Adds A B, for A(i, c) = a[i × down + c × along], and B(c, j) likewise.
  __device__ void add(const double* a, int down, int along, const double* b, int bDown,
                      int bAlong) {
#pragma unroll
    for (int c = 0; c < kTile; c++) {
      const double upper = a[i * down + c * along], lower = a[(i + 1) * down + c * along];
      const double left = b[c * bDown + j * bAlong], right = b[c * bDown + (j + 1) * bAlong];
      sums[0][0] += upper * left;
      sums[0][1] += lower * left;
      sums[1][0] += upper * right;
      sums[1][1] += lower * right;
    }
  }

  // Calls store(place in a tile, sum) for each entry.
  template <class Store>
  __device__ void put(Store store) const {
#pragma unroll
    for (int q = 0; q < 4; q++) store((j + q / 2) * kTile + i + q % 2, sums[q / 2][q % 2]);
  }
};

// Leaves W in the workspace. Returns the tile's determinant, which is not positive or not finite if
// the tile is not positive definite. This is the band's serial chain, so eight threads each factor
// the whole tile in registers, with no barrier, and solve for a column of W on the way.
__device__ inline double invertDiagonal(const double* diagonal, const Workspace& work) {
  const int column = threadIdx.x;
  if (column < kTile) {
    double l[kTile][kTile], w[kTile], determinant = 1;  // the diagonal of l holds its reciprocals
#pragma unroll
    for (int i = 0; i < kTile; i++) {
      double sum = 0;
#pragma unroll
      for (int j = 0; j <= i; j++) {
        double rest = diagonal[j * kTile + i];
#pragma unroll
        for (int c = 0; c < j; c++) rest -= l[i][c] * l[j][c];
        if (j == i) determinant *= fmax(rest, 0.0);
        l[i][j] = j == i ? rsqrt(rest) : rest * l[j][j];
        if (j < i) sum -= l[i][j] * w[j];
      }
      work.w[i * kTile + column] = w[i] = i == column ? l[i][i] : sum * l[i][i];
    }
    if (column == 0) *work.determinant = determinant;
  }
  __syncthreads();
  return *work.determinant;
}

// Finishes a column of L and of y = L⁻¹ h, and takes its share off everything to the right.
__device__ inline void eliminate(const Column& column, double* l, double* x,
                                 const Workspace& work) {
  const int thread = threadIdx.x, i = thread % kTile;
  // L(I,J) = K(I,J) W'
  for (int m = Patch::group(); m < column.height; m += Patch::groups()) {
    Patch patch;
    patch.add(l + column.below(m), 1, kTile, work.w, 1, kTile);
    patch.put([&](int at, double sum) { work.panel[m * kArea + at] = sum; });
  }
  // The last threads take the vector, since the first have tiles.
  const int fromLast = (blockDim.x - 1 - thread) / kTile;
  if (fromLast == 0) {
    double sum = 0;
    for (int c = 0; c <= i; c++) sum += work.w[i * kTile + c] * x[column.index * kTile + c];
    work.rest[i] = sum;
  }
  __syncthreads();
  if (fromLast == 0) x[column.index * kTile + i] = work.rest[i];
  if (thread < kArea) l[column.diagonal() + thread] = work.w[thread];
  for (int at = thread; at < column.height * kArea; at += blockDim.x) {
    l[column.below(at / kArea) + at % kArea] = work.panel[at];
  }
  // h(I) −= L(I,J) y(J)
  for (int m = fromLast; m < column.height; m += blockDim.x / kTile) {
    double sum = 0;
    for (int c = 0; c < kTile; c++) sum += work.panel[m * kArea + c * kTile + i] * work.rest[c];
    x[column.rows[m] * kTile + i] -= sum;
  }
  // K(I,M) −= L(I,J) L(M,J)', with the pairs n <= m dealt to the groups in turn
  for (int m = 0, n = Patch::group();; n += Patch::groups()) {
    for (; n > m; m++) n -= m + 1;
    if (m >= column.height) break;
    double* tile = l + column.tile(column.rows[m], column.rows[n]);
    Patch patch;
    patch.add(work.panel + m * kArea, 1, kTile, work.panel + n * kArea, kTile, 1);
    patch.put([&](int at, double sum) { tile[at] -= sum; });
  }
  __syncthreads();
}

// Sets the panel to G(M) = L(M,J) W, from which both the solution and the inverse follow.
__device__ inline void stage(const Column& column, const double* l, const double* x,
                             const Workspace& work) {
  const double* w = l + column.diagonal();
  for (int m = Patch::group(); m < column.height; m += Patch::groups()) {
    Patch patch;
    patch.add(l + column.below(m), 1, kTile, w, kTile, 1);
    patch.put([&](int at, double sum) { work.panel[m * kArea + at] = sum; });
  }
  const int fromLast = blockDim.x - 1 - threadIdx.x;
  if (fromLast < kArea) work.w[fromLast] = w[fromLast];
  if (fromLast < kTile) work.rest[fromLast] = x[column.index * kTile + fromLast];
  __syncthreads();
}

// x(J) = W' y(J) − Σ G(M)' x(M), by the last threads and without a barrier.
__device__ inline void substitute(const Column& column, double* x, const Workspace& work) {
  const int j = blockDim.x - 1 - threadIdx.x;
  if (j >= kTile) return;
  double sum = 0;
  for (int c = j; c < kTile; c++) sum += work.w[c * kTile + j] * work.rest[c];
  for (int m = 0; m < column.height; m++) {
    const double* later = x + column.rows[m] * kTile;
    for (int c = 0; c < kTile; c++) sum -= work.panel[m * kArea + j * kTile + c] * later[c];
  }
  x[column.index * kTile + j] = sum;
}

// Takahashi's recursion: fills a column of S = K⁻¹ from the columns to its right. It ends without a
// barrier.
__device__ inline void invert(const Column& column, double* s, const Workspace& work) {
  // S(I,J) = −Σ S(I,M) G(M), where S(I,M) is stored as S(M,I)' if M is the later
  for (int m = Patch::group(); m < column.height; m += Patch::groups()) {
    const int own = column.rows[m];
    Patch patch;
#pragma unroll 1
    for (int n = 0; n < column.height; n++) {
      const int other = column.rows[n];
      patch.add(s + column.tile(max(own, other), min(own, other)), n <= m ? 1 : kTile,
                n <= m ? kTile : 1, work.panel + n * kArea, 1, kTile);
    }
    double* tile = s + column.below(m);
    patch.put([&](int at, double sum) { tile[at] = -sum; });
  }
  __syncthreads();
  // S(J,J) = W'W − Σ S(I,J)' G(I), with the same bits on both sides of the diagonal
  if (threadIdx.x < kTile * (kTile + 1) / 2) {
    const int a = rowOfPacked(threadIdx.x), b = threadIdx.x - packed(a, 0);
    double sum = 0;
    for (int c = a; c < kTile; c++) sum += work.w[c * kTile + a] * work.w[c * kTile + b];
    for (int m = 0; m < column.height; m++) {
      const double* tile = s + column.below(m) + a * kTile;
      for (int c = 0; c < kTile; c++) sum -= tile[c] * work.panel[m * kArea + b * kTile + c];
    }
    double* diagonal = s + column.diagonal();
    diagonal[a * kTile + b] = diagonal[b * kTile + a] = sum;
  }
}

// Overwrites K with L and h with the solution, and fills `inverse` unless it is null. The last
// thread adds log|K| to its `logDeterminant`. It is false if K is not positive definite.
__device__ inline bool solveBand(const int* band, double* l, double* x, double* inverse,
                                 const Workspace& work, double& logDeterminant) {
  const int tiles = band[0];
#pragma unroll 1
  for (int index = 0; index < tiles; index++) {
    const Column column(band, index);
    const double determinant = invertDiagonal(l + column.diagonal(), work);
    if (!isPivot(determinant)) return false;
    eliminate(column, l, x, work);
    // It is idle while the first threads factor the next tile.
    if (threadIdx.x == blockDim.x - 1) logDeterminant += log(determinant);
  }
#pragma unroll 1
  for (int index = tiles - 1; index >= 0; index--) {
    const Column column(band, index);
    stage(column, l, x, work);
    substitute(column, x, work);
    if (inverse) invert(column, inverse, work);
    __syncthreads();
  }
  return true;
}

#endif
