// The M-step of one series in the hands of one thread: a GLS regression on the factors, in turn
// with the search for its error's α and σ². It takes the very steps of the Java classes
// MeasurementStep and ErrorFit, and has no barrier.
//
// Arrays are strided, so that the threads of a warp can keep their series' numbers side by side.
#ifndef COMOVE_SERIES_STEP_CUH
#define COMOVE_SERIES_STEP_CUH

#include "common.cuh"

constexpr double kVarianceFloor = 1e-4;
constexpr double kMostAr = 0.9999;

// As in the Java class Gaps: α to the power of the gap, and the noise's variance in units of σ². A
// gap of 0 stands for a value with no predecessor.
__device__ inline double gapDecay(double ar, int gap) {
  double result = gap > 0;
  for (double square = ar; gap > 0; gap >>= 1, square *= square) {
    if (gap & 1) result *= square;
  }
  return result;
}

__device__ inline double gapSpread(double ar, int gap) {
  if (gap == 1) return 1;
  const double decay = gapDecay(ar, gap);
  return (1 - decay) * (1 + decay) / ((1 - ar) * (1 + ar));
}

// α is searched and extrapolated as an angle, atanh α.
__device__ inline double angleOf(double ar) { return log((1 + ar) / (1 - ar)) / 2; }
__device__ inline double unboundedAr(double angle) { return 1 - 2 / (exp(2 * angle) + 1); }
__device__ inline double arOf(double angle) {
  return fmax(-kMostAr, fmin(kMostAr, unboundedAr(angle)));
}

// The links of a series that span one gap. A series' first class is that of its dense links.
struct GapCount {
  int gap, count;
};

enum Kind { kNow, kAcross, kBefore };

// As the Java class: for each class and kind, the packed sums of products of (regressors, series).
// Entry e of a kind is at sums[class × classStride + (kind × length() + e) × entryStride].
struct SeriesMoments {
  const GapCount* classes;
  int classCount;
  int kinds;  // 3 with AR(1) errors, and otherwise 1
  int regressors;
  const double* sums;
  int classStride, entryStride;

  __device__ int length() const { return packed(regressors + 1, 0); }

  __device__ double at(int c, int kind, int entry) const {
    return sums[c * classStride + static_cast<Offset>(kind * length() + entry) * entryStride];
  }
};

class SeriesStep {
 public:
  // `work` has room for moments.length() + kinds × classCount numbers, `stride` apart.
  __device__ SeriesStep(const SeriesMoments& moments, double* work, int stride)
      : moments_(moments), work_(work), stride_(stride) {
    for (int c = 0; c < moments_.classCount; c++) links_ += moments_.classes[c].count;
  }

  // Improves α, sets σ², and leaves the slopes. `free` has a flag for each regressor; the others
  // get a slope of zero. It is false if the free ones are collinear.
  __device__ bool maximise(const int* free, double& ar, double& variance) const {
    const bool autoregressive = moments_.kinds > 1;
#pragma unroll 1
    for (int round = 0; round < (autoregressive ? kRounds : 1); round++) {
      if (!regress(free, ar)) return false;
      sumSquares();
      if (autoregressive) ar = bestAr(ar);
    }
    variance = fmax(kVarianceFloor, weightedSquares(ar) / links_);
    return true;
  }

  __device__ double& slope(int a) const { return normal(moments_.regressors, a); }

 private:
  static constexpr int kRounds = 2, kGrid = 20, kNewtonSteps = 12;
  static constexpr double kSpacing = 1e-3;

  // The packed normal equations, with their right side as a last row.
  __device__ double& normal(int a, int b) const {
    return work_[static_cast<Offset>(packed(a, b)) * stride_];
  }

  // The expected sum of products of the regression's errors.
  __device__ double& squares(int c, int kind) const {
    return work_[static_cast<Offset>(moments_.length() + c * moments_.kinds + kind) * stride_];
  }

  // Σ (NOW − ρ ACROSS + ρ² BEFORE) / spread. A regressor that is not free gets the identity's row.
  __device__ void weigh(const int* free, double ar) const {
    const int n = moments_.regressors;
    for (int c = 0; c < moments_.classCount; c++) {
      const int gap = moments_.classes[c].gap;
      const double weight = 1 / gapSpread(ar, gap), rho = gapDecay(ar, gap);
      for (int a = 0; a <= n; a++) {
        for (int b = 0; b <= a && b < n; b++) {
          const int e = packed(a, b);
          double sum = moments_.at(c, kNow, e);
          if (gap > 0) sum += rho * (rho * moments_.at(c, kBefore, e) - moments_.at(c, kAcross, e));
          const bool estimated = free[b] && (a == n || free[a]);
          normal(a, b) = estimated ? weight * sum + (c > 0 ? normal(a, b) : 0) : a == b;
        }
      }
    }
  }

  // Least squares on the quasi-differences at this α, by Cholesky's method in place.
  __device__ bool regress(const int* free, double ar) const {
    const int n = moments_.regressors;
    weigh(free, ar);
    for (int a = 0; a <= n; a++) {
      for (int b = 0; b <= a && b < n; b++) {
        double rest = normal(a, b);
        for (int c = 0; c < b; c++) rest -= normal(a, c) * normal(b, c);
        if (a == b && !isPivot(rest)) return false;
        normal(a, b) = a == b ? sqrt(rest) : rest / normal(b, b);
      }
    }
    for (int a = n - 1; a >= 0; a--) {
      double rest = slope(a);
      for (int c = a + 1; c < n; c++) rest -= normal(c, a) * slope(c);
      slope(a) = rest / normal(a, a);
    }
    return true;
  }

  // The moments' quadratic forms in (−slopes, 1).
  __device__ void sumSquares() const {
    const int n = moments_.regressors;
    for (int c = 0; c < moments_.classCount; c++) {
      for (int kind = 0; kind < moments_.kinds; kind++) {
        double sum = 0;
        for (int a = 0; a <= n; a++) {
          double row = 0;
          for (int b = 0; b < a; b++) row -= moments_.at(c, kind, packed(a, b)) * slope(b);
          const double own = a < n ? -slope(a) : 1;
          sum += own * (2 * row + moments_.at(c, kind, packed(a, a)) * own);
        }
        squares(c, kind) = sum;
      }
    }
  }

  __device__ double weightedSquares(double ar) const {
    double sum = 0;
    for (int c = 0; c < moments_.classCount; c++) {
      const int gap = moments_.classes[c].gap;
      const double rho = gapDecay(ar, gap);
      double noise = squares(c, kNow);
      if (gap > 0) noise += rho * (rho * squares(c, kBefore) - squares(c, kAcross));
      sum += noise / gapSpread(ar, gap);
    }
    return sum;
  }

  // m log σ² + W / σ² + Σ log spread, at the best σ²
  __device__ double deviance(double ar) const {
    const double sum = weightedSquares(ar), variance = fmax(kVarianceFloor, sum / links_);
    double result = links_ * log(variance) + sum / variance;
    for (int c = 0; c < moments_.classCount; c++) {
      const GapCount own = moments_.classes[c];
      if (own.gap != 1) result += own.count * log(gapSpread(ar, own.gap));
    }
    return result;
  }

  __device__ double bestAr(double current) const {
    bool allEven = true;
    int gapped = 0;
    for (int c = 0; c < moments_.classCount; c++) {
      const GapCount own = moments_.classes[c];
      allEven &= own.count == 0 || own.gap % 2 == 0;
      gapped += own.gap > 1 ? own.count : 0;
    }
    double best = current, lowest = deviance(current);
    // Without consecutive observations α = 0 is a stationary point, which Newton cannot leave.
#pragma unroll 1
    for (int point = 1 - kGrid; point < kGrid && gapped > moments_.classes[0].count; point++) {
      const double ar = static_cast<double>(point) / kGrid, value = deviance(ar);
      if (value < lowest - 1e-9 * links_) {
        lowest = value;
        best = ar;
      }
    }
    best = arOf(polish(angleOf(best), lowest));
    // If all gaps are even, the likelihood cannot tell the sign.
    return allEven ? fabs(best) : best;
  }

  // Newton's method on central differences, with halving, from an angle and its deviance.
  __device__ double polish(double x, double value) const {
    const double most = angleOf(kMostAr);
#pragma unroll 1
    for (int iteration = 0; iteration < kNewtonSteps; iteration++) {
      const double above = deviance(unboundedAr(x + kSpacing));
      const double below = deviance(unboundedAr(x - kSpacing));
      const double gradient = (above - below) / (2 * kSpacing);
      const double curvature = (above - 2 * value + below) / (kSpacing * kSpacing);
      double step = -gradient / fmax(curvature, fabs(gradient) + 1e-6);
      step = fmax(-most, fmin(most, x + step)) - x;
      // Inside the differences' span the parabola is more exact than a comparison of values.
      if (fabs(step) < kSpacing) return x + step;
      double next;
      while (!((next = deviance(arOf(x + step))) < value)) {
        step /= 2;
        if (!(fabs(step) >= kSpacing / 2)) return x;
      }
      x += step;
      value = next;
    }
    return x;
  }

  SeriesMoments moments_;
  double* work_;
  int stride_;
  int links_ = 0;
};

#endif
