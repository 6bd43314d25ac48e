// A replication's panel and its start, by the rules of the Java class PanelDraws.
#ifndef COMOVE_FIT_DRAW_CUH
#define COMOVE_FIT_DRAW_CUH

#include "fit_model.cuh"
#include "philox.cuh"

// A drawn factor or a response that is not below this in size fails its replication.
constexpr double kOverflow = 1e100;

// The ordinals of the Java enum.
enum Scheme { kGaussian, kWild, kBlocks };

// As the Java record. The clusters are among the tables, and the residuals among the numbers.
struct Errors {
  int scheme, length, stride, clusters, residuals;
};

// Fills `bySeries`, for the while, with each series' AR(1) process, the series side by side.
__device__ inline void drawProcesses(const Fit& fit, Parameters truth, const Philox& philox) {
  const Model& m = fit.m;
  forEach(m.series, [&](int i) {
    const double ar = truth.ar()[i], deviation = sqrt(truth.variance()[i]);
    const int first = m.lead - (fit.series(i).window.length - 1);
    double error = 0;
    for (int t = first; t < m.periods; t++) {
      const double noise = deviation * philox.errorNormal(i, t - first);
      error = t == first ? noise / sqrt(1 - ar * ar) : ar * error + noise;
      fit.work[m.work.bySeries + t * m.series + i] = error;
    }
  });
}

// The error of an observation in period t of the sample.
__device__ inline double drawError(const Fit& fit, const Errors& errors, const Philox& philox,
                                   int i, int t) {
  const Model& m = fit.m;
  const Series& own = fit.series(i);
  if (own.factor >= 0) return 0;
  if (errors.scheme == kGaussian) {
    const double* process = fit.work + m.work.bySeries + (m.lead + t) * m.series + i;
    return own.compound
               ? *process
               : dot(own.window.length, fit.numbers + own.window.weights, 1, process, -m.series);
  }
  const int periods = m.periods - m.lead, length = errors.length;
  const int cluster = fit.table<int>(errors.clusters)[i];
  const double* residuals = fit.numbers + errors.residuals + i * periods;
  if (errors.scheme == kWild) {
    const int shift = philox.errorIndex(cluster, 0, length);
    return (1 - 2 * philox.errorIndex(cluster, 1 + (t + shift) / length, 2)) * residuals[t];
  }
  const int starts = (periods - length) / errors.stride + 1;
  return residuals[errors.stride * philox.errorIndex(cluster, t / length, starts) + t % length];
}

// μ + Σ w λ'F. Before the sample the factors are as in its first period.
__device__ inline double drawSignal(const Fit& fit, Parameters truth, const double* path, int i,
                                    int t) {
  const int k = fit.m.k, d = fit.m.d;
  const Window window = fit.series(i).window;
  double sum = truth.means()[i] * fit.gain(i);
  for (int j = 0; j < window.length; j++) {
    for (int a = 0; a < d; a += k) {
      sum += fit.numbers[window.weights + j] *
             dot(k, truth.loadings() + i * d + a, 1, path + max(0, t - j - a / k) * k, 1);
    }
  }
  return sum;
}

// Standardises `byPeriod` into both copies of the panel. It is false if a series is constant.
__device__ inline bool standardise(const Fit& fit) {
  const Model& m = fit.m;
  double* panel = fit.work + m.work.byPeriod;
  const int n = m.series, cells = n * m.periods;
  return holdsForAll(n, [&](int i) {
    double sum = 0, squares = 0;
    int count = 0;
    for (int at = i; at < cells; at += n) {
      count += !isnan(panel[at]);
      sum += isnan(panel[at]) ? 0 : panel[at];
    }
    const double centre = sum / count;
    for (int at = i; at < cells; at += n) {
      squares += isnan(panel[at]) ? 0 : (panel[at] - centre) * (panel[at] - centre);
    }
    const double scale = sqrt(squares / (count - 1));
    double* row = fit.work + m.work.bySeries + i * m.periods;
    for (int at = i; at < cells; at += n) *row++ = panel[at] = (panel[at] - centre) / scale;
    fit.work[m.work.centres + i] = centre;
    fit.work[m.work.scales + i] = scale;
    return scale > 0;
  });
}

// The deviation by which the series that is a factor was standardised; `otherwise` if it is latent.
__device__ inline double unitOf(const Fit& fit, int factor, double otherwise) {
  for (int i = 0; i < fit.m.series; i++) {
    if (fit.series(i).factor == factor) return fit.work[fit.m.work.scales + i];
  }
  return otherwise;
}

// Carries the original's parameters into the drawn panel's units.
__device__ inline void convertStart(const Fit& fit, Parameters theta) {
  const Model& m = fit.m;
  const int k = m.k, d = m.d, n = fit.state();
  double* unit = fit.hot(k);
  forEach(k, [&](int a) { unit[a] = unitOf(fit, a, 1); });
  forEach(k, n, [&](int i, int j) {
    theta.transition()[i * n + j] *= unit[j % k] / unit[i];
    if (j < k) theta.covariance()[i * k + j] /= unit[i] * unit[j];
  });
  forEach(m.series, [&](int i) {
    const double scale = fit.work[m.work.scales + i], centre = fit.work[m.work.centres + i];
    for (int a = 0; a < d; a++) theta.loadings()[i * d + a] *= unit[a % k] / scale;
    const double variance = fmax(kVarianceFloor, theta.variance()[i] / (scale * scale));
    theta.variance()[i] = fit.series(i).factor < 0 ? variance : 0;
    theta.means()[i] = fit.freeMean(i) ? (theta.means()[i] - centre / fit.gain(i)) / scale : 0;
  });
}

// Draws the panel of a path of the factors, with the original's missing pattern, and sets the
// candidate. It is false if the path overflows or a series is constant.
__device__ inline bool drawPanel(const Fit& fit, const Errors& errors, const Philox& philox,
                                 const double* path) {
  const Model& m = fit.m;
  const Parameters theta = fit.parameters(m.work.candidate);
  copy(fit.numbers + m.numbers.start, m.parameters.stationary, theta.x);
  const int periods = m.periods - m.lead;
  if (!holdsForAll(periods * m.k, [&](int at) { return fabs(path[at]) < kOverflow; })) return false;
  if (errors.scheme == kGaussian) drawProcesses(fit, theta, philox);
  forEach(m.periods, m.series, [&](int period, int i) {
    const int t = period - m.lead;
    const bool missing = t < 0 || isnan(fit.numbers[m.numbers.values + i * periods + t]);
    fit.work[m.work.byPeriod + period * m.series + i] =
        missing ? notANumber()
                : drawError(fit, errors, philox, i, t) + drawSignal(fit, theta, path, i, t);
  });
  if (!standardise(fit)) return false;
  convertStart(fit, theta);
  return true;
}

// The same for a panel that is given.
__device__ inline void loadPanel(const Fit& fit) {
  const Model& m = fit.m;
  copy(fit.numbers + m.numbers.start, m.parameters.stationary, fit.work + m.work.candidate);
  const double* values = fit.numbers + m.numbers.values;
  forEach(m.series, m.periods, [&](int i, int t) {
    fit.work[m.work.bySeries + i * m.periods + t] = fit.work[m.work.byPeriod + t * m.series + i] =
        t < m.lead ? notANumber() : values[i * (m.periods - m.lead) + t - m.lead];
  });
}

#endif
