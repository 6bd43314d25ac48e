// Settings, counters and the record of broken rules.
#include <unistd.h>

#include <chrono>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <string>

#include "emulator.h"

namespace emulator {

Settings settings;
Context contexts[kMaxDevices];
thread_local Context* current = nullptr;

namespace {

std::mutex turn;
std::chrono::steady_clock::time_point began;  // the call that has the turn
std::map<std::string, long long> counters;
std::string violations;
std::string failing;
long long callsUntilFailure = 0;
std::string corrupting;

bool assign(const std::string& key, const std::string& value) {
  if (key == "fail") {
    size_t colon = value.find(':');
    failing = value.substr(0, colon);
    callsUntilFailure = colon == std::string::npos ? 1 : atoll(value.c_str() + colon + 1);
    return callsUntilFailure > 0;
  }
  if (key == "corrupt") {
    corrupting = value;
    return true;
  }
  long long* number = key == "devices"      ? &settings.devices
                      : key == "memory"     ? &settings.memory
                      : key == "shared"     ? &settings.shared
                      : key == "capability" ? &settings.capability
                      : key == "driver"     ? &settings.driver
                      : key == "idle"       ? &settings.idle
                      : key == "watchdog"   ? &settings.watchdog
                                            : nullptr;
  char* end = nullptr;
  long long parsed = strtoll(value.c_str(), &end, 10);
  if (!number || value.empty() || *end || parsed < 0) return false;
  *number = parsed;
  return settings.devices <= kMaxDevices && settings.shared <= 227 << 10;
}

bool configure(const std::string& text) {
  settings = Settings();
  failing.clear();
  corrupting.clear();
  for (size_t start = 0; start < text.size();) {
    std::string item = text.substr(start, text.find(',', start) - start);
    size_t equals = item.find('=');
    if (equals == std::string::npos || !assign(item.substr(0, equals), item.substr(equals + 1))) {
      return false;
    }
    start += item.size() + 1;
  }
  return true;
}

// Reads the environment when the library loads, and fails the process if it ends with a broken
// rule.
struct Lifetime {
  Lifetime() {
    const char* text = getenv("COMOVE_EMULATOR");
    if (text && !configure(text)) {
      fprintf(stderr, "emulator: cannot understand COMOVE_EMULATOR=%s\n", text);
      _exit(64);
    }
  }

  ~Lifetime() {
    std::lock_guard<std::mutex> lock(turn);
    if (getenv("COMOVE_EMULATOR_COUNTS")) {
      for (const auto& [name, value] : counters) {
        fprintf(stderr, "emulator: %s %lld\n", name.c_str(), value);
      }
    }
    if (!violations.empty()) {
      fprintf(stderr, "emulator: broken rules:\n%s", violations.c_str());
      _exit(70);
    }
  }
} lifetime;

}  // namespace

Call::Call(const char* name) : name_(name) {
  turn.lock();
  began = std::chrono::steady_clock::now();
  count(name);
  fails_ = failing == name && --callsUntilFailure == 0;
}

// What is left of a job's time without these nanoseconds is the host's own work.
Call::~Call() {
  count("emulatorNanos",
        std::chrono::nanoseconds(std::chrono::steady_clock::now() - began).count());
  turn.unlock();
}

bool Call::corrupts() const { return corrupting == name_; }

int Call::enter() const {
  if (!current || current->references == 0) {
    return reject(kInvalidContext, "no context is current on this thread");
  }
  return fails_ ? kUnknown : current->fault;
}

int Call::reject(int status, const char* format, ...) const {
  char message[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  violations += std::string(name_) + ": " + message + "\n";
  return status;
}

void Call::lasts(const char* what, double seconds) const {
  if (settings.watchdog > 0 && seconds * 1e6 > static_cast<double>(settings.watchdog)) {
    current->fault = reject(kLaunchTimeout, "%s: the watchdog ends a launch of %.0f microseconds",
                            what, seconds * 1e6);
  }
}

void count(const char* counter, long long amount) { counters[counter] += amount; }

}  // namespace emulator

// The controls for tests in the same process.
extern "C" {

// Restores the defaults, applies settings in the syntax of COMOVE_EMULATOR and zeroes the counters.
int emulatorConfigure(const char* text) {
  std::lock_guard<std::mutex> lock(emulator::turn);
  emulator::counters.clear();
  return emulator::configure(text);
}

long long emulatorCount(const char* counter) {
  std::lock_guard<std::mutex> lock(emulator::turn);
  return emulator::counters[counter];
}

// How often contexts have been retained and not released.
int emulatorContexts() {
  std::lock_guard<std::mutex> lock(emulator::turn);
  int references = 0;
  for (const emulator::Context& context : emulator::contexts) references += context.references;
  return references;
}

// The rules broken since the last call, one to a line.
const char* emulatorTakeViolations() {
  static thread_local std::string taken;
  std::lock_guard<std::mutex> lock(emulator::turn);
  taken = emulator::violations;
  emulator::violations.clear();
  return taken.c_str();
}
}
