// The driver's modules and launches, within the limits of a real device.
#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "grid.h"

using namespace emulator;

namespace {

constexpr int kMaxParameters = 64;
constexpr int kMaxKernels = 32;
constexpr int kDefaultShared = 48 << 10;

struct Module;

struct Function {
  Module* module;
  const EmulatorEntry* entry;
  int maxShared;
  char name[64];
};

// Never freed, so that the use of an unloaded module is reported and does not crash.
struct Module {
  Context* owner;
  void* library;
  int functionCount;
  Function functions[kMaxKernels];
};

int checkModule(const Call& call, const Module* module) {
  if (int status = call.enter()) return status;
  if (module && module->owner == current) return kSuccess;
  return call.reject(kInvalidHandle, "the module is not loaded in the current context");
}

bool fits(dim3 shape, unsigned x, unsigned y, unsigned z) {
  return shape.x - 1 < x && shape.y - 1 < y && shape.z - 1 < z;
}

}  // namespace

extern "C" {

int cuModuleLoadData(Module** module, const char* image) {
  Call call("cuModuleLoadData");
  if (int status = call.enter()) return status;
  char kind[8], path[4096];
  int target = 0;
  if (sscanf(image, kImageFormat, kind, &target, path) != 3) {
    return call.reject(kInvalidImage, "not an image from NVRTC");
  }
  // Machine code runs on later minor versions only; PTX runs on any later device.
  if (target > settings.capability ||
      (strcmp(kind, "sm") == 0 && target / 10 != settings.capability / 10)) {
    return call.reject(kNoBinaryForGpu, "%s_%d does not run on this device", kind, target);
  }
  void* library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  // An image from a cache may have outlived the file that it names, through no fault of the caller.
  if (!library && access(path, F_OK) != 0) return kInvalidImage;
  if (!library) return call.reject(kInvalidImage, "%s", dlerror());
  *module = new Module{current, library, 0, {}};
  current->objects++;
  return kSuccess;
}

int cuModuleUnload(Module* module) {
  Call call("cuModuleUnload");
  if (int status = checkModule(call, module)) return status;
  module->owner = nullptr;
  current->objects--;
  return kSuccess;
}

int cuModuleGetFunction(Function** function, Module* module, const char* name) {
  Call call("cuModuleGetFunction");
  if (int status = checkModule(call, module)) return status;
  char symbol[128];
  snprintf(symbol, sizeof symbol, "emulatorEntry_%s", name);
  auto* entry = static_cast<const EmulatorEntry*>(dlsym(module->library, symbol));
  if (!entry) return call.reject(kNotFound, "there is no extern \"C\" kernel %s", name);
  for (int i = 0; i < module->functionCount; i++) {
    *function = &module->functions[i];
    if ((*function)->entry == entry) return kSuccess;
  }
  if (module->functionCount == kMaxKernels || entry->arity > kMaxParameters) {
    return call.reject(kUnknown, "%s is beyond the emulator's tables", name);
  }
  *function = &module->functions[module->functionCount++];
  **function = {module, entry, kDefaultShared, {}};
  snprintf((*function)->name, sizeof(*function)->name, "%s", name);
  return kSuccess;
}

int cuFuncSetAttribute(Function* function, int attribute, int value) {
  Call call("cuFuncSetAttribute");
  if (int status = checkModule(call, function ? function->module : nullptr)) return status;
  if (attribute != 8) return call.reject(kInvalidValue, "attribute %d is not emulated", attribute);
  if (value < 0 || value > settings.shared) {
    return call.reject(kInvalidValue, "%d bytes of shared memory are beyond the limit", value);
  }
  function->maxShared = value;
  return kSuccess;
}

int cuLaunchKernel(Function* function, unsigned gridX, unsigned gridY, unsigned gridZ,
                   unsigned blockX, unsigned blockY, unsigned blockZ, unsigned sharedBytes,
                   Stream* stream, void** parameters, void** extra) {
  Call call("cuLaunchKernel");
  if (int status = checkModule(call, function ? function->module : nullptr)) return status;
  const char* name = function->name;
  const EmulatorEntry& entry = *function->entry;
  dim3 blocks{gridX, gridY, gridZ}, threads{blockX, blockY, blockZ};
  if (extra || !parameters) {
    return call.reject(kInvalidValue, "only kernelParams are emulated");
  }
  if (!fits(blocks, 0x7FFFFFFF, 65535, 65535) || !fits(threads, 1024, 1024, 64) ||
      blockX * blockY * blockZ > static_cast<unsigned>(entry.maxThreads)) {
    return call.reject(kInvalidValue, "%s: %ux%ux%u blocks of %ux%ux%u are beyond the limit", name,
                       gridX, gridY, gridZ, blockX, blockY, blockZ);
  }
  if (sharedBytes > static_cast<unsigned>(function->maxShared)) {
    return call.reject(kInvalidValue, "%s: %u bytes of shared memory are beyond the limit", name,
                       sharedBytes);
  }

  void* arguments[kMaxParameters];
  char* pointers[kMaxParameters];
  Allocation* reachable[kMaxParameters];
  int reachableCount = 0;
  unsigned parameterBytes = 0;
  for (int i = 0; i < entry.arity; i++) {
    arguments[i] = parameters[i];
    parameterBytes += entry.parameters[i].size;
    if (!entry.parameters[i].pointer) continue;
    Address address;
    memcpy(&address, parameters[i], sizeof address);
    if (address == 0) continue;
    Allocation* allocation = find(address, 0);
    if (!allocation) {
      return call.reject(kInvalidValue, "%s: argument %d is not device memory", name, i);
    }
    reachable[reachableCount++] = allocation;
    pointers[i] = resolve(address, 0);
    arguments[i] = &pointers[i];
  }
  if (parameterBytes > 4096) {
    return call.reject(kInvalidValue, "%s: the arguments are beyond the limit of 4 KB", name);
  }

  if (int status = work(call, stream, reachable, reachableCount)) return status;

  char counter[32];
  snprintf(counter, sizeof counter, "kernelsOnDevice%d", static_cast<int>(current - contexts));
  count(counter);
  count(name);
  count("launches");
  if (idle()) return kSuccess;
  // As on a device, the launch succeeds and the fault comes from whatever is called next.
  if (const char* fault =
          execute({&entry, arguments, blocks, threads, sharedBytes, reachable, reachableCount})) {
    current->fault = call.reject(kIllegalAddress, "%s: %s", name, fault);
  } else {
    call.lasts(name, duration());
  }
  return kSuccess;
}
}
