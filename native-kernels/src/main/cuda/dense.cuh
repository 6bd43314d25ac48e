// Small dense algebra in the hands of one block. Every thread calls each function, and may read
// what it wrote as soon as it returns, unless the function says that it is one thread's work.
#ifndef COMOVE_DENSE_CUH
#define COMOVE_DENSE_CUH

#include "var.cuh"

// Deals the indices below `count` to the threads.
template <class Body>
__device__ __forceinline__ void forEach(int count, Body body) {
#pragma unroll 1
  for (int at = threadIdx.x; at < count; at += blockDim.x) body(at);
  __syncthreads();
}

// The same for pairs. Neighbouring threads get neighbouring columns.
template <class Body>
__device__ __forceinline__ void forEach(int rows, int columns, Body body) {
  forEach(rows * columns, [&](int at) { body(at / columns, at % columns); });
}

// This thread's share of a sum over the indices below `count`, without a barrier.
template <class Term>
__device__ __forceinline__ double shareOfSum(int count, Term term) {
  double sum = 0;
#pragma unroll 1
  for (int at = threadIdx.x; at < count; at += blockDim.x) sum += term(at);
  return sum;
}

// Shared memory starts with a double for each thread, which these two use.
__device__ __forceinline__ double total(double share) {
  return blockReduce<Sum>(share, sharedMemory);
}

template <class Test>
__device__ __forceinline__ bool holdsForAll(int count, Test test) {
  return total(shareOfSum(count, [&](int at) { return !test(at); })) == 0;
}

__device__ inline void copy(const double* from, int count, double* to) {
  forEach(count, [&](int at) { to[at] = from[at]; });
}

// One thread's work. Most are short, and unrolling would cost the callers registers.
__device__ inline double dot(int count, const double* x, int xStep, const double* y, int yStep) {
  double sum = 0;
#pragma unroll 1
  for (int c = 0; c < count; c++) sum += x[c * xStep] * y[c * yStep];
  return sum;
}

// Entry (i, j) is at values[i × down + j × across].
struct Operand {
  const double* values;
  int down, across;
};

__device__ inline Operand plain(const double* values, int stride) { return {values, stride, 1}; }
__device__ inline Operand transposed(const double* values, int stride) {
  return {values, 1, stride};
}

// Calls store(i, j, value) for each entry of a product. A thread keeps 2 x 4 entries in registers,
// and so loads six values for eight products.
template <class Store>
__device__ void multiply(int rows, int columns, int depth, Operand a, Operand b, Store store) {
  const int down = (rows + 1) / 2, across = (columns + 3) / 4;
  forEach(down, across, [&](int i, int j) {
    double sums[2][4] = {};
    const int second = min(i + down, rows - 1);
#pragma unroll 2
    for (int c = 0; c < depth; c++) {
      const double upper = a.values[i * a.down + c * a.across];
      const double lower = a.values[second * a.down + c * a.across];
#pragma unroll
      for (int q = 0; q < 4; q++) {
        const double right = b.values[c * b.down + min(j + q * across, columns - 1) * b.across];
        sums[0][q] += upper * right;
        sums[1][q] += lower * right;
      }
    }
#pragma unroll
    for (int q = 0; q < 8; q++) {
      const int row = i + q / 4 * down, column = j + q % 4 * across;
      if (row < rows && column < columns) store(row, column, sums[q / 4][q % 4]);
    }
  });
}

// The packed Cholesky factor of a row-major n x n matrix. It returns the logarithm of the
// determinant, which is not finite unless the matrix is positive definite.
__device__ inline double cholesky(const double* matrix, int n, double* l) {
  factorise([&](int i, int j) { return matrix[i * n + j]; }, n, n, 0, l);
  return 2 * total(shareOfSum(n, [&](int i) { return log(l[packed(i, i)]); }));
}

// One thread's work: x becomes L⁻¹ x, or (L L')⁻¹ x, for a packed L.
__device__ inline void forward(const double* l, int n, double* x, int step) {
  for (int i = 0; i < n; i++) {
    x[i * step] = (x[i * step] - dot(i, l + packed(i, 0), 1, x, step)) / l[packed(i, i)];
  }
}

__device__ inline void solve(const double* l, int n, double* x, int step) {
  forward(l, n, x, step);
  for (int i = n - 1; i >= 0; i--) {
    double rest = x[i * step];
    for (int c = i + 1; c < n; c++) rest -= l[packed(c, i)] * x[c * step];
    x[i * step] = rest / l[packed(i, i)];
  }
}

__device__ inline void setIdentity(int n, double* matrix) {
  forEach(n, n, [&](int i, int j) { matrix[i * n + j] = i == j; });
}

// (L L')⁻¹ = W'W for W = L⁻¹, which `spare` takes.
__device__ inline void invertFactor(const double* l, int n, double* spare, double* inverse) {
  setIdentity(n, spare);
  forEach(n, [&](int j) { forward(l, n, spare + j, n); });
  multiply(n, n, n, transposed(spare, n), plain(spare, n),
           [&](int i, int j, double value) { inverse[i * n + j] = value; });
}

// Solves X = C X C' + W by doubling, as the Java class Lyapunov does. `three` holds W, then C, then
// room for a third n x n matrix; X replaces W. It is false unless C is stable.
__device__ inline bool lyapunov(int n, double* three) {
  constexpr int kMostDoublings = 28;
  double* x = three;
  double* power = x + n * n;
  double* product = power + n * n;
#pragma unroll 1
  for (int doubling = 0; doubling <= kMostDoublings; doubling++) {
    const double norm = total(shareOfSum(n * n, [&](int at) { return power[at] * power[at]; }));
    if (norm < 1e-17) {
      forEach(n, n, [&](int i, int j) {
        if (j < i) x[i * n + j] = x[j * n + i] = (x[i * n + j] + x[j * n + i]) / 2;
      });
      return true;
    }
    if (!(norm < 1e100)) break;
    // X += P X P',  P = P P
    const auto keep = [&](int i, int j, double value) { product[i * n + j] = value; };
    multiply(n, n, n, plain(power, n), plain(x, n), keep);
    multiply(n, n, n, plain(product, n), transposed(power, n),
             [&](int i, int j, double value) { x[i * n + j] += value; });
    multiply(n, n, n, plain(power, n), plain(power, n), keep);
    double* spare = power;
    power = product;
    product = spare;
  }
  return false;
}

// The inverse of any n x n matrix, by Gauss and Jordan's elimination with row exchanges, on the
// n x 2n `spare`. It is not finite if the matrix is singular.
__device__ inline void invertAny(Operand matrix, int n, double* spare, double* inverse) {
  const int wide = 2 * n;
  forEach(n, wide, [&](int i, int j) {
    spare[i * wide + j] = j < n ? matrix.values[i * matrix.down + j * matrix.across] : j - n == i;
  });
  for (int c = 0; c < n; c++) {
    int best = c;
    for (int i = c + 1; i < n; i++) {
      if (fabs(spare[i * wide + c]) > fabs(spare[best * wide + c])) best = i;
    }
    // Column c is read as it stood before the exchange, and never again.
    forEach(wide - c - 1, [&](int later) {
      double* column = spare + c + 1 + later;
      const double scaled = column[best * wide] / spare[best * wide + c];
      column[best * wide] = column[c * wide];
      for (int i = 0; i < n; i++)
        column[i * wide] -= scaled * spare[(i == best ? c : i) * wide + c];
      column[c * wide] = scaled;
    });
  }
  forEach(n, n, [&](int i, int j) { inverse[i * n + j] = spare[i * wide + n + j]; });
}

// One thread's work: rotates two vectors in their plane.
__device__ inline void rotate(int n, double* x, double* y, int step, double cosine, double sine) {
  for (int at = 0; at < n * step; at += step) {
    const double first = x[at], second = y[at];
    x[at] = cosine * first - sine * second;
    y[at] = sine * first + cosine * second;
  }
}

// Jacobi's method. The symmetric n x n `a` is left with its eigenvalues on the diagonal, the
// largest first, and `vectors` gets the eigenvectors as rows.
__device__ inline void eigen(int n, double* a, double* vectors) {
  constexpr int kMostSweeps = 30;
  setIdentity(n, vectors);
  forEach(1, [&](int) {
    for (int sweep = 0, turns = 1; turns > 0 && sweep < kMostSweeps; sweep++) {
      turns = 0;
      for (int at = 0; at < n * n; at++) {
        const int i = at / n, j = at % n;
        const double early = a[i * n + i], late = a[j * n + j], off = a[at];
        if (j <= i || (!(off * off > 1e-32 * fabs(early * late)) && !(late > early))) continue;
        // Of the two rotations that clear the entry, the one that puts the larger value first.
        const double half = (early - late) / 2, larger = fabs(half) + sqrt(half * half + off * off);
        const double x = half < 0 ? off : larger, y = half < 0 ? larger : off;
        const double length = sqrt(x * x + y * y);
        rotate(n, a + i * n, a + j * n, 1, x / length, -y / length);
        rotate(n, a + i, a + j, n, x / length, -y / length);
        rotate(n, vectors + i * n, vectors + j * n, 1, x / length, -y / length);
        a[i * n + j] = a[j * n + i] = 0;
        turns++;
      }
    }
  });
}

#endif
