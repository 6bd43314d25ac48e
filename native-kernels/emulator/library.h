// Handles and column-major operands, for the cuBLAS and cuSOLVER stand-ins.
#pragma once

#include "emulator.h"

namespace emulator {

// Never freed, so that the use of a destroyed handle is reported and does not crash.
struct Handle {
  Context* owner;
  Stream* stream = nullptr;
};

// Statuses that the two libraries number differently.
struct Codes {
  int invalidValue, executionFailed;
};

constexpr int kLibraryNotInitialized = 1;
constexpr int kLower = 0, kUpper = 1;

struct Operand {
  double* values = nullptr;
  long long rows = 0, columns = 0, stride = 1;

  double& operator()(long long i, long long j) const { return values[i + j * stride]; }
  double at(bool transposed, long long i, long long j) const {
    return transposed ? (*this)(j, i) : (*this)(i, j);
  }

  // Whether the two share an element. Views of one matrix may interleave without doing so.
  bool overlaps(const Operand& other) const {
    if (!values || !other.values) return false;
    for (long long j = 0, k = 0; j < columns && k < other.columns;) {
      auto start = reinterpret_cast<uintptr_t>(&(*this)(0, j));
      auto otherStart = reinterpret_cast<uintptr_t>(&other(0, k));
      if (start + 8 * static_cast<uintptr_t>(rows) <= otherStart) {
        j++;
      } else if (otherStart + 8 * static_cast<uintptr_t>(other.rows) <= start) {
        k++;
      } else {
        return true;
      }
    }
    return false;
  }
};

// A call that checks its arguments in turn and keeps the status of the first bad one.
class LibraryCall : public Call {
 public:
  int status = 0;

  LibraryCall(const char* name, Codes codes, const Handle* handle)
      : Call(name), codes_(codes), handle_(handle) {
    if (enter()) {
      status = codes.executionFailed;
    } else if (!handle || handle->owner != current) {
      status = reject(kLibraryNotInitialized, "the handle is not of the current context");
    }
  }

  void require(bool holds, const char* rule) {
    if (!status && !holds) status = reject(codes_.invalidValue, "%s", rule);
  }

  // A scalar in the default pointer mode, which must be host memory.
  double scalar(const double* pointer) {
    require(pointer && !find(reinterpret_cast<Address>(pointer), 0), "a scalar is not on the host");
    return status ? 0 : *pointer;
  }

  template <class T>
  T* array(const char* name, Address address, long long length) {
    if (status || length <= 0) return nullptr;
    char* bytes = resolve(address, static_cast<size_t>(length) * sizeof(T));
    if (!bytes || address % sizeof(T) != 0) {
      status = reject(codes_.invalidValue, "%s is not all aligned device memory", name);
    } else if (Allocation* given = find(address, 0); work(*this, handle_->stream, &given, 1)) {
      status = codes_.executionFailed;
    }
    return reinterpret_cast<T*>(bytes);
  }

  Operand matrix(const char* name, Address address, int rows, int columns, int stride) {
    require(rows >= 0 && columns >= 0, "a dimension is negative");
    if (!status && (stride < 1 || stride < rows)) {
      status = reject(codes_.invalidValue, "leading dimension %d of %s is less than max(1, %d)",
                      stride, name, rows);
    }
    long long span = rows > 0 && columns > 0 ? (columns - 1LL) * stride + rows : 0;
    count("libraryBytes", 8LL * rows * columns);
    return {array<double>(name, address, span), rows, columns, stride};
  }

  bool transposed(int operation) {
    require(operation >= 0 && operation <= 2, "the operation is not N, T or C");
    return operation != 0;
  }

  bool upper(int fill) {
    require(fill == kLower || fill == kUpper, "the fill mode is neither lower nor upper");
    return fill == kUpper;
  }

  // Counts the call as one launch, though the real library may make several.
  int finish(long long flops) const {
    count("launches");
    count("libraryFlops", flops);
    return 0;
  }

  // The same for a call that is one launch, which a watchdog may end.
  int finishProduct(long long flops) const {
    lasts("the product", static_cast<double>(flops) / 4e9 / kMultiprocessors);
    return finish(flops);
  }

 private:
  Codes codes_;
  const Handle* handle_;
};

inline int createHandle(const char* name, Handle** handle) {
  Call call(name);
  if (call.enter()) return kLibraryNotInitialized;
  *handle = new Handle{current};
  current->objects++;
  return 0;
}

inline int setStream(const char* name, Codes codes, Handle* handle, Stream* stream) {
  LibraryCall call(name, codes, handle);
  if (!call.status) handle->stream = stream;
  return call.status;
}

inline int destroyHandle(const char* name, Codes codes, Handle* handle) {
  LibraryCall call(name, codes, handle);
  if (call.status) return call.status;
  handle->owner = nullptr;
  current->objects--;
  return 0;
}

}  // namespace emulator
