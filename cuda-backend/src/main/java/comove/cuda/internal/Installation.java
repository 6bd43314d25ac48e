package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;
import static comove.cuda.internal.CudaProvider.unavailable;

import comove.backend.BackendUnavailableException;
import java.io.File;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcusolver.JCusolver;
import jcuda.nvrtc.JNvrtc;

/** Finds and loads NVIDIA's driver and libraries, or says what is missing. */
final class Installation {
  private static final int OLDEST_DRIVER = 12000;
  private static final String GET_DRIVER =
      "install an NVIDIA driver for CUDA 12 or later (version 525 or later)";
  private static final String GET_LIBRARIES =
      "install the CUDA 12 libraries NVRTC, cuBLAS and cuSOLVER, and put their folder on the library path (see docs/gpu.md)";
  private static final Pattern NOT_FOUND =
      Pattern.compile("(\\S+): cannot open shared object file");

  /** A class whose natives failed to load once gives no reason the second time. */
  private static final Map<String, String> CAUSES = new HashMap<>();

  private Installation() {}

  /** The number of devices, which is at least one. */
  static synchronized int devices() {
    checkPlatform(System.getProperty("os.name", ""), System.getProperty("os.arch", ""));
    if (!driverInSight()) {
      throw unavailable("no NVIDIA driver was found", GET_DRIVER);
    }
    // Statuses are checked by the callers, who can tell a full device from a broken one.
    load("the NVIDIA driver", GET_DRIVER, () -> JCudaDriver.setExceptionsEnabled(false));
    int devices = count();
    load("NVRTC", GET_LIBRARIES, () -> JNvrtc.setExceptionsEnabled(false));
    load("cuBLAS", GET_LIBRARIES, () -> JCublas2.setExceptionsEnabled(false));
    load("cuSOLVER", GET_LIBRARIES, () -> JCusolver.setExceptionsEnabled(false));
    return devices;
  }

  static void checkPlatform(String system, String processor) {
    if (!(system.equals("Linux") || system.startsWith("Windows")) || !processor.equals("amd64")) {
      throw unavailable(
          "JCuda has no native libraries for " + system + " on " + processor,
          "use Linux or Windows on x86-64, or the cpu backend");
    }
  }

  /** Looks at a few files, so that a machine without a driver never unpacks JCuda's natives. */
  static boolean driverInSight() {
    return new File("/dev/nvidiactl").exists()
        || new File("/usr/lib/wsl/lib/libcuda.so.1").exists()
        || Arrays.stream(System.getProperty("java.library.path", "").split(File.pathSeparator))
            .anyMatch(
                folder ->
                    new File(folder, "libcuda.so.1").exists()
                        || new File(folder, "nvcuda.dll").exists());
  }

  private static void load(String library, String remedy, Runnable firstUse) {
    try {
      firstUse.run();
    } catch (LinkageError e) {
      String cause =
          CAUSES.computeIfAbsent(library, first -> cause(String.valueOf(e.getMessage())));
      throw new BackendUnavailableException(
          CudaProvider.NAME, library + " could not be loaded: " + cause, remedy, e);
    }
  }

  /** One line from JCuda's message, which holds two whole stack traces. */
  private static String cause(String message) {
    Matcher missing = NOT_FOUND.matcher(message);
    if (missing.find()) {
      return missing.group(1) + " was not found";
    }
    return message
        .lines()
        .filter(line -> !line.matches("\\s.*|---.*"))
        .reduce("", (earlier, later) -> later);
  }

  private static int count() {
    int status = JCudaDriver.cuInit(0);
    int[] count = new int[1];
    if (status == CUresult.CUDA_SUCCESS) {
      driver("cuDeviceGetCount", JCudaDriver.cuDeviceGetCount(count));
    } else if (status != CUresult.CUDA_ERROR_NO_DEVICE) {
      throw unavailable(
          "the NVIDIA driver did not start: " + CUresult.stringFor(status),
          "check that nvidia-smi runs");
    }
    if (count[0] == 0) {
      throw unavailable(
          "the NVIDIA driver sees no device", "check nvidia-smi and CUDA_VISIBLE_DEVICES");
    }
    int[] version = new int[1];
    driver("cuDriverGetVersion", JCudaDriver.cuDriverGetVersion(version));
    if (version[0] < OLDEST_DRIVER) {
      throw unavailable(
          "the NVIDIA driver is for CUDA %d.%d"
              .formatted(version[0] / 1000, version[0] % 1000 / 10),
          GET_DRIVER);
    }
    return count[0];
  }
}
