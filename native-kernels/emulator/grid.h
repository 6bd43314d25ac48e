// The execution of one launch.
#pragma once

#include "emulator.h"
#include "entry.h"

namespace emulator {

struct Grid {
  const EmulatorEntry* entry;
  void** arguments;  // with device pointers replaced by pointers to their bytes
  dim3 blocks, threads;
  size_t sharedBytes;
  Allocation** reachable;  // the allocations that the arguments point into
  int reachableCount;
};

// Runs every thread of every block. Returns null, or a description of the first fault.
const char* execute(const Grid& grid);

// The seconds that the last launch would take on a slow device, whose multiprocessors each run one
// block at a time.
double duration();

}  // namespace emulator
