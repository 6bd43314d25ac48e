// Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011), addressed as in the Java class Philox.
#ifndef COMOVE_PHILOX_CUH
#define COMOVE_PHILOX_CUH

class Philox {
 public:
  __device__ Philox(unsigned long long seed, int replication)
      : seed_(seed), replication_(replication) {}

  // Resampling draw n, as an index below `size`.
  __device__ int index(int n, int size) const { return __umulhi(word(n, kResampling), size); }

  // The same for a stream of a panel's errors.
  __device__ int errorIndex(int stream, int n, int size) const {
    return __umulhi(word(n, kErrors + stream), size);
  }

  // Standard normal deviate n of such a stream, where two words give two deviates.
  __device__ double errorNormal(int stream, int n) const {
    const Words w = block(n / 4, kErrors + stream);
    const double u = ((n & 2 ? w.c : w.a) + 0.5) * 0x1p-32,
                 v = ((n & 2 ? w.d : w.b) + 0.5) * 0x1p-32;
    return sqrt(-2 * log(u)) * (n & 1 ? sinpi(2 * v) : cospi(2 * v));
  }

  // Standard normal deviate n of a path's start.
  __device__ double normal(int n) const {
    const Words w = block(n, kStart);
    return sqrt(-2 * log(uniform(w.a, w.b))) * cospi(2 * uniform(w.c, w.d));
  }

 private:
  enum Purpose { kResampling, kStart, kErrors = 1 << 16 };

  struct Words {
    unsigned a, b, c, d;
  };

  __device__ Words block(unsigned number, unsigned purpose) const {
    const unsigned first = 0xD2511F53u, second = 0xCD9E8D57u;
    unsigned low = static_cast<unsigned>(seed_), high = static_cast<unsigned>(seed_ >> 32);
    Words w = {number, purpose, replication_, 0};
    for (int round = 0; round < 10; round++) {
      w = Words{__umulhi(second, w.c) ^ w.b ^ low, second * w.c, __umulhi(first, w.a) ^ w.d ^ high,
                first * w.a};
      low += 0x9E3779B9u;
      high += 0xBB67AE85u;
    }
    return w;
  }

  __device__ unsigned word(int n, unsigned purpose) const {
    const Words w = block(n / 4, purpose);
    return n & 2 ? (n & 1 ? w.d : w.c) : (n & 1 ? w.b : w.a);
  }

  __device__ static double uniform(unsigned high, unsigned low) {
    const unsigned long long bits = static_cast<unsigned long long>(high) << 32 | low;
    return (static_cast<double>(bits >> 12) + 0.5) / static_cast<double>(1ULL << 52);
  }

  unsigned long long seed_;
  unsigned replication_;
};

#endif
