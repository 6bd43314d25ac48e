// Many whole EM fits at once, a block to each. Read it beside the package-info of
// comove.statespace.internal.fits, which has the mathematics:
//
//   fit_model.cuh      a fit's tables and workspace
//   fit_draw.cuh       a replication's panel
//   fit_cycle.cuh      an iteration, acceleration and convergence, which call in turn
//     fit_panel.cuh      the passes over the panel
//     fit_posterior.cuh  the band's assembly and the posterior mean; band.cuh solves it
//     fit_moments.cuh    the expected products
//     fit_step.cuh       the M-step; series_step.cuh has a series' part
//   fit_basis.cuh      normalisation
//   fit_alignment.cuh  alignment and responses
//
// A fit lives in a place, which has a workspace and a flag. The host starts fits in the places that
// are free, advances all places by some iterations, reads the flags, and collects those that ended.
#include "fit_alignment.cuh"
#include "fit_cycle.cuh"

// How far apart the places' arrays are. Replications share their tables and numbers, at a distance
// of 0, and have the bootstrap's workspace from `drawn` on.
struct Places {
  int tables, numbers, work, drawn, sharedLength;

  __device__ Fit fit(Offset place, const int* allTables, const double* allNumbers,
                     double* allWork) const {
    return {*reinterpret_cast<const Model*>(allTables + place * tables),
            allNumbers + place * numbers, allWork + place * work, sharedLength};
  }
};

struct Flag {
  int ending, iterations;
};

// A place, and the number of its replication.
struct Job {
  int place, number;
};

extern "C" __global__ void __launch_bounds__(kFitThreads, kResidentFits)
    startGiven(const Places places, const int* tables, const double* numbers, double* work,
               Flag* flags, const Job* jobs) {
  const int place = jobs[blockIdx.x].place;
  const Fit fit = places.fit(place, tables, numbers, work);
  loadPanel(fit);
  const Ending ending = startCycles(fit);
  if (threadIdx.x == 0) flags[place] = {ending, 0};
}

// The arguments from `problem` to `seed` are the bootstrap's.
extern "C" __global__ void __launch_bounds__(kFitThreads, kResidentFits)
    startDrawn(const Places places, const int* tables, const double* numbers, double* work,
               Flag* flags, const Job* jobs, const Problem problem, const Inputs in,
               const Layout at, const double* inputs, unsigned long long seed,
               const Errors errors) {
  const Job job = jobs[blockIdx.x];
  const Fit fit = places.fit(job.place, tables, numbers, work);
  const Replication drawn = {
      problem, in, at, inputs, fit.work + places.drawn, 0, Philox(seed, job.number)};
  drawn.simulate();
  const bool valid = drawPanel(fit, errors, drawn.philox, drawn.work + at.path);
  const Ending ending = valid ? startCycles(fit) : kBrokenDown;
  if (threadIdx.x == 0) flags[job.place] = {ending, 0};
}

// Block b takes place b through at most so many iterations.
extern "C" __global__ void __launch_bounds__(kFitThreads, kResidentFits)
    advanceFits(const Places places, const int* tables, const double* numbers, double* work,
                Flag* flags, int iterations) {
  if (flags[blockIdx.x].ending != kRunning) return;
  const Fit fit = places.fit(blockIdx.x, tables, numbers, work);
  Ending ending = kRunning;
#pragma unroll 1
  for (; iterations > 0 && ending == kRunning; iterations--) ending = iterate(fit);
  if (threadIdx.x == 0) flags[blockIdx.x] = {ending, cycleOf(fit).iterations};
}

// Block b writes row b of the results: the log-likelihood, or NaN if the replication fails now,
// then the parameters and the responses.
extern "C" __global__ void __launch_bounds__(kFitThreads, kResidentFits)
    concludeDrawn(const Places places, const int* tables, const double* numbers, double* work,
                  const Job* jobs, const Problem problem, const Inputs in, const Layout at,
                  const double* inputs, const int* ordering, double singular, double size,
                  const Basis basis, double* results, int resultLength) {
  const Fit fit = places.fit(jobs[blockIdx.x].place, tables, numbers, work);
  const Replication drawn = {problem,  in,          at, inputs, fit.work + places.drawn,
                             singular, Philox(0, 0)};
  double* row = results + static_cast<Offset>(blockIdx.x) * resultLength;
  const bool valid = conclude(fit, basis, drawn, ordering, size, row + 1);
  if (threadIdx.x == 0) row[0] = valid ? cycleOf(fit).best : notANumber();
}
