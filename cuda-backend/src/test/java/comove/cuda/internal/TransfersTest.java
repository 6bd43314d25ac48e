package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Scope.Op;
import comove.backend.internal.Workers;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import jcuda.driver.CUdeviceptr;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Copies take effect in the order of the calls, though they run beside the device's work. */
class TransfersTest {
  /** The least memory at which large pieces take streams of their own. The ring is then 2 MiB. */
  private static final String MIRRORED = "memory=" + (512 << 20);

  @RegisterExtension final Gpu gpu = new Gpu();

  /** Random copies and clearings, against an array that follows them. */
  private static void shuffle(Device device, int seed) {
    Random random = new Random(seed);
    long[] expected = new long[300_000];
    List<Runnable> checks = new ArrayList<>();
    try (Arena arena = new Arena(device)) {
      CUdeviceptr memory = arena.copyOf(expected);
      for (int step = 0; step < 120; step++) {
        int length = random.nextInt(random.nextBoolean() ? 100 : expected.length);
        int start = random.nextInt(expected.length - length);
        CUdeviceptr place = Arena.at(memory, start);
        switch (random.nextInt(8)) {
          case 0 -> {
            device.zero(place, 8L * length);
            Arrays.fill(expected, start, start + length, 0);
          }
          case 1 -> {
            checks.forEach(Runnable::run);
            checks.clear();
          }
          case 2, 3, 4 -> {
            long[] values = random.longs(length + 3).toArray();
            device.upload(LongBuffer.wrap(values, 3, length), place);
            System.arraycopy(values, 3, expected, start, length);
            Arrays.fill(values, -1);
          }
          default -> {
            long[] then = Arrays.copyOfRange(expected, start, start + length);
            long[] values = new long[length];
            Device.Arrival arrival = device.fetch(place, LongBuffer.wrap(values));
            checks.add(
                random.nextInt(checks.size() + 1),
                () -> {
                  arrival.await();
                  assertThat(Arrays.mismatch(values, then)).isEqualTo(-1);
                });
          }
        }
      }
    }
    checks.forEach(Runnable::run);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory=16000000", MIRRORED})
  void copiesKeepTheirOrderInARingOfAnySize(String settings) {
    gpu.emulate(settings);
    shuffle(gpu.device(), 1);
  }

  @Test
  void threadsShareTheRing() {
    Device device = gpu.device();
    new Workers(3).forEach(3, seed -> shuffle(device, seed));
  }

  @Test
  void onlyAResultIsWaitedFor() {
    gpu.emulate("");
    Device device = gpu.device();
    gpu.emulate("");
    int[][] back = new int[50][1];
    try (Arena arena = new Arena(device)) {
      List<CUdeviceptr> places = new ArrayList<>();
      for (int i = 0; i < back.length; i++) {
        places.add(arena.copyOf(new int[] {i}));
      }
      for (int i = 1; i < back.length; i++) {
        device.fetch(places.get(i), back[i]);
      }
      assertThat(gpu.count("synchronisations")).isZero();
      device.download(places.get(0), back[0]);
    }
    assertThat(Arrays.stream(back).mapToInt(one -> one[0])).isSorted().doesNotHaveDuplicates();
    assertThat(gpu.count("synchronisations")).isEqualTo(1);
  }

  @Test
  void moreSmallCopiesThanThereAreEventsReuseThem() {
    gpu.emulate("");
    Device device = gpu.device();
    try (Arena arena = new Arena(device)) {
      CUdeviceptr place = arena.doubles(1);
      for (int i = 0; i <= 3000; i++) {
        device.upload(new double[] {i}, place);
      }
      double[] last = new double[1];
      device.download(place, last);
      assertThat(last).containsExactly(3000);
    }
    assertThat(gpu.count("cuEventCreate")).isLessThan(1100);
  }

  @Test
  void largeCopiesCrossTheBusWhileProductsRunOnTheSameMatrix() {
    gpu.emulate(MIRRORED);
    int length = 1 << 16;
    try (CudaScope scope = new CudaScope(gpu.device())) {
      gpu.emulate(MIRRORED);
      DeviceMatrix block = scope.allocate(1, length);
      DeviceMatrix sum = scope.allocate(1, 1);
      double[] values = new double[length];
      double[] back = new double[length];
      for (int round = 1; round <= 10; round++) {
        Arrays.fill(values, round);
        scope.upload(values, 0, block);
        scope.fetch(block, back);
        scope.syrk(1, Op.PLAIN, block, 1, sum);
      }
      assertThat(scope.download(sum)).containsExactly(385.0 * length);
      assertThat(back).isEqualTo(values);
      assertThat(gpu.count("bytesOverlapped")).isEqualTo(2 * 10 * 8L * length);
    }
  }
}
