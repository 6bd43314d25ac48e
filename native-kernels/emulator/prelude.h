// What NVRTC gives a kernel without any header, as far as Comove's kernels use it.
#pragma once

#include "entry.h"

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(...)
// Only `extern __shared__ double sharedMemory[]` is emulated; a static array does not compile.
#define __shared__ __attribute__((weak))
#define threadIdx emulatorIndex(0)
#define blockIdx emulatorIndex(1)
#define blockDim emulatorIndex(2)
#define gridDim emulatorIndex(3)
#define __syncthreads() emulatorBarrier(__LINE__)

inline int atomicAdd(int* target, int amount) { return emulatorAtomicAdd(target, amount); }
inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline double sqrt(double x) { return __builtin_sqrt(x); }
inline double rsqrt(double x) { return 1 / __builtin_sqrt(x); }
inline double fabs(double x) { return __builtin_fabs(x); }
inline double fmax(double x, double y) { return __builtin_fmax(x, y); }
inline double fmin(double x, double y) { return __builtin_fmin(x, y); }
inline double rint(double x) { return __builtin_rint(x); }
inline double exp(double x) { return __builtin_exp(x); }
inline double exp2(double x) { return __builtin_exp2(x); }
inline double log(double x) { return __builtin_log(x); }
inline double log2(double x) { return __builtin_log2(x); }
inline double sinpi(double x) { return __builtin_sin(3.14159265358979323846 * x); }
inline double cospi(double x) { return __builtin_cos(3.14159265358979323846 * x); }
inline bool isfinite(double x) { return __builtin_isfinite(x); }
inline bool isnan(double x) { return __builtin_isnan(x); }
inline double __longlong_as_double(long long x) { return __builtin_bit_cast(double, x); }
inline long long __double_as_longlong(double x) { return __builtin_bit_cast(long long, x); }
inline int __clz(int x) { return x ? __builtin_clz(x) : 32; }
inline int __ffs(int x) { return __builtin_ffs(x); }
inline unsigned __umulhi(unsigned a, unsigned b) {
  return static_cast<unsigned>(static_cast<unsigned long long>(a) * b >> 32);
}

namespace emulator {

template <class T>
constexpr bool isPointer = false;
template <class T>
constexpr bool isPointer<T*> = true;

template <auto kernel>
struct Launcher;

// Calls a kernel with arguments in the form that cuLaunchKernel takes.
template <class... Types, void (*kernel)(Types...)>
struct Launcher<kernel> {
  template <int... positions>
  struct Unpack {
    __attribute__((no_sanitize_thread)) static void run(void** arguments) {
      kernel(*static_cast<Types*>(arguments[positions])...);
    }
  };

  static constexpr int arity = sizeof...(Types);
  static constexpr EmulatorParameter parameters[] = {{sizeof(Types), isPointer<Types>}...};

  static constexpr EmulatorEntry entry(int maxThreads) {
    return {Unpack<__integer_pack(arity)...>::run, maxThreads, arity, parameters};
  }
};

}  // namespace emulator
