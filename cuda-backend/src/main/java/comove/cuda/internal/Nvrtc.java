package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.nvrtc;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import jcuda.nvrtc.nvrtcResult;

/** Compiles kernels at run time. */
final class Nvrtc {
  private static final String MACHINE_CODE = "--gpu-architecture=sm_";
  private static final String PTX = "--gpu-architecture=compute_";

  private Nvrtc() {}

  /** Its release, such as {@code 12.6}. */
  static String version() {
    int[] major = new int[1];
    int[] minor = new int[1];
    nvrtc("nvrtcVersion", JNvrtc.nvrtcVersion(major, minor));
    return major[0] + "." + minor[0];
  }

  /**
   * The options for a device. They ask for machine code if NVRTC knows the device, since a driver
   * older than NVRTC would refuse its PTX. For a device newer than NVRTC they ask for PTX, which
   * the driver translates.
   *
   * @param capability ten times the major compute capability, plus the minor
   */
  static List<String> options(int capability) {
    int target = target(capability);
    return List.of("--std=c++17", (target == capability ? MACHINE_CODE : PTX) + target);
  }

  /** An image for {@code cuModuleLoadData}. Whatever else the compiler says goes to {@code log}. */
  static byte[] compile(Source source, List<String> options, Consumer<String> log) {
    Map<String, String> headers = source.headers();
    nvrtcProgram program = new nvrtcProgram();
    nvrtc(
        "nvrtcCreateProgram",
        JNvrtc.nvrtcCreateProgram(
            program,
            source.text(),
            source.name(),
            headers.size(),
            headers.values().toArray(String[]::new),
            headers.keySet().toArray(String[]::new)));
    try {
      int status =
          JNvrtc.nvrtcCompileProgram(program, options.size(), options.toArray(String[]::new));
      String[] said = {""};
      nvrtc("nvrtcGetProgramLog", JNvrtc.nvrtcGetProgramLog(program, said));
      if (status != nvrtcResult.NVRTC_SUCCESS) {
        throw new CudaFailure(
            "nvrtcCompileProgram returned %s for %s: %s"
                .formatted(nvrtcResult.stringFor(status), source.name(), said[0].strip()));
      }
      log.accept(said[0].strip());
      boolean known = options.stream().anyMatch(option -> option.startsWith(MACHINE_CODE));
      return known ? machineCode(program) : ptx(program);
    } finally {
      nvrtc("nvrtcDestroyProgram", JNvrtc.nvrtcDestroyProgram(program));
    }
  }

  /** The newest architecture that NVRTC knows and the device can run. */
  private static int target(int capability) {
    int[] count = new int[1];
    nvrtc("nvrtcGetNumSupportedArchs", JNvrtc.nvrtcGetNumSupportedArchs(count));
    int[] architectures = new int[count[0]];
    nvrtc("nvrtcGetSupportedArchs", JNvrtc.nvrtcGetSupportedArchs(architectures));
    return Arrays.stream(architectures)
        .filter(architecture -> architecture <= capability)
        .max()
        .orElseThrow(
            () -> new CudaFailure("NVRTC has no code for a device as old as sm_" + capability));
  }

  private static byte[] machineCode(nvrtcProgram program) {
    long[] size = new long[1];
    nvrtc("nvrtcGetCUBINSize", JNvrtc.nvrtcGetCUBINSize(program, size));
    byte[] image = new byte[Math.toIntExact(size[0])];
    nvrtc("nvrtcGetCUBIN", JNvrtc.nvrtcGetCUBIN(program, image));
    return image;
  }

  private static byte[] ptx(nvrtcProgram program) {
    String[] text = {""};
    nvrtc("nvrtcGetPTX", JNvrtc.nvrtcGetPTX(program, text));
    return (text[0] + '\0').getBytes(US_ASCII);
  }
}
