// cuSOLVER's Cholesky factorisation and symmetric eigensolver. Whatever the manual leaves open is
// settled against the caller: workspaces and the unused triangle come back poisoned, a NaN pivot
// passes unreported, and eigenvectors have mixed signs.
#include "library.h"

using namespace emulator;

namespace {

constexpr Codes kCodes{3, 6};

int choleskyWorkspace(int n) { return 3 * n + 7; }

int eigenWorkspace(int n) { return n * n + 5 * n + 11; }

void swap(double& a, double& b) {
  double kept = a;
  a = b;
  b = kept;
}

// Overwrites M with M (I − 2 u u'), for a unit u that is zero before `from`.
void reflect(const Operand& m, const double* u, long long from, double* product) {
  for (long long i = 0; i < m.rows; i++) product[i] = 0;
  for (long long j = from; j < m.rows; j++) {
    for (long long i = 0; i < m.rows; i++) product[i] += m(i, j) * u[j];
  }
  for (long long j = from; j < m.rows; j++) {
    for (long long i = 0; i < m.rows; i++) m(i, j) -= 2 * product[i] * u[j];
  }
}

// Makes the full symmetric S tridiagonal by Householder reflections, accumulated in V.
void tridiagonalise(const Operand& s, const Operand& v, double* u, double* product) {
  long long n = s.rows;
  for (long long k = 0; k + 2 < n; k++) {
    double norm = 0;
    for (long long i = k + 1; i < n; i++) norm = __builtin_hypot(norm, u[i] = s(i, k));
    if (norm < 1e-150) continue;
    u[k + 1] += __builtin_copysign(norm, u[k + 1]);
    double length = __builtin_sqrt(2 * norm * __builtin_fabs(u[k + 1]));
    for (long long i = k + 1; i < n; i++) u[i] /= length;
    reflect(v, u, k + 1, product);
    reflect(s, u, k + 1, product);
    for (long long j = k; j < n; j++) {
      double dot = 0;
      for (long long i = k + 1; i < n; i++) dot += u[i] * s(i, j);
      for (long long i = k + 1; i < n; i++) s(i, j) -= 2 * dot * u[i];
    }
  }
}

// One implicit QR step with Wilkinson's shift on rows `low` to `high` of the tridiagonal matrix
// with diagonal d and subdiagonal e.
void chase(double* d, double* e, int low, int high, const Operand& v) {
  double half = (d[high - 1] - d[high]) / 2, last = e[high - 1];
  double shift =
      d[high] - last * (last / (half + __builtin_copysign(__builtin_hypot(half, last), half)));
  double x = d[low] - shift, bulge = e[low];
  for (int k = low; k < high; k++) {
    double r = __builtin_hypot(x, bulge);
    double c = r == 0 ? 1 : x / r, s = r == 0 ? 0 : bulge / r;
    if (k > low) e[k - 1] = r;
    double upper = d[k], lower = d[k + 1], across = e[k];
    d[k] = c * c * upper + 2 * c * s * across + s * s * lower;
    d[k + 1] = s * s * upper - 2 * c * s * across + c * c * lower;
    x = e[k] = c * s * (lower - upper) + (c * c - s * s) * across;
    if (k + 1 < high) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    for (long long i = 0; i < v.rows; i++) {
      double first = c * v(i, k) + s * v(i, k + 1);
      v(i, k + 1) = c * v(i, k + 1) - s * v(i, k);
      v(i, k) = first;
    }
  }
}

// Returns whether the iteration converged.
bool diagonalise(double* d, double* e, int n, const Operand& v, double negligible) {
  for (int high = n - 1, steps = 0; high > 0;) {
    int low = high;
    while (low > 0 && __builtin_fabs(e[low - 1]) > negligible) low--;
    if (low == high) {
      high--;
    } else if (steps++ < 30 * n) {
      chase(d, e, low, high, v);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace

extern "C" {

int cusolverDnCreate(Handle** handle) { return createHandle("cusolverDnCreate", handle); }

int cusolverDnDestroy(Handle* handle) { return destroyHandle("cusolverDnDestroy", kCodes, handle); }

int cusolverDnSetStream(Handle* handle, Stream* stream) {
  return setStream("cusolverDnSetStream", kCodes, handle, stream);
}

int cusolverDnDpotrf_bufferSize(Handle* handle, int uplo, int n, Address A, int lda, int* length) {
  LibraryCall call("cusolverDnDpotrf_bufferSize", kCodes, handle);
  call.upper(uplo);
  call.matrix("A", A, n, n, lda);
  *length = choleskyWorkspace(n);
  return call.status;
}

int cusolverDnDpotrf(Handle* handle, int uplo, int n, Address A, int lda, Address workspace,
                     int length, Address devInfo) {
  LibraryCall call("cusolverDnDpotrf", kCodes, handle);
  bool upper = call.upper(uplo);
  Operand a = call.matrix("A", A, n, n, lda);
  call.require(length >= choleskyWorkspace(n), "the workspace is too small");
  double* work = call.array<double>("the workspace", workspace, length);
  int* info = call.array<int>("devInfo", devInfo, 1);
  if (call.status) return call.status;
  poison(work, sizeof(double) * static_cast<size_t>(length));
  auto l = [&](int i, int j) -> double& { return upper ? a(j, i) : a(i, j); };
  *info = 0;
  for (int i = 0; i < n && *info == 0; i++) {
    for (int j = 0; j <= i; j++) {
      double sum = l(i, j);
      for (int k = 0; k < j; k++) sum -= l(i, k) * l(j, k);
      if (j < i) {
        l(i, j) = sum / l(j, j);
        poison(&l(j, i), sizeof(double));
      } else if (sum <= 0) {
        *info = i + 1;
      } else {
        l(i, i) = __builtin_sqrt(sum);
      }
    }
  }
  return call.finish(1LL * n * n * n / 3);
}

int cusolverDnDsyevd_bufferSize(Handle* handle, int jobz, int uplo, int n, Address A, int lda,
                                Address W, int* length) {
  LibraryCall call("cusolverDnDsyevd_bufferSize", kCodes, handle);
  call.require(jobz == 1, "only the mode with eigenvectors is emulated");
  call.upper(uplo);
  call.matrix("A", A, n, n, lda);
  call.array<double>("W", W, n);
  *length = eigenWorkspace(n);
  return call.status;
}

int cusolverDnDsyevd(Handle* handle, int jobz, int uplo, int n, Address A, int lda, Address W,
                     Address workspace, int length, Address devInfo) {
  LibraryCall call("cusolverDnDsyevd", kCodes, handle);
  call.require(jobz == 1, "only the mode with eigenvectors is emulated");
  bool upper = call.upper(uplo);
  Operand a = call.matrix("A", A, n, n, lda);
  double* w = call.array<double>("W", W, n);
  call.require(length >= eigenWorkspace(n), "the workspace is too small");
  Operand s{call.array<double>("the workspace", workspace, length), n, n, n};
  int* info = call.array<int>("devInfo", devInfo, 1);
  if (call.status) return call.status;
  double largest = 0;
  for (int j = 0; j < n; j++) {
    for (int i = j; i < n; i++) {
      s(i, j) = s(j, i) = a.at(upper, i, j);
      call.require(__builtin_isfinite(s(i, j)), "A is not finite, so the outcome is undefined");
      largest = __builtin_fmax(largest, __builtin_fabs(s(i, j)));
      a(i, j) = a(j, i) = i == j;
    }
  }
  if (call.status) return call.status;
  double* subdiagonal = s.values + 1LL * n * n;
  tridiagonalise(s, a, subdiagonal, w);
  for (int j = 0; j < n; j++) w[j] = s(j, j);
  for (int j = 0; j + 1 < n; j++) subdiagonal[j] = s(j + 1, j);
  *info = !diagonalise(w, subdiagonal, n, a, 1e-16 * largest) || call.corrupts();
  for (int j = 0; j < n; j++) {
    int least = j;
    for (int k = j; k < n; k++) least = w[k] < w[least] ? k : least;
    swap(w[j], w[least]);
    for (int i = 0; i < n; i++) swap(a(i, j), a(i, least));
    for (int i = 0; i < n && j % 3 == 0; i++) a(i, j) = -a(i, j);
  }
  poison(s.values, sizeof(double) * static_cast<size_t>(length));
  // The real solver does part of its work on the host.
  count("synchronisations");
  return call.finish(14LL * n * n * n / 3);
}
}
