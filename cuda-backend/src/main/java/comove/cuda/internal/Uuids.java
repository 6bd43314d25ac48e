package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import jcuda.driver.CUdevice;
import jcuda.driver.CUuuid;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/** Finds a device by the UUID that {@code nvidia-smi -L} gives it or one of its MIG instances. */
final class Uuids {
  static final String VISIBLE = "CUDA_VISIBLE_DEVICES";

  private Uuids() {}

  /** The UUID of each device of this process. For a MIG instance JCuda gives its whole GPU's. */
  static List<String> ofDevices() {
    List<String> uuids = new ArrayList<>();
    for (int number = 0, count = Installation.devices(); number < count; number++) {
      CUdevice device = new CUdevice();
      CUuuid uuid = new CUuuid();
      driver("cuDeviceGet", JCudaDriver.cuDeviceGet(device, number));
      driver("cuDeviceGetUuid", JCudaDriver.cuDeviceGetUuid(uuid, device));
      uuids.add("GPU-" + HexFormat.of().formatHex(uuid.bytes));
    }
    return uuids;
  }

  /**
   * The number of the device that a UUID, or the start of one, names. The driver cannot be asked
   * for an instance's: it is known by its place in the environment's list or, where that lists no
   * instances, as the only device, which is how a container gets one.
   *
   * @param visible the value of {@link #VISIBLE}, if it is set
   */
  static int number(String name, List<String> devices, @Nullable String visible) {
    List<String> listed = visible == null ? List.of() : List.of(visible.split(",", -1));
    boolean instance = plain(name).startsWith("mig");
    if (instance
        && devices.size() == 1
        && listed.stream().noneMatch(one -> plain(one).startsWith("mig"))) {
      return 0;
    }
    List<String> known = instance ? listed : devices;
    int[] matches =
        IntStream.range(0, Math.min(known.size(), devices.size()))
            .filter(number -> plain(known.get(number)).startsWith(plain(name)))
            .toArray();
    if (matches.length != 1) {
      throw CudaProvider.unavailable(
          "\"%s\" does not name one of the %d devices that this process sees"
              .formatted(name, devices.size()),
          "give the process that device, in " + VISIBLE + " or as a container's");
    }
    return matches[0];
  }

  private static String plain(String uuid) {
    return uuid.strip().replace("-", "").toLowerCase(Locale.ROOT);
  }
}
