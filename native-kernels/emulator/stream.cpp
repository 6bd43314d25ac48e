// The driver's streams, events, pinned memory and asynchronous copies.
//
// Each stream, and the host, has a vector clock that says which operations are known to be over.
// Kernels and library calls run when they are queued. A copy is put off until something that is
// ordered after it runs, and reaches pinned memory only when the host has waited for it. Two
// operations that share memory with nothing to order them break a rule, whatever the outcome.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <list>
#include <map>

#include "emulator.h"

using namespace emulator;

namespace {

// Never freed, like streams, so that the use of a destroyed one is reported and does not crash.
struct Event {
  Context* owner;
  Clock clock;
};

enum Direction { kUp, kDown, kAcross };

struct Copy {
  Context* owner;
  Moment moment;
  Direction direction;
  char* target;
  const char* source;
  size_t size;
  bool overlapped;  // whether a kernel or a library call could run at the same time
  bool made = false;
  std::vector<char> pinned = {};  // what its pinned memory held when it was queued
  std::vector<char> read = {};    // what is on its way down

  const char* host() const { return direction == kUp ? source : target; }
};

struct Pinned {
  Context* owner;
  size_t size;
};

std::list<Copy> inFlight;
std::map<const char*, Pinned> pinned;

bool covers(const Clock& clock, Moment moment) {
  return moment.tick == 0 || (moment.stream < clock.size() && moment.tick <= clock[moment.stream]);
}

// Returns whether `clock` learnt anything.
bool join(Clock& clock, const Clock& other) {
  bool later = false;
  clock.resize(std::max(clock.size(), other.size()));
  for (size_t i = 0; i < other.size(); i++) {
    later |= other[i] > clock[i];
    clock[i] = std::max(clock[i], other[i]);
  }
  return later;
}

template <class T>
bool overlap(T a, size_t aSize, T b, size_t bSize) {
  return a < b + bSize && b < a + aSize;
}

template <class Object>
int checkOwner(const Call& call, const Object* object, const char* what) {
  if (int status = call.enter()) return status;
  if (object && object->owner == current) return kSuccess;
  return call.reject(kInvalidHandle, "not %s that was created in the current context", what);
}

template <class Object>
int destroy(const char* name, Object* object, const char* what) {
  Call call(name);
  if (int status = checkOwner(call, object, what)) return status;
  object->owner = nullptr;
  current->objects--;
  return kSuccess;
}

Moment advance(Stream& stream) {
  join(stream.clock, current->host);
  current->queued[stream.index] = ++stream.clock[stream.index];
  return {stream.index, stream.clock[stream.index]};
}

void makeCopies(const Clock& clock) {
  for (Copy& copy : inFlight) {
    if (copy.owner != current || copy.made || !covers(clock, copy.moment)) continue;
    if (copy.direction == kDown) {
      copy.read.assign(copy.source, copy.source + copy.size);
    } else {
      memcpy(copy.target, copy.source, copy.size);
    }
    copy.made = true;
  }
}

// Records a use by the stream's newest operation.
int claim(const Call& call, const Stream& stream, Address address, size_t size, bool writes) {
  std::vector<Use>& uses = find(address, size)->uses;
  for (const Use& use : uses) {
    if ((writes || use.writes) && overlap(address, size, use.address, use.size) &&
        !covers(stream.clock, use.moment)) {
      return call.reject(kInvalidValue, "nothing makes it wait for another stream's use of memory");
    }
  }
  auto superseded = [&](const Use& use) {
    return covers(current->host, use.moment) ||
           (writes && address <= use.address && use.address + use.size <= address + size);
  };
  uses.erase(std::remove_if(uses.begin(), uses.end(), superseded), uses.end());
  uses.push_back({{stream.index, stream.clock[stream.index]}, address, size, writes});
  return kSuccess;
}

bool copying(const char* host, size_t size, bool writes) {
  return std::any_of(inFlight.begin(), inFlight.end(), [=](const Copy& copy) {
    return copy.direction != kAcross && (writes || copy.direction == kDown) &&
           overlap(host, size, copy.host(), copy.size);
  });
}

int checkPinned(const Call& call, const char* host, size_t size, bool writes) {
  auto after = pinned.upper_bound(host);
  if (after == pinned.begin() || (--after)->second.owner != current ||
      host + size > after->first + after->second.size) {
    return call.reject(kInvalidValue, "%zu bytes are not all pinned memory", size);
  }
  if (!copying(host, size, writes)) return kSuccess;
  return call.reject(kInvalidValue, "an earlier copy may still be using the pinned memory");
}

int enqueue(const char* name, Stream* stream, Direction direction, Address target, Address source,
            size_t size) {
  Call call(name);
  if (int status = checkOwner(call, stream, "a stream")) return status;
  char* to = direction == kDown ? reinterpret_cast<char*>(target) : resolve(target, size);
  char* from = direction == kUp ? reinterpret_cast<char*>(source) : resolve(source, size);
  if (!to || !from) return call.reject(kInvalidValue, "%zu bytes are not all device memory", size);
  char* host = direction == kUp ? from : to;
  if (direction != kAcross) {
    if (int status = checkPinned(call, host, size, direction == kDown)) return status;
  } else if (overlap(target, size, source, size)) {
    return call.reject(kInvalidValue, "the target overlaps the source");
  }
  Moment moment = advance(*stream);
  if (direction != kUp && claim(call, *stream, source, size, false)) return kInvalidValue;
  if (direction != kDown && claim(call, *stream, target, size, true)) return kInvalidValue;
  if (direction != kAcross) {
    count(direction == kUp ? "bytesUp" : "bytesDown", static_cast<long long>(size));
    count("copies");
  }
  if (idle()) return kSuccess;
  inFlight.push_back(
      {current, moment, direction, to, from, size, !covers(stream->clock, current->lastWork)});
  if (direction == kDown) poison(host, size);
  if (direction != kAcross) inFlight.back().pinned.assign(host, host + size);
  return kSuccess;
}

// The host waits until everything on the clock is over.
int await(const Call& call, const Clock& clock) {
  if (join(current->host, clock)) count("synchronisations");
  makeCopies(current->host);
  inFlight.remove_if([&](const Copy& copy) {
    if (copy.owner != current || !covers(current->host, copy.moment)) return false;
    if (copy.direction == kAcross) return true;
    if (memcmp(copy.host(), copy.pinned.data(), copy.size) != 0) {
      call.reject(kSuccess, "the host wrote to pinned memory before it had waited for its copy");
    }
    if (copy.direction == kDown) memcpy(copy.target, copy.read.data(), copy.size);
    if (copy.overlapped) count("bytesOverlapped", static_cast<long long>(copy.size));
    return true;
  });
  return kSuccess;
}

}  // namespace

int emulator::work(const Call& call, Stream* stream, Allocation* const* given, int givenCount) {
  if (int status = checkOwner(call, stream, "a stream")) return status;
  current->lastWork = advance(*stream);
  makeCopies(stream->clock);
  for (Copy& copy : inFlight) copy.overlapped |= copy.owner == current && !copy.made;
  for (int i = 0; i < givenCount; i++) {
    if (int status = claim(call, *stream, given[i]->address, given[i]->size, true)) return status;
  }
  return kSuccess;
}

bool emulator::inUse(const Allocation& allocation) {
  return std::any_of(allocation.uses.begin(), allocation.uses.end(),
                     [](const Use& use) { return !covers(current->host, use.moment); });
}

void emulator::abandonCopies(const Context& context) {
  inFlight.remove_if([&](const Copy& copy) { return copy.owner == &context; });
  for (auto entry = pinned.begin(); entry != pinned.end();) {
    if (entry->second.owner == &context) free(const_cast<char*>(entry->first));
    entry = entry->second.owner == &context ? pinned.erase(entry) : ++entry;
  }
}

extern "C" {

int cuStreamCreate(Stream** stream, unsigned flags) {
  Call call("cuStreamCreate");
  if (int status = call.enter()) return status;
  if (flags != 1) return call.reject(kInvalidValue, "only non-blocking streams are emulated");
  current->queued.push_back(0);
  *stream = new Stream{current, current->queued.size() - 1, Clock(current->queued.size())};
  current->objects++;
  return kSuccess;
}

int cuStreamDestroy_v2(Stream* stream) { return destroy("cuStreamDestroy", stream, "a stream"); }

int cuStreamWaitEvent(Stream* stream, Event* event, unsigned flags) {
  Call call("cuStreamWaitEvent");
  if (int status = checkOwner(call, stream, "a stream")) return status;
  if (!event || event->owner != current || event->clock.empty() || flags != 0) {
    return call.reject(kInvalidValue, "it needs a recorded event and no flags");
  }
  join(stream->clock, event->clock);
  return kSuccess;
}

int cuEventCreate(Event** event, unsigned flags) {
  Call call("cuEventCreate");
  if (int status = call.enter()) return status;
  if (flags > 3) return call.reject(kInvalidValue, "flags %u are not emulated", flags);
  *event = new Event{current, {}};
  current->objects++;
  return kSuccess;
}

int cuEventDestroy_v2(Event* event) { return destroy("cuEventDestroy", event, "an event"); }

int cuEventRecord(Event* event, Stream* stream) {
  Call call("cuEventRecord");
  if (int status = checkOwner(call, stream, "a stream")) return status;
  if (!event || event->owner != current) return call.reject(kInvalidHandle, "not a live event");
  event->clock = stream->clock;
  return kSuccess;
}

int cuEventSynchronize(Event* event) {
  Call call("cuEventSynchronize");
  if (int status = checkOwner(call, event, "an event")) return status;
  // The driver would return at once, which is never what was meant.
  if (event->clock.empty()) return call.reject(kInvalidValue, "the event was never recorded");
  return await(call, event->clock);
}

int cuCtxSynchronize() {
  Call call("cuCtxSynchronize");
  if (int status = call.enter()) return status;
  return await(call, current->queued);
}

int cuMemHostAlloc(char** host, size_t size, unsigned flags) {
  Call call("cuMemHostAlloc");
  if (int status = call.enter()) return status;
  if (size == 0 || flags != 0) return call.reject(kInvalidValue, "it needs a size and no flags");
  *host = static_cast<char*>(malloc(size));
  if (!*host) return kOutOfMemory;
  pinned[*host] = {current, size};
  current->objects++;
  return kSuccess;
}

int cuMemFreeHost(char* host) {
  Call call("cuMemFreeHost");
  if (int status = call.enter()) return status;
  auto entry = pinned.find(host);
  if (entry == pinned.end()) return call.reject(kInvalidValue, "not the start of pinned memory");
  if (int status = checkPinned(call, host, entry->second.size, true)) return status;
  pinned.erase(entry);
  free(host);
  current->objects--;
  return kSuccess;
}

int cuMemcpyHtoDAsync_v2(Address target, const void* source, size_t size, Stream* stream) {
  return enqueue("cuMemcpyHtoDAsync", stream, kUp, target, reinterpret_cast<Address>(source), size);
}

int cuMemcpyDtoHAsync_v2(void* target, Address source, size_t size, Stream* stream) {
  return enqueue("cuMemcpyDtoHAsync", stream, kDown, reinterpret_cast<Address>(target), source,
                 size);
}

int cuMemcpyDtoDAsync_v2(Address target, Address source, size_t size, Stream* stream) {
  return enqueue("cuMemcpyDtoDAsync", stream, kAcross, target, source, size);
}

int cuMemsetD8Async(Address target, unsigned char value, size_t size, Stream* stream) {
  Call call("cuMemsetD8Async");
  if (int status = call.enter()) return status;
  Allocation* allocation = find(target, size);
  if (!allocation) return call.reject(kInvalidValue, "%zu bytes are not all device memory", size);
  if (int status = work(call, stream, &allocation, 1)) return status;
  if (!idle()) memset(resolve(target, size), value, size);
  count("launches");
  return kSuccess;
}
}
