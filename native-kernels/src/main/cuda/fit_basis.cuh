// Settles the latent factors of a finished fit, f → H f, as the Java class Turn does.
#ifndef COMOVE_FIT_BASIS_CUH
#define COMOVE_FIT_BASIS_CUH

#include "fit_model.cuh"

// As the Java record. `lists` is where the tables have the anchors, and then, each after its
// length, the list of what each latent factor absorbs and the sets of peers.
struct Basis {
  int latent, anchors, peerSets, lists;
};

// The k x k matrices that the end of a replication needs: two that last, and scratch.
constexpr int kBasisMatrices = 7;

struct Turn {
  const Fit& fit;
  double* h;
  double* inverse;
  double* spare;

  __device__ explicit Turn(const Fit& of)
      : fit(of),
        h(of.hot(kBasisMatrices * of.m.k * of.m.k)),
        inverse(h + of.m.k * of.m.k),
        spare(inverse + of.m.k * of.m.k) {}

  // Takes the anchors' loadings as rows. It is false if they are too much alike.
  __device__ bool anchor(Parameters theta, const int* anchors, int latent) const {
    constexpr double kWorstCondition = 1e6;
    const int k = fit.m.k;
    forEach(latent, k,
            [&](int a, int b) { h[a * k + b] = theta.loadings()[anchors[a] * fit.m.d + b]; });
    forEach(latent, latent,
            [&](int a, int b) { spare[a * latent + b] = dot(latent, h + a, k, h + b, k); });
    eigen(latent, spare, spare + k * k);
    return holdsForAll(1, [&](int) {
      return spare[0] < kWorstCondition * kWorstCondition * spare[latent * latent - 1];
    });
  }

  // Takes out of innovation a its slopes on some others.
  __device__ void absorb(const double* q, int a, const int* others, int count) const {
    const int k = fit.m.k;
    double* slopes = spare + k * k;
    factorise([&](int i, int j) { return q[others[i] * k + others[j]]; }, count, count, 0, spare);
    forEach(1, [&](int) {
      for (int j = 0; j < count; j++) slopes[j] = q[others[j] * k + a];
      solve(spare, count, slopes, 1);
      for (int j = 0; j < count; j++) h[a * k + others[j]] -= slopes[j];
    });
  }

  // The rows P of some peers become E K⁻¹ P. `inverse` holds M⁻¹, and `along` has room for a
  // loading of each series on each peer.
  __device__ void orthogonalise(Parameters theta, int latent, const int* peers, int count,
                                double* along) const {
    const int k = fit.m.k, n = fit.m.series;
    double* rows = spare;
    double* square = rows + k * k;
    double* root = square + k * k;
    double* axes = root + k * k;
    // K K' = P V P'
    forEach(count, k, [&](int i, int b) {
      rows[i * k + b] = dot(k, h + peers[i] * k, 1, theta.stationary() + b, fit.state());
    });
    factorise([&](int i, int j) { return dot(k, rows + i * k, 1, h + peers[j] * k, 1); }, count,
              count, 0, root);
    // Λₚ K, and its eigenvectors
    forEach(count, n, [&](int j, int i) {
      double sum = 0;
      for (int c = j; c < count; c++) {
        sum += root[packed(c, j)] *
               dot(latent, theta.loadings() + i * fit.m.d, 1, inverse + peers[c], latent);
      }
      along[j * n + i] = sum;
    });
    forEach(count, count, [&](int i, int j) {
      square[i * count + j] = dot(n, along + i * n, 1, along + j * n, 1);
    });
    eigen(count, square, axes);
    forEach(count, [&](int j) {
      double most = -infinity(), least = infinity();
      for (int i = 0; i < n; i++) {
        const double loading = dot(count, axes + j * count, 1, along + i, n);
        most = fmax(most, loading);
        least = fmin(least, loading);
      }
      for (int c = 0; c < count && most < -least; c++) axes[j * count + c] *= -1;
    });
    forEach(k, [&](int b) {
      for (int i = 0; i < count; i++) rows[i * k + b] = h[peers[i] * k + b];
      forward(root, count, rows + b, k);
      for (int i = 0; i < count; i++)
        h[peers[i] * k + b] = dot(count, axes + i * count, 1, rows + b, k);
    });
  }

  // Sets H and its inverse. It is false if the anchors or the factors are collinear.
  __device__ bool find(const Basis& basis, Parameters theta) const {
    const int k = fit.m.k, latent = basis.latent;
    const int* list = fit.table<int>(basis.lists);
    setIdentity(k, h);
    if (basis.anchors > 0) {
      if (!anchor(theta, list, latent)) return false;
    } else {
      for (int a = 0; a < latent; a++, list += 1 + list[0]) {
        absorb(theta.covariance(), a, list + 1, list[0]);
      }
      invertAny(plain(h, k), latent, spare, inverse);
      for (int set = 0; set < basis.peerSets; set++, list += 1 + list[0]) {
        orthogonalise(theta, latent, list + 1, list[0], fit.parameters(fit.m.work.held).loadings());
      }
    }
    invertAny(plain(h, k), k, spare, inverse);
    return holdsForAll(k * k, [&](int at) { return isfinite(inverse[at]); });
  }

  // Entry (i, j) of [H A₁ H⁻¹ … H Aₚ H⁻¹], for rows of A that are `stride` apart.
  __device__ double similar(const double* a, int stride, int i, int j) const {
    const int k = fit.m.k;
    double sum = 0;
    for (int c = 0; c < k; c++) {
      sum += h[i * k + c] * dot(k, a + c * stride + j / k * k, 1, inverse + j % k, k);
    }
    return sum;
  }

  // Turns the parameters, with the zeros and the anchors exact, and the best path into `path`.
  __device__ void apply(const Basis& basis, Parameters from, Parameters to, double* path) const {
    const Model& m = fit.m;
    const int k = m.k, d = m.d, n = fit.state();
    to.take(from);
    forEach(k, n, [&](int i, int j) {
      const bool free = fit.table<int>(m.tables.transition)[i * n + j];
      to.transition()[i * n + j] = free ? similar(from.transition(), n, i, j) : 0;
      if (j > i) return;
      double sum = 0;
      for (int c = 0; c < k; c++)
        sum += h[i * k + c] * dot(k, from.covariance() + c * k, 1, h + j * k, 1);
      to.covariance()[i * k + j] = to.covariance()[j * k + i] = fit.sameBlock(i, j) ? sum : 0;
    });
    forEach(m.series, d, [&](int i, int a) {
      const double* own = from.loadings() + i * d + a / k * k;
      if (fit.free(i)[a]) to.loadings()[i * d + a] = dot(k, own, 1, inverse + a % k, k);
    });
    forEach(basis.anchors, k,
            [&](int a, int b) { to.loadings()[fit.table<int>(basis.lists)[a] * d + b] = a == b; });
    forEach(m.periods - m.lead, k, [&](int t, int a) {
      path[t * k + a] = dot(k, h + a * k, 1, fit.work + m.work.path + t * k, 1);
    });
  }
};

#endif
