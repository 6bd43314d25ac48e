// A VAR in the hands of one block: recursion, least squares and stability. Every thread of the
// block calls each function, and may read what it wrote as soon as it returns.
//
// Coefficients are k rows of [A1 ... Ap c]. The columns of a regression are those of
// z[t] = (1, y[t-p], ..., y[t-1], y[t]), without the 1 if there is no intercept, so that successive
// z overlap in the path. Symmetric and triangular matrices are packed by rows.
#ifndef COMOVE_VAR_CUH
#define COMOVE_VAR_CUH

#include "common.cuh"

struct Var {
  int k, p, constant;

  __device__ int state() const { return k * p; }
  __device__ int width() const { return k * p + constant; }
  __device__ int columns() const { return k * p + constant + k; }
};

// Adds A1 y[t-1] + ... + Ap y[t-p] to each y[t] from period `first` on. As soon as a period is
// final, kp threads pass it on to the next p, so a step costs k products and one barrier.
__device__ inline void recur(Var var, const double* a, double* y, int first, int periods) {
  const int k = var.k;
  for (int t = 0; t + 1 < periods; t++) {
    for (int at = threadIdx.x; at < var.state(); at += blockDim.x) {
      const int lag = at / k, i = at - lag * k, later = t + 1 + lag;
      if (later < first || later >= periods) continue;
      const double* row = a + i * var.width() + lag * k;
      double sum = y[later * k + i];
      for (int j = 0; j < k; j++) sum += row[j] * y[t * k + j];
      y[later * k + i] = sum;
    }
    __syncthreads();
  }
}

// Σ z z', in O(T k² p). Only the products with y[t] are summed over time; moving both columns one
// lag back gains a term at the start of the sample and loses one at its end.
__device__ inline void crossProducts(Var var, const double* y, int steps, double* gram) {
  const int k = var.k, last = steps * k;
  for (int at = threadIdx.x; at < k * var.columns(); at += blockDim.x) {
    int a = var.state() + at / var.columns(), b = at % var.columns() - var.constant;
    if (b > a) continue;
    const bool ones = b < 0;
    double sum = 0;
    for (int s = 0; s < last; s += k) sum += y[s + a] * (ones ? 1 : y[s + b]);
    while (true) {
      gram[packed(a + var.constant, ones ? 0 : b + var.constant)] = sum;
      a -= k;
      b -= k;
      if ((ones ? a : b) < 0) break;
      sum += ones ? y[a] - y[last + a] : y[a] * y[b] - y[last + a] * y[last + b];
    }
  }
  if (var.constant && threadIdx.x == 0) gram[0] = steps;
  __syncthreads();
}

// The first `pivots` columns of the Cholesky factor of the matrix with entry(i, j), for i >= j.
// They are NaN from the first pivot that is not above the share `singular` of its diagonal entry.
template <class Entry>
__device__ void factorise(Entry entry, int rows, int pivots, double singular, double* l) {
  for (int j = 0; j < pivots; j++) {
    // Each thread works out the pivot for itself, which saves a barrier.
    for (int i = j + threadIdx.x; i < rows; i += blockDim.x) {
      const double diagonal = entry(j, j);
      double pivot = diagonal, rest = entry(i, j);
      for (int c = 0; c < j; c++) {
        const double above = l[packed(j, c)];
        pivot -= above * above;
        rest -= l[packed(i, c)] * above;
      }
      const double root = pivot > singular * fabs(diagonal) ? sqrt(pivot) : notANumber();
      l[packed(i, j)] = i == j ? root : rest / root;
    }
    __syncthreads();
  }
}

// The same for the listed rows and columns of a packed matrix.
__device__ inline void factorise(const double* matrix, const int* listed, int rows, int pivots,
                                 double singular, double* l) {
  factorise([&](int i, int j) { return symmetric(matrix, listed[i], listed[j]); }, rows, pivots,
            singular, l);
}

// Least squares for the equations that share some regressors. The group lists the number of
// regressors and of equations, then the columns of each. `slopes` is [equation][column].
__device__ inline void regress(Var var, const double* gram, const int* group, double singular,
                               double* l, double* slopes) {
  const int regressors = group[0], equations = group[1];
  const int* listed = group + 2;
  factorise(gram, listed, regressors + equations, regressors, singular, l);
  // L' b = the factor's row for the equation's own variable
  for (int j = regressors - 1; j >= 0; j--) {
    for (int at = threadIdx.x; at < equations * (j + 1); at += blockDim.x) {
      const int row = regressors + at / (j + 1), c = at % (j + 1);
      const double slope = l[packed(row, j)] / l[packed(j, j)];
      if (c == j) {
        slopes[(listed[row] - var.width()) * var.width() + listed[j]] = slope;
      } else {
        l[packed(row, c)] -= slope * l[packed(j, c)];
      }
    }
    __syncthreads();
  }
}

// From a series' products with every column, its product with an equation's residual.
__device__ inline double withResidual(Var var, const double* slopes, int equation,
                                      const double* withColumns) {
  double sum = withColumns[var.width() + equation];
  for (int c = 0; c < var.width(); c++) sum -= slopes[equation * var.width() + c] * withColumns[c];
  return sum;
}

// Whether every root lies inside the unit circle. A power P of the companion matrix C with a norm
// below 1 proves it, and one with a trace above its order disproves it.
//
// Each block row of P is the one below it times C, so only the last is kept. As the others pass,
// they give P's norm and trace, and the last block row of P². `rows` has room for min(4, p + 1).
__device__ inline bool isStable(Var var, const double* a, int squarings, double* rows,
                                double* scratch) {
  const int k = var.k, n = var.state(), block = k * n;
  for (int at = threadIdx.x; at < block; at += blockDim.x) {
    const int i = n - k + at / n, j = at % n;
    rows[at] = i < k ? a[i * var.width() + j] : j == i - k;
  }
  __syncthreads();
  for (int squaring = 0; squaring <= squarings; squaring++) {
    const double* last = rows + squaring % 2 * block;
    double* square = rows + (1 - squaring % 2) * block;
    const double* row = last;
    double trace = 0, squares = 0;
    for (int up = 0; up < var.p; up++) {
      const int top = n - k - up * k;
      double* above = rows + (2 + up % 2) * block;
      for (int at = threadIdx.x; at < block; at += blockDim.x) {
        const int j = at % n;
        double sum = up > 0 ? square[at] : 0, next = j + k < n ? row[at + k] : 0;
        for (int c = 0; c < k; c++) {
          sum += last[at - j + top + c] * row[c * n + j];
          next += row[at - j + c] * a[c * var.width() + j];
        }
        square[at] = sum;
        if (top > 0) above[at] = next;
        squares += row[at] * row[at];
      }
      for (int i = 0; i < k; i++) trace += row[i * n + top + i];
      __syncthreads();
      row = above;
    }
    if (squaring == 0) continue;
    squares = blockReduce<Sum>(squares, scratch);
    if (!(fabs(trace) <= n)) return false;
    if (squares < 0.5) return true;
  }
  return false;
}

#endif
