// NVRTC by way of g++, which sees no system header and only the headers that the caller passed.
// Compiled programs are kept beside this library under a hash of their text.
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "emulator.h"

using namespace emulator;
using std::string;

namespace {

enum Result { kInvalidInput = 3, kInvalidOption = 5, kCompilation = 6, kInternalError = 11 };

// Those of NVRTC 12.6.
constexpr int kArchitectures[] = {50, 52, 53, 60, 61, 62, 70, 72, 75, 80, 86, 87, 89, 90};

struct File {
  string name, text;
};

struct Program {
  std::vector<File> files;  // the source, then its headers
  string log, ptx, cubin;
};

string ownFolder() {
  Dl_info info;
  dladdr(kArchitectures, &info);
  string path = info.dli_fname;
  return path.substr(0, path.rfind('/'));
}

string quoted(const string& word) {
  string result = "'";
  for (char c : word) result += c == '\'' ? string("'\\''") : string(1, c);
  return result + "'";
}

// An entry for each `extern "C" __global__ void [__launch_bounds__(N, ...)] name(`.
string entries(const string& source) {
  const string marker = "extern \"C\" __global__ void";
  string result;
  for (size_t at = 0; (at = source.find(marker, at)) != string::npos;) {
    at += marker.size();
    char bound[64] = "1024", name[64];
    const char* text = source.c_str() + at;
    if (sscanf(text, " __launch_bounds__(%63[^)]) %63[A-Za-z0-9_]", bound, name) != 2 &&
        sscanf(text, " %63[A-Za-z0-9_]", name) != 1) {
      continue;
    }
    bound[strcspn(bound, ",")] = 0;
    result += string("\nextern \"C\" const EmulatorEntry emulatorEntry_") + name +
              " = emulator::Launcher<" + name + ">::entry(" + bound + ");";
  }
  return result + "\n";
}

bool write(const string& path, const string& text) {
  FILE* file = fopen(path.c_str(), "w");
  if (!file) return false;
  bool written = fputs(text.c_str(), file) >= 0;
  return fclose(file) == 0 && written;
}

int build(Program& program, const string& home, const string& library) {
  string folder = library + ".XXXXXX";
  if (!mkdtemp(folder.data())) return kInternalError;
  const File& source = program.files[0];
  for (const File& file : program.files) {
    string text = &file == &source ? file.text + entries(file.text) : file.text;
    if (!write(folder + "/" + file.name, text)) return kInternalError;
  }
  string command =
      "cd " + quoted(folder) +
      " && g++ -std=c++17 -O1 -fPIC -shared -nostdinc -nostdlib -fno-exceptions -fno-math-errno"
      " -fno-stack-protector -fno-strict-aliasing -Wall -Wextra -Wshadow -Wno-unknown-pragmas"
      " -Werror -fsanitize=thread --param tsan-instrument-func-entry-exit=0 -Wl,-z,defs -include " +
      quoted(home + "/prelude.h") + " -x c++ " + quoted(source.name) + " -x none " +
      quoted(home + "/libcuda.so.1") + " -lm -lc -o kernels.so 2>&1 && mv kernels.so " +
      quoted(library) + "; rm -r " + quoted(folder);
  FILE* output = popen(command.c_str(), "r");
  if (!output) return kInternalError;
  for (int c; (c = fgetc(output)) != EOF;) program.log += static_cast<char>(c);
  pclose(output);
  return access(library.c_str(), R_OK) == 0 ? 0 : kCompilation;
}

// Each string goes out with its terminator, but a cubin that was not made has size 0.
int sizeOf(const char* name, const string& text, size_t* size) {
  Call call(name);
  *size = text.size() + 1;
  return call.fails() ? kInternalError : 0;
}

int copyOf(const char* name, const string& text, char* target) {
  Call call(name);
  memcpy(target, text.c_str(), text.size() + 1);
  return call.fails() ? kInternalError : 0;
}

}  // namespace

extern "C" {

// A version of its own for each build, so that a cache never mixes its images with any others.
int nvrtcVersion(int* major, int* minor) {
  Call call("nvrtcVersion");
  *major = 0;
  *minor = static_cast<int>(std::hash<string>()(ownFolder()) >> 33);
  return call.fails() ? kInternalError : 0;
}

int nvrtcGetNumSupportedArchs(int* architectures) {
  Call call("nvrtcGetNumSupportedArchs");
  *architectures = sizeof kArchitectures / sizeof(int);
  return call.fails() ? kInternalError : 0;
}

int nvrtcGetSupportedArchs(int* architectures) {
  Call call("nvrtcGetSupportedArchs");
  memcpy(architectures, kArchitectures, sizeof kArchitectures);
  return call.fails() ? kInternalError : 0;
}

int nvrtcCreateProgram(Program** program, const char* source, const char* name, int headerCount,
                       const char* const* headers, const char* const* includeNames) {
  Call call("nvrtcCreateProgram");
  if (call.fails()) return kInternalError;
  if (!source || headerCount < 0 || (headerCount > 0 && (!headers || !includeNames))) {
    return call.reject(kInvalidInput, "the source or the headers are missing");
  }
  *program = new Program;
  (*program)->files.push_back({name && *name ? name : "default_program", source});
  for (int i = 0; i < headerCount; i++) (*program)->files.push_back({includeNames[i], headers[i]});
  return 0;
}

int nvrtcDestroyProgram(Program** program) {
  Call call("nvrtcDestroyProgram");
  delete *program;
  *program = nullptr;
  return 0;
}

int nvrtcCompileProgram(Program* program, int optionCount, const char* const* options) {
  Call call("nvrtcCompileProgram");
  if (call.fails()) return kInternalError;
  char kind[8] = "compute";
  int target = 52;
  for (int i = 0; i < optionCount; i++) {
    if (strcmp(options[i], "--std=c++17") != 0 &&
        sscanf(options[i], "--gpu-architecture=%7[a-z]_%d", kind, &target) != 2) {
      return call.reject(kInvalidOption, "option %s is not emulated", options[i]);
    }
  }
  bool machineCode = strcmp(kind, "sm") == 0, known = false;
  for (int architecture : kArchitectures) known |= architecture == target;
  if (!known || (!machineCode && strcmp(kind, "compute") != 0)) {
    return call.reject(kInvalidOption, "unknown architecture %s_%d", kind, target);
  }

  string text;
  for (const File& file : program->files) text += file.name + '\0' + file.text + '\0';
  string home = ownFolder();
  string library = home + "/kernels-" + std::to_string(std::hash<string>()(text)) + ".so";
  if (access(library.c_str(), R_OK) != 0) {
    if (int result = build(*program, home, library)) return result;
  }
  string rest = " " + std::to_string(target) + " " + library + "\n";
  program->ptx = "comove-emulator compute" + rest;
  program->cubin = machineCode ? "comove-emulator sm" + rest : "";
  return 0;
}

int nvrtcGetProgramLogSize(Program* program, size_t* size) {
  return sizeOf("nvrtcGetProgramLogSize", program->log, size);
}

int nvrtcGetProgramLog(Program* program, char* log) {
  return copyOf("nvrtcGetProgramLog", program->log, log);
}

int nvrtcGetPTXSize(Program* program, size_t* size) {
  return sizeOf("nvrtcGetPTXSize", program->ptx, size);
}

int nvrtcGetPTX(Program* program, char* ptx) { return copyOf("nvrtcGetPTX", program->ptx, ptx); }

int nvrtcGetCUBINSize(Program* program, size_t* size) {
  int result = sizeOf("nvrtcGetCUBINSize", program->cubin, size);
  if (program->cubin.empty()) *size = 0;
  return result;
}

int nvrtcGetCUBIN(Program* program, char* cubin) {
  return program->cubin.empty() ? 0 : copyOf("nvrtcGetCUBIN", program->cubin, cubin);
}
}
