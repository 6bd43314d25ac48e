// A bootstrap replication from the draws to the responses, in the hands of one block. The rules are
// those of Bootstrap, Resampler and Shock; BootstrapLaunch packs the arguments.
#ifndef COMOVE_REPLICATION_CUH
#define COMOVE_REPLICATION_CUH

#include "philox.cuh"
#include "var.cuh"

// The ordinals of the Java enum.
enum Status { kOk, kExplosive, kFailed };

enum Identification { kCholesky, kInstrument, kAlone };

struct Problem {
  Var var;
  int periods, horizon, pool, blockLength, wild;
  int identification, variable, groups, squarings, shrinkSteps;

  __device__ int steps() const { return periods - var.p; }
};

// Where each array starts among the problem's numbers; −1 if it is absent.
struct Inputs {
  int coefficients, table, centres, initial, instrument, startFactor, bias, combination;
};

// Where each array starts in a block's workspace. `late` overlays `path` and all after it: once the
// VAR is estimated it holds rows of the companion's powers, and then the responses. `factor`
// overlays `path` unless an instrument needs it.
struct Layout {
  int coefficients, trial, covariance, root, impact, origin;
  int path, instrument, factor, products, late, length;
};

struct Replication {
  const Problem& problem;
  const Inputs& in;
  const Layout& at;
  const double* numbers;
  double* work;
  double singular;
  Philox philox;

  // The row of the table that a step takes.
  __device__ int row(int step) const {
    if (problem.wild) return step + problem.pool * philox.index(step, 2);
    const int length = problem.blockLength;
    return philox.index(step / length, problem.pool - length + 1) + step % length;
  }

  // Fills the path with its first p values and its innovations, then runs the recursion.
  __device__ void simulate() const {
    const Var var = problem.var;
    const int k = var.k, state = var.state();
    double* a = work + at.coefficients;
    double* y = work + at.path;
    double* deviates = work + at.trial;
    for (int i = threadIdx.x; i < k * var.width(); i += blockDim.x) {
      a[i] = numbers[in.coefficients + i];
      if (i < state && in.startFactor >= 0) deviates[i] = philox.normal(i);
    }
    __syncthreads();
    for (int i = threadIdx.x; i < state; i += blockDim.x) {
      double value = numbers[in.initial + i];
      for (int j = 0; j <= i && in.startFactor >= 0; j++) {
        value += numbers[in.startFactor + i * state + j] * deviates[j];
      }
      y[i] = value;
    }
    for (int step = threadIdx.x; step < problem.steps(); step += blockDim.x) {
      const int drawn = row(step);
      const double* centre = numbers + in.centres + step % problem.blockLength * k;
      for (int i = 0; i < k; i++) {
        const double intercept = var.constant ? a[i * var.width() + state] : 0;
        y[state + step * k + i] = numbers[in.table + drawn * k + i] - centre[i] + intercept;
      }
      if (in.instrument >= 0) work[at.instrument + step] = numbers[in.instrument + drawn];
    }
    __syncthreads();
    recur(var, a, y, var.p, problem.periods);
  }

  // Measures the path from its last initial value, so that levels lose no digits to their means.
  __device__ void shiftOrigin() const {
    const int k = problem.var.k;
    double* y = work + at.path;
    for (int i = threadIdx.x; i < k; i += blockDim.x) {
      work[at.origin + i] = y[problem.var.state() - k + i];
    }
    __syncthreads();
    for (int i = threadIdx.x; i < problem.periods * k; i += blockDim.x) {
      y[i] -= work[at.origin + i % k];
    }
    __syncthreads();
  }

  // Leaves the slopes, by column, in `trial`, and the packed innovation covariance. `gram` has room
  // for the packed products of the columns.
  __device__ void estimate(const int* groups, double divisor, double* gram) const {
    const Var var = problem.var;
    const int k = var.k, width = var.width(), columns = var.columns();
    double* slopes = work + at.trial;
    double* products = work + at.products;
    for (int i = threadIdx.x; i < k * width; i += blockDim.x) slopes[i] = 0;
    crossProducts(var, work + at.path, problem.steps(), gram);
    for (int group = 0; group < problem.groups; group++, groups += 2 + groups[0] + groups[1]) {
      regress(var, gram, groups, singular, work + at.factor, slopes);
    }
    for (int i = threadIdx.x; i < k * columns; i += blockDim.x) {
      const int equation = i / columns, column = i % columns;
      double sum = symmetric(gram, column, width + equation);
      for (int c = 0; c < width; c++) {
        sum -= symmetric(gram, column, c) * slopes[equation * width + c];
      }
      products[i] = sum;
    }
    __syncthreads();
    for (int entry = threadIdx.x; entry < k * k; entry += blockDim.x) {
      const int i = entry / k, j = entry % k;
      if (j > i) continue;
      work[at.covariance + packed(i, j)] =
          withResidual(var, slopes, i, products + j * columns) / divisor;
    }
    __syncthreads();
  }

  // Turns the slopes into rows of [A1 ... Ap c], with the intercept of the unshifted path.
  __device__ void arrange() const {
    const Var var = problem.var;
    const int k = var.k, state = var.state(), width = var.width();
    for (int entry = threadIdx.x; entry < k * width; entry += blockDim.x) {
      const int i = entry / width, j = entry % width;
      const double* slopes = work + at.trial + i * width;
      double value;
      if (j < state) {
        value = slopes[width - (j / k + 1) * k + j % k];
      } else {
        // c = the shifted path's intercept + (I − A1 − ... − Ap) origin
        value = work[at.origin + i];
        for (int c = 0; c < state; c++) value -= slopes[1 + c] * work[at.origin + c % k];
        value += slopes[0];
      }
      work[at.coefficients + entry] = value;
    }
    __syncthreads();
  }

  // Takes its mean off the instrument, and makes it zero where it is missing.
  __device__ void centreInstrument(double* scratch) const {
    const int steps = problem.steps();
    double* m = work + at.instrument;
    // Measured from one of its own values, a constant instrument is exactly zero and fails.
    double least = infinity(), sum = 0, present = 0;
    for (int s = threadIdx.x; s < steps; s += blockDim.x) least = Least::of(least, m[s]);
    least = blockReduce<Least>(least, scratch);
    for (int s = threadIdx.x; s < steps; s += blockDim.x) {
      sum += isnan(m[s]) ? 0 : m[s] - least;
      present += !isnan(m[s]);
    }
    sum = blockReduce<Sum>(sum, scratch);
    const double mean = sum / blockReduce<Sum>(present, scratch);
    for (int s = threadIdx.x; s < steps; s += blockDim.x) {
      m[s] = isnan(m[s]) ? 0 : m[s] - least - mean;
    }
    __syncthreads();
  }

  // Leaves in `impact` the residuals' products with the instrument less its mean.
  __device__ void correlate(double* scratch) const {
    const Var var = problem.var;
    const int steps = problem.steps();
    const double* m = work + at.instrument;
    centreInstrument(scratch);
    for (int c = threadIdx.x; c < var.columns(); c += blockDim.x) {
      double product = 0;
      for (int s = 0; s < steps && c >= var.constant; s++) {
        product += m[s] * work[at.path + s * var.k + c - var.constant];
      }
      work[at.products + c] = product;
    }
    __syncthreads();
    for (int i = threadIdx.x; i < var.k; i += blockDim.x) {
      work[at.impact + i] = withResidual(var, work + at.trial, i, work + at.products);
    }
    __syncthreads();
  }

  // g / sqrt(g' S⁻¹ g), for the g in `impact`, signed so that the shocked variable does not fall.
  __device__ void scaleInstrumented() const {
    const int k = problem.var.k;
    const double* root = work + at.root;
    double* impact = work + at.impact;
    double* solved = work + at.products;
    double squares = 0;
    for (int i = 0; i < k; i++) {
      double rest = impact[i];
      for (int j = 0; j < i; j++) rest -= root[packed(i, j)] * solved[j];
      solved[i] = rest / root[packed(i, i)];
      squares += solved[i] * solved[i];
    }
    const double length = impact[problem.variable] < 0 ? -sqrt(squares) : sqrt(squares);
    for (int i = 0; i < k; i++) impact[i] /= length;
  }

  // Leaves the variables' moves in `impact`. After the factorisation it is one thread's work.
  __device__ void identify(const int* ordering, double size) const {
    const int k = problem.var.k, rule = problem.identification;
    double* impact = work + at.impact;
    int position = 0;
    while (ordering[position] != problem.variable) position++;
    const int pivots = rule == kCholesky ? position + 1 : rule == kInstrument ? k : 0;
    factorise(work + at.covariance, ordering, k, pivots, singular, work + at.root);
    if (threadIdx.x == 0) {
      for (int i = 0; i < k && rule != kInstrument; i++) {
        const bool moves = rule == kCholesky && i >= position;
        impact[ordering[i]] = moves ? work[at.root + packed(i, position)] : 0;
      }
      if (rule == kInstrument) scaleInstrumented();
      if (rule == kAlone) {
        const double variance = work[at.covariance + packed(problem.variable, problem.variable)];
        impact[problem.variable] = variance > 0 ? sqrt(variance) : notANumber();
      }
      if (in.combination >= 0) {
        double move = 0;
        for (int i = 0; i < k; i++) move += numbers[in.combination + i] * impact[i];
        for (int i = 0; i < k; i++) impact[i] = impact[i] / move * size;
      }
    }
    __syncthreads();
  }

  // Tests the estimate and, if it is stable, takes off as much of any bias as leaves it so.
  __device__ Status correct(const double* bias, double* scratch) const {
    const int entries = problem.var.k * problem.var.width();
    double* a = work + at.coefficients;
    double* trial = work + at.trial;
    if (!isStable(problem.var, a, problem.squarings, work + at.late, scratch)) return kExplosive;
    for (int step = problem.shrinkSteps; bias && step > 0; step--) {
      const double share = static_cast<double>(step) / problem.shrinkSteps;
      for (int i = threadIdx.x; i < entries; i += blockDim.x) {
        trial[i] = a[i] - share * bias[i];
      }
      __syncthreads();
      if (isStable(problem.var, trial, problem.squarings, work + at.late, scratch)) {
        for (int i = threadIdx.x; i < entries; i += blockDim.x) a[i] = trial[i];
        break;
      }
    }
    return kOk;
  }

  // Leaves the responses in `late`, and returns whether they and the coefficients are all finite.
  __device__ bool respond(double* scratch) const {
    const int k = problem.var.k, length = (problem.horizon + 1) * k;
    const double* a = work + at.coefficients;
    double* responses = work + at.late;
    for (int i = threadIdx.x; i < length; i += blockDim.x) {
      responses[i] = i < k ? work[at.impact + i] : 0;
    }
    __syncthreads();
    recur(problem.var, a, responses, 1, problem.horizon + 1);
    double broken = 0;
    for (int i = threadIdx.x; i < length; i += blockDim.x) broken += !isfinite(responses[i]);
    for (int i = threadIdx.x; i < k * problem.var.width(); i += blockDim.x) {
      broken += !isfinite(a[i]);
    }
    return blockReduce<Sum>(broken, scratch) == 0;
  }
};

#endif
