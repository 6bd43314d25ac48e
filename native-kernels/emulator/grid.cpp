// Runs a block's threads as fibers, and checks each of their memory accesses.
//
// Kernels are compiled with -fsanitize=thread but not linked with its runtime: the calls that the
// compiler puts before each load and store arrive here. An epoch is the time between two barriers
// of one block. Two accesses to one word race if either is a write and they come from different
// threads in one epoch, or from different blocks in one launch.
#include "grid.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using namespace emulator;

extern "C" {
alignas(16) double sharedMemory[(227 << 10) / sizeof(double)];

// Saves the System V x86-64 callee-saved registers and changes stack. JCuda has natives for no
// other Linux, and swapcontext would make a system call at every barrier.
void emulatorSwitch(void** save, void* resume);
}

asm(R"(
  .pushsection .text
  .globl emulatorSwitch
  .hidden emulatorSwitch
  .type emulatorSwitch, @function
emulatorSwitch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
  .popsection
)");

namespace {

constexpr int kMaxThreads = 1024;
constexpr int kWarp = 32;
constexpr size_t kStackBytes = (32 << 10) + 192;  // not a power of two, to spread the cache sets
// The blocks that the count of barriers in sequence takes to run side by side.
constexpr unsigned long long kResident = 256;
// A block's share of a data-centre card's caches, and the most epochs that a word can stay there.
constexpr long long kCachedBytes = 64 << 10;
constexpr uint32_t kCachedEpochs = 4096;
constexpr int kFinished = -1;
constexpr uint16_t kSeveral = 0xFFFF;
constexpr uint16_t kAtomic = 0xFFFE;

enum Access { kRead, kWrite, kUpdate };

alignas(16) char stacks[kMaxThreads][kStackBytes];
void* suspended[kMaxThreads];
void* scheduler;
Cell sharedCells[sizeof sharedMemory / 4];

const Grid* grid;
dim3 block;
uint16_t thread;
int stoppedAt;  // the line of the barrier at which the running thread yielded, or kFinished
char fault[256];

uint32_t epoch = 0;
uint32_t launchEpoch, blockEpoch;
long long globalBytes, sharedBytes, barriers;
long long missedBytes, missedBefore[kCachedEpochs];
uint32_t horizon;  // the first epoch whose words are still in the cache
// The running thread's accesses in this epoch. A warp makes as many as its busiest thread, and the
// block's busiest thread makes a chain of them; both are summed over epochs.
long long accesses, warpAccesses, chain;
double busy[kMultiprocessors];
Allocation* recent;

dim3 unflatten(unsigned long long index, dim3 shape) {
  return {static_cast<unsigned>(index % shape.x), static_cast<unsigned>(index / shape.x % shape.y),
          static_cast<unsigned>(index / shape.x / shape.y)};
}

void describe(const char* what) {
  snprintf(fault, sizeof fault, "%s (thread %d of block %u,%u,%u)", what, thread, block.x, block.y,
           block.z);
}

[[noreturn]] void trap(const char* what) {
  describe(what);
  emulatorSwitch(&suspended[thread], scheduler);
  abort();
}

[[noreturn]] void threadMain() {
  grid->entry->run(grid->arguments);
  emulatorBarrier(kFinished);
  abort();
}

inline void track(Cell& cell, Access access, bool global) {
  auto otherBlock = [=](uint32_t at) { return global && at >= launchEpoch && at < blockEpoch; };
  auto races = [=](uint32_t at, uint16_t by) {
    return (at == epoch && by != thread) || otherBlock(at);
  };
  bool bothAtomic = access == kUpdate && cell.writer == kAtomic;
  if ((races(cell.written, cell.writer) && !bothAtomic) ||
      (access != kRead && races(cell.read, cell.reader))) {
    trap(global ? "race in global memory" : "race in shared memory");
  }
  if (access != kRead) {
    cell.written = epoch;
    cell.writer = access == kUpdate ? kAtomic : thread;
  } else if (!otherBlock(cell.read)) {
    cell.reader = cell.read == epoch && cell.reader != thread ? kSeveral : thread;
    cell.read = epoch;
  }
}

inline bool within(uintptr_t address, size_t size, const void* start, size_t length) {
  uintptr_t offset = address - reinterpret_cast<uintptr_t>(start);
  return offset < length && size <= length - offset;
}

Allocation* reach(uintptr_t address, size_t size) {
  for (int i = 0; i < grid->reachableCount; i++) {
    Allocation* allocation = grid->reachable[i];
    if (within(address, size, allocation->bytes, allocation->size)) return allocation;
  }
  trap("access out of bounds");
}

// Whether a word travels to or from the device's memory. What another block of the launch has read
// is taken to be in the cache that all share.
inline bool misses(const Cell& cell, Access access) {
  bool cached = cell.read >= horizon || (cell.read >= launchEpoch && cell.read < blockEpoch);
  return cell.written < horizon && (access != kRead || !cached);
}

void ageCache() {
  missedBefore[epoch % kCachedEpochs] = missedBytes;
  while (epoch - horizon >= kCachedEpochs - 1 ||
         missedBytes - missedBefore[horizon % kCachedEpochs] > kCachedBytes) {
    horizon++;
  }
}

inline void check(const void* pointer, size_t size, size_t alignment, Access access) {
  uintptr_t address = reinterpret_cast<uintptr_t>(pointer);
  if (within(address, size, stacks[thread], kStackBytes)) return;
  bool global = !within(address, size, sharedMemory, grid->sharedBytes);
  Cell* cells = sharedCells;
  size_t offset = address - reinterpret_cast<uintptr_t>(sharedMemory);
  if (global) {
    if (!recent || !within(address, size, recent->bytes, recent->size)) {
      recent = reach(address, size);
    }
    cells = recent->cells;
    offset = address - reinterpret_cast<uintptr_t>(recent->bytes);
  }
  (global ? globalBytes : sharedBytes) += static_cast<long long>(size);
  accesses++;
  if (offset % alignment != 0) trap("misaligned access");
  for (size_t word = offset / 4; word * 4 < offset + size; word++) {
    if (global && misses(cells[word], access)) missedBytes += 4;
    track(cells[word], access, global);
  }
}

// The position-th of `size` turns: forwards, backwards, or from the middle outwards.
unsigned long long turn(unsigned long long position, unsigned long long size, uint32_t order) {
  switch (order % 3) {
    case 0:
      return position;
    case 1:
      return size - 1 - position;
    default:
      return position % 2 == 0 ? size / 2 + position / 2 : size / 2 - 1 - position / 2;
  }
}

void runBlock() {
  unsigned threads = grid->threads.x * grid->threads.y * grid->threads.z;
  for (unsigned i = 0; i < threads; i++) {
    // Six registers to pop, the address to return to, and a slot that aligns the stack as a call.
    void** top = reinterpret_cast<void**>(stacks[i] + kStackBytes) - 8;
    top[6] = reinterpret_cast<void*>(threadMain);
    suspended[i] = top;
  }
  poison(sharedMemory, grid->sharedBytes);
  horizon = blockEpoch = epoch + 1;
  for (int line = 0; line != kFinished; barriers += line != kFinished) {
    epoch++;
    ageCache();
    long long busiest[kMaxThreads / kWarp] = {};
    for (unsigned position = 0; position < threads; position++) {
      thread = static_cast<uint16_t>(turn(position, threads, epoch));
      accesses = 0;
      emulatorSwitch(&scheduler, suspended[thread]);
      busiest[thread / kWarp] = std::max(busiest[thread / kWarp], accesses);
      if (fault[0]) return;
      if (position > 0 && stoppedAt != line) return describe("threads diverge at a barrier");
      line = stoppedAt;
    }
    for (long long own : busiest) warpAccesses += own;
    chain += *std::max_element(busiest, busiest + kMaxThreads / kWarp);
  }
}

// A multiprocessor of a consumer card does 4 Gflop/s in double precision, and kernels do about one
// flop for each value that they load or store.
double seconds() {
  return static_cast<double>(globalBytes + sharedBytes) / 8 / 4e9 +
         3e-7 * static_cast<double>(barriers);
}

}  // namespace

double emulator::duration() { return *std::max_element(busy, busy + kMultiprocessors); }

const char* emulator::execute(const Grid& launch) {
  static uint32_t launches = 0;
  grid = &launch;
  for (int i = 0; i < launch.reachableCount; i++) {
    Allocation* allocation = launch.reachable[i];
    if (!allocation->cells) {
      allocation->cells = static_cast<Cell*>(calloc(allocation->size / 4 + 1, sizeof(Cell)));
      if (!allocation->cells) return "the host has no memory to track accesses";
    }
  }
  fault[0] = 0;
  recent = nullptr;
  globalBytes = sharedBytes = missedBytes = barriers = warpAccesses = chain = 0;
  launchEpoch = epoch + 1;
  launches++;
  std::fill(busy, busy + kMultiprocessors, 0);
  unsigned long long blocks = 1ULL * launch.blocks.x * launch.blocks.y * launch.blocks.z;
  for (unsigned long long position = 0; position < blocks && !fault[0]; position++) {
    block = unflatten(turn(position, blocks, launches), launch.blocks);
    double before = seconds();
    runBlock();
    *std::min_element(busy, busy + kMultiprocessors) += seconds() - before;
  }
  count("kernelBytes", globalBytes);
  count("sharedBytes", sharedBytes);
  count("warpAccesses", warpAccesses);
  count("missedBytes", missedBytes);
  long long abreast = static_cast<long long>(std::min(blocks, kResident));
  count("barrierDepth", barriers / abreast);
  count("chainDepth", chain / abreast);
  return fault[0] ? fault : nullptr;
}

extern "C" {

dim3 emulatorIndex(int which) {
  switch (which) {
    case 0:
      return thread < grid->threads.x ? dim3{thread, 0, 0} : unflatten(thread, grid->threads);
    case 1:
      return block;
    case 2:
      return grid->threads;
    default:
      return grid->blocks;
  }
}

void emulatorBarrier(int line) {
  stoppedAt = line;
  emulatorSwitch(&suspended[thread], scheduler);
}

int emulatorAtomicAdd(int* target, int amount) {
  check(target, sizeof(int), sizeof(int), kUpdate);
  *target += amount;
  return *target - amount;
}

void __tsan_init() {}
// These come for a struct that is less aligned than it is long, such as a pair of ints.
void __tsan_read_range(void* address, size_t size) { check(address, size, 4, kRead); }
void __tsan_write_range(void* address, size_t size) { check(address, size, 4, kWrite); }

#define COMOVE_HOOKS(size)                                                                    \
  void __tsan_read##size(void* address) { check(address, size, size < 8 ? size : 8, kRead); } \
  void __tsan_write##size(void* address) { check(address, size, size < 8 ? size : 8, kWrite); }
COMOVE_HOOKS(1)
COMOVE_HOOKS(2)
COMOVE_HOOKS(4)
COMOVE_HOOKS(8)
COMOVE_HOOKS(16)
}
