// Bootstrap replications of a VAR, one to a block.
#include "replication.cuh"

// Block b runs replication first + b. `indices` holds the ordering and then the groups of
// equations. Shared memory has a double for each thread, followed by the workspace unless
// `workspaces` is given. The cross-products are read seldom, so they are in `grams`, which leaves
// room for more blocks. Responses are [horizon][variable][replication], in rows of `stride`; the
// estimates, which may be left out, are by replication.
extern "C" __global__ void __launch_bounds__(kThreads, 3)
    replicate(const Problem problem, const Inputs in, const Layout at, const double* numbers,
              const int* indices, unsigned long long seed, int first, double singular,
              double divisor, double size, double* workspaces, double* grams, double* responses,
              int stride, int* statuses, double* coefficients, double* covariances) {
  const Offset block = blockIdx.x;
  const int k = problem.var.k, entries = k * problem.var.width();
  double* scratch = sharedMemory;
  double* work = workspaces ? workspaces + block * at.length : sharedMemory + blockDim.x;
  const Replication replication = {
      problem, in, at, numbers, work, singular, Philox(seed, first + blockIdx.x)};

  replication.simulate();
  if (problem.var.constant) replication.shiftOrigin();
  replication.estimate(indices + k, divisor, grams + block * packed(problem.var.columns(), 0));
  replication.arrange();
  if (problem.identification == kInstrument) replication.correlate(scratch);
  replication.identify(indices, size);
  const Status status = replication.correct(in.bias >= 0 ? numbers + in.bias : nullptr, scratch);
  const bool finite = replication.respond(scratch);

  if (threadIdx.x == 0) statuses[block] = finite ? status : kFailed;
  for (int i = threadIdx.x; i < (problem.horizon + 1) * k; i += blockDim.x) {
    responses[static_cast<Offset>(i) * stride + block] = work[at.late + i];
  }
  if (!coefficients) return;
  for (int i = threadIdx.x; i < entries; i += blockDim.x) {
    coefficients[block * entries + i] = work[at.coefficients + i];
  }
  for (int i = threadIdx.x; i < k * k; i += blockDim.x) {
    covariances[block * k * k + i] = symmetric(work + at.covariance, i / k, i % k);
  }
}
