// The driver's devices, contexts and memory.
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>

#include "emulator.h"

using namespace emulator;

namespace {

constexpr size_t kAddressSpace = size_t{1} << 38;
constexpr size_t kGuard = 1 << 16;

bool initialised = false;
std::map<Address, Allocation> allocations;

// Addresses are never reused, so that a stale pointer stays invalid.
Address firstAddress = 0;
Address nextAddress = 0;

int checkDevice(const Call& call, int device) {
  if (!initialised) return call.reject(kNotInitialized, "cuInit has not been called");
  if (device < 0 || device >= settings.devices) {
    return call.reject(kInvalidDevice, "there is no device %d", device);
  }
  return call.fails() ? kUnknown : kSuccess;
}

auto release(std::map<Address, Allocation>::iterator entry) {
  Allocation& allocation = entry->second;
  allocation.owner->bytes -= static_cast<long long>(allocation.size);
  allocation.owner->objects--;
  free(allocation.bytes);
  free(allocation.cells);
  return allocations.erase(entry);
}

}  // namespace

Allocation* emulator::find(Address address, size_t size) {
  auto after = allocations.upper_bound(address);
  if (after == allocations.begin()) return nullptr;
  Allocation& allocation = (--after)->second;
  size_t offset = address - allocation.address;
  bool inside = offset <= allocation.size && size <= allocation.size - offset;
  return inside && allocation.owner == current ? &allocation : nullptr;
}

char* emulator::resolve(Address address, size_t size) {
  Allocation* allocation = find(address, size);
  return allocation ? allocation->bytes + (address - allocation->address) : nullptr;
}

void emulator::poison(void* bytes, size_t size) {
  const uint64_t words = 0x7FFFA5A57FFFA5A5;
  char* start = static_cast<char*>(bytes);
  for (size_t at = 0; at + 8 <= size; at += 8) memcpy(start + at, &words, 8);
  memcpy(start + size / 8 * 8, &words, size % 8);
}

extern "C" {

int cuInit(unsigned flags) {
  Call call("cuInit");
  if (flags != 0) return call.reject(kInvalidValue, "flags must be 0");
  if (call.fails()) return kUnknown;
  if (settings.devices == 0) return kNoDevice;
  if (!initialised) {
    void* range =
        mmap(nullptr, kAddressSpace, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (range == MAP_FAILED) return kOutOfMemory;
    firstAddress = reinterpret_cast<Address>(range);
    nextAddress = firstAddress + kGuard;
    initialised = true;
  }
  return kSuccess;
}

int cuDriverGetVersion(int* version) {
  Call call("cuDriverGetVersion");
  *version = static_cast<int>(settings.driver);
  return call.fails() ? kUnknown : kSuccess;
}

int cuDeviceGetCount(int* devices) {
  Call call("cuDeviceGetCount");
  *devices = static_cast<int>(settings.devices);
  return checkDevice(call, 0);
}

int cuDeviceGet(int* device, int ordinal) {
  Call call("cuDeviceGet");
  *device = ordinal;
  return checkDevice(call, ordinal);
}

int cuDeviceGetName(char* name, int length, int device) {
  Call call("cuDeviceGetName");
  snprintf(name, static_cast<size_t>(length), "emulator, not a GPU");
  return checkDevice(call, device);
}

int cuDeviceGetUuid(unsigned char* uuid, int device) {
  Call call("cuDeviceGetUuid");
  memset(uuid, 0xa0 + device, 16);
  return checkDevice(call, device);
}

int cuDeviceGetAttribute(int* value, int attribute, int device) {
  Call call("cuDeviceGetAttribute");
  switch (attribute) {
    case 16:  // multiprocessors
      *value = kMultiprocessors;
      break;
    case 17:  // whether launches have a time limit
      *value = settings.watchdog > 0;
      break;
    case 75:  // compute capability, major
      *value = static_cast<int>(settings.capability / 10);
      break;
    case 76:  // compute capability, minor
      *value = static_cast<int>(settings.capability % 10);
      break;
    case 97:  // shared memory that a block can opt in to
      *value = static_cast<int>(settings.shared);
      break;
    default:
      return call.reject(kInvalidValue, "attribute %d is not emulated", attribute);
  }
  return checkDevice(call, device);
}

int cuDevicePrimaryCtxRetain(Context** context, int device) {
  Call call("cuDevicePrimaryCtxRetain");
  if (int status = checkDevice(call, device)) return status;
  *context = &contexts[device];
  contexts[device].references++;
  return kSuccess;
}

int cuDevicePrimaryCtxRelease_v2(int device) {
  Call call("cuDevicePrimaryCtxRelease");
  if (device < 0 || device >= kMaxDevices || contexts[device].references == 0) {
    return call.reject(kInvalidContext, "the context is not retained");
  }
  Context& context = contexts[device];
  if (--context.references > 0) return kSuccess;
  // After a fault nothing can be freed, so nothing counts as leaked.
  if (context.objects > 0 && !context.fault) {
    call.reject(kSuccess, "leak of %d objects and %lld bytes", context.objects, context.bytes);
  }
  abandonCopies(context);
  for (auto entry = allocations.begin(); entry != allocations.end();) {
    entry = entry->second.owner == &context ? release(entry) : ++entry;
  }
  context = Context();
  return kSuccess;
}

int cuCtxSetCurrent(Context* context) {
  Call call("cuCtxSetCurrent");
  if (context && context->references == 0) {
    return call.reject(kInvalidContext, "the context has been released");
  }
  if (call.fails()) return kUnknown;
  current = context;
  return kSuccess;
}

int cuMemGetInfo_v2(size_t* available, size_t* total) {
  Call call("cuMemGetInfo");
  if (int status = call.enter()) return status;
  *total = static_cast<size_t>(settings.memory);
  *available = settings.memory > current->bytes ? *total - static_cast<size_t>(current->bytes) : 0;
  return kSuccess;
}

int cuMemAlloc_v2(Address* address, size_t size) {
  Call call("cuMemAlloc");
  if (int status = call.enter()) return status;
  if (size == 0) return call.reject(kInvalidValue, "the size is 0");
  if (size > kAddressSpace - (nextAddress - firstAddress) - 2 * kGuard ||
      current->bytes + static_cast<long long>(size) > settings.memory) {
    return kOutOfMemory;
  }
  char* bytes = static_cast<char*>(malloc(size));
  if (!bytes) return kOutOfMemory;
  poison(bytes, size);
  *address = nextAddress;
  nextAddress += (size + 255) / 256 * 256 + kGuard;
  allocations[*address] = {*address, size, bytes, nullptr, current, {}};
  current->bytes += static_cast<long long>(size);
  current->objects++;
  count("bytesAllocated", static_cast<long long>(size));
  return kSuccess;
}

int cuMemFree_v2(Address address) {
  Call call("cuMemFree");
  if (int status = call.enter()) return status;
  auto entry = allocations.find(address);
  if (entry == allocations.end() || entry->second.owner != current) {
    return call.reject(kInvalidValue, "not the start of a live allocation");
  }
  if (inUse(entry->second)) return call.reject(kInvalidValue, "queued work may still be using it");
  count("synchronisations");
  release(entry);
  return kSuccess;
}
}
