// cuBLAS by its definitions, with the argument rules of its reference manual.
#include <memory>

#include "library.h"

using namespace emulator;

namespace {

constexpr Codes kCodes{7, 13};

void update(double& target, double value, double beta) {
  target = beta == 0 ? value : value + beta * target;
}

// A compact copy of the rows of op(A), so that products run along memory.
class Rows {
 public:
  Rows(const Operand& a, bool transposed)
      : count_(transposed ? a.columns : a.rows),
        length_(transposed ? a.rows : a.columns),
        values_(new double[static_cast<size_t>(count_ * length_)]) {
    for (long long i = 0; i < count_; i++) {
      for (long long l = 0; l < length_; l++) row(i)[l] = a.at(transposed, i, l);
    }
  }

  double dot(int i, const Rows& other, int j) const {
    const double *x = row(i), *y = other.row(j);
    double sums[4] = {};
    long long l = 0;
    for (; l + 4 <= length_; l += 4) {
      for (int lane = 0; lane < 4; lane++) sums[lane] += x[l + lane] * y[l + lane];
    }
    for (; l < length_; l++) sums[0] += x[l] * y[l];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

 private:
  double* row(long long i) const { return values_.get() + i * length_; }

  long long count_, length_;
  std::unique_ptr<double[]> values_;
};

}  // namespace

extern "C" {

int cublasCreate_v2(Handle** handle) { return createHandle("cublasCreate", handle); }

int cublasDestroy_v2(Handle* handle) { return destroyHandle("cublasDestroy", kCodes, handle); }

int cublasSetStream_v2(Handle* handle, Stream* stream) {
  return setStream("cublasSetStream", kCodes, handle, stream);
}

// JCublas asks before it passes a scalar.
int cublasGetPointerMode_v2(Handle*, int* mode) {
  *mode = 0;
  return 0;
}

int cublasDcopy_v2(Handle* handle, int n, Address x, int incx, Address y, int incy) {
  LibraryCall call("cublasDcopy", kCodes, handle);
  Operand from = call.matrix("x", x, 1, n, incx);
  Operand to = call.matrix("y", y, 1, n, incy);
  call.require(!to.overlaps(from), "y overlaps x");
  if (call.status) return call.status;
  for (int i = 0; i < n; i++) to(0, i) = from(0, i);
  return call.finish(0);
}

int cublasDgeam(Handle* handle, int transa, int transb, int m, int n, const double* alphaPointer,
                Address A, int lda, const double* betaPointer, Address B, int ldb, Address C,
                int ldc) {
  LibraryCall call("cublasDgeam", kCodes, handle);
  bool ta = call.transposed(transa), tb = call.transposed(transb);
  double alpha = call.scalar(alphaPointer), beta = call.scalar(betaPointer);
  Operand a = call.matrix("A", A, ta ? n : m, ta ? m : n, lda);
  Operand b = call.matrix("B", B, tb ? n : m, tb ? m : n, ldb);
  Operand c = call.matrix("C", C, m, n, ldc);
  call.require(A == C ? !ta && lda == ldc : !c.overlaps(a), "C overlaps A, and not in place");
  call.require(B == C ? !tb && ldb == ldc : !c.overlaps(b), "C overlaps B, and not in place");
  if (call.status) return call.status;
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < m; i++) {
      c(i, j) = (alpha == 0 ? 0 : alpha * a.at(ta, i, j)) + (beta == 0 ? 0 : beta * b.at(tb, i, j));
    }
  }
  return call.finish(2LL * m * n);
}

int cublasDgemm_v2(Handle* handle, int transa, int transb, int m, int n, int k,
                   const double* alphaPointer, Address A, int lda, Address B, int ldb,
                   const double* betaPointer, Address C, int ldc) {
  LibraryCall call("cublasDgemm", kCodes, handle);
  bool ta = call.transposed(transa), tb = call.transposed(transb);
  double alpha = call.scalar(alphaPointer), beta = call.scalar(betaPointer);
  Operand a = call.matrix("A", A, ta ? k : m, ta ? m : k, lda);
  Operand b = call.matrix("B", B, tb ? n : k, tb ? k : n, ldb);
  Operand c = call.matrix("C", C, m, n, ldc);
  call.require(!c.overlaps(a) && !c.overlaps(b), "C overlaps an input");
  if (call.status) return call.status;
  if (idle()) return call.finish(2LL * m * n * k);
  if (call.corrupts()) alpha *= 1 + 1e-6;
  Rows left(a, ta), right(b, !tb);
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < m; i++) update(c(i, j), alpha * left.dot(i, right, j), beta);
  }
  return call.finishProduct(2LL * m * n * k);
}

int cublasDsyrk_v2(Handle* handle, int uplo, int trans, int n, int k, const double* alphaPointer,
                   Address A, int lda, const double* betaPointer, Address C, int ldc) {
  LibraryCall call("cublasDsyrk", kCodes, handle);
  bool upper = call.upper(uplo), ta = call.transposed(trans);
  double alpha = call.scalar(alphaPointer), beta = call.scalar(betaPointer);
  Operand a = call.matrix("A", A, ta ? k : n, ta ? n : k, lda);
  Operand c = call.matrix("C", C, n, n, ldc);
  call.require(!c.overlaps(a), "C overlaps A");
  if (call.status) return call.status;
  Rows rows(a, ta);
  for (int j = 0; j < n; j++) {
    for (int i = upper ? 0 : j; i < (upper ? j + 1 : n); i++) {
      update(c(i, j), alpha * rows.dot(i, rows, j), beta);
    }
  }
  return call.finishProduct(1LL * n * (n + 1) * k);
}

int cublasDtrsm_v2(Handle* handle, int side, int uplo, int trans, int diag, int m, int n,
                   const double* alphaPointer, Address A, int lda, Address B, int ldb) {
  LibraryCall call("cublasDtrsm", kCodes, handle);
  call.require(side == 0 || side == 1, "the side is neither left nor right");
  call.require(diag == 0 || diag == 1, "the diagonal is neither unit nor non-unit");
  bool right = side == 1, upper = call.upper(uplo), ta = call.transposed(trans);
  double alpha = call.scalar(alphaPointer);
  int order = right ? n : m, systems = right ? m : n;
  Operand a = call.matrix("A", A, order, order, lda);
  Operand b = call.matrix("B", B, m, n, ldb);
  call.require(!b.overlaps(a), "B overlaps A");
  if (call.status) return call.status;
  // X op(A) = B is op(A)' X' = B'.
  bool flipped = ta != right, backwards = upper != flipped;
  for (int s = 0; s < systems; s++) {
    auto x = [&](int i) -> double& { return right ? b(s, i) : b(i, s); };
    for (int step = 0; step < order; step++) {
      int i = backwards ? order - 1 - step : step;
      double sum = alpha * x(i);
      for (int l = backwards ? i + 1 : 0; l < (backwards ? order : i); l++) {
        sum -= a.at(flipped, i, l) * x(l);
      }
      x(i) = diag == 1 ? sum : sum / a(i, i);
    }
  }
  return call.finish(1LL * order * order * systems);
}
}
