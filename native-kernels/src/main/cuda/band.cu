// Solves a batch of band systems, one to a block.
#include "band.cuh"

// Where a system starts in each array of the batch.
struct Place {
  Offset matrix, vector, band, panel;
};

// Shared memory has kBandWorkspace doubles, followed by the panel unless `panels` is given. Without
// `inverses` the selected inverse is left out.
extern "C" __global__ void __launch_bounds__(kThreads)
    solveBands(const Place* places, const int* bands, double* matrices, double* vectors,
               double* inverses, double* panels, double* logDeterminants) {
  const Place place = places[blockIdx.x];
  const Workspace work(sharedMemory, panels ? panels + place.panel : sharedMemory + kBandWorkspace);
  double logDeterminant = 0;
  const bool solved = solveBand(bands + place.band, matrices + place.matrix, vectors + place.vector,
                                inverses ? inverses + place.matrix : nullptr, work, logDeterminant);
  if (threadIdx.x == blockDim.x - 1)
    logDeterminants[blockIdx.x] = solved ? logDeterminant : notANumber();
}
