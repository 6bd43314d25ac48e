// What every kernel uses. NVRTC has no system headers, so nothing here may include one.
#ifndef COMOVE_COMMON_CUH
#define COMOVE_COMMON_CUH

// An offset into device memory, which may hold more than 2^31 values.
typedef long long Offset;

// The most threads in a block. Device.THREADS is the same number.
constexpr int kThreads = 256;

extern __shared__ double sharedMemory[];

__device__ __forceinline__ double notANumber() {
  return __longlong_as_double(0x7FF8000000000000LL);
}

__device__ __forceinline__ double infinity() { return __longlong_as_double(0x7FF0000000000000LL); }

__device__ __forceinline__ bool isPivot(double x) { return x > 0 && isfinite(x); }

// Symmetric and triangular matrices are packed by rows.
__device__ __forceinline__ int packed(int row, int column) { return row * (row + 1) / 2 + column; }

__device__ inline int rowOfPacked(int entry) {
  int row = 0;
  while (packed(row + 1, 0) <= entry) row++;
  return row;
}

__device__ __forceinline__ double symmetric(const double* matrix, int i, int j) {
  return matrix[packed(max(i, j), min(i, j))];
}

// The first index and the step of a loop that the whole grid shares.
__device__ __forceinline__ Offset gridThread() {
  return static_cast<Offset>(blockIdx.x) * blockDim.x + threadIdx.x;
}

__device__ __forceinline__ Offset gridThreads() {
  return static_cast<Offset>(gridDim.x) * blockDim.x;
}

struct Sum {
  __device__ static double of(double a, double b) { return a + b; }
};

struct Least {
  __device__ static double of(double a, double b) { return b < a ? b : a; }
};

// Combines one value from each thread, in a fixed order. Every thread calls it and gets the result.
// The block's size is a power of two, and `scratch` has as many entries.
template <class Operation>
__device__ double blockReduce(double value, double* scratch) {
  const int thread = threadIdx.x;
  scratch[thread] = value;
  __syncthreads();
  for (int half = blockDim.x / 2; half > 0; half /= 2) {
    if (thread < half) scratch[thread] = Operation::of(scratch[thread], scratch[thread + half]);
    __syncthreads();
  }
  const double result = scratch[0];
  __syncthreads();
  return result;
}

#endif
