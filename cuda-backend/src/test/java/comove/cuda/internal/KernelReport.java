package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles every file of kernels with the real NVRTC, as {@link Modules} does, and writes the table
 * of occupancy. It runs only when it is named, by {@code .ci/cuda}, which provides the library.
 */
class KernelReport {
  private static final Path ROOT = Path.of(System.getProperty("comove.root", ".."));
  private static final Pattern KERNEL =
      Pattern.compile("Compiling entry function '(\\w+)'.*?Used (\\d+) registers", Pattern.DOTALL);

  /** Every generation's multiprocessor has these registers, in four equal files. */
  private static final int REGISTERS = 65_536;

  private static final int WARP = 32;

  /**
   * A multiprocessor: its most threads, and its shared memory in KiB, of which a block wastes 1.
   */
  private record Card(int capability, int threads, int shared) {
    /** The registers of a warp come in units of 256. */
    String occupancy(int registers, int block) {
      int warps = REGISTERS / 4 / ((registers * WARP + 255) / 256 * 256) * 4;
      int blocks = Math.min(warps * WARP, threads) / block;
      return String.format(
          Locale.ROOT,
          "%d | %.0f%% | %d",
          registers,
          100.0 * blocks * block / threads,
          shared / blocks - 1);
    }
  }

  private static final Card A100 = new Card(80, 2048, 164);
  private static final Card RTX_4090 = new Card(89, 1536, 100);

  @BeforeAll
  static void requireTheRealLibrary() {
    assertThat(Nvrtc.version()).startsWith("12.");
  }

  static List<String> files() throws IOException {
    try (Stream<Path> files = Files.list(ROOT.resolve("native-kernels/src/main/cuda"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".cu"))
          .sorted()
          .toList();
    }
  }

  private static String log(Source source, List<String> options) {
    StringBuilder log = new StringBuilder();
    assertThat(Nvrtc.compile(source, options, log::append)).isNotEmpty();
    return log.toString();
  }

  /** For a device that NVRTC knows, and for a newer one, which gets PTX. */
  @ParameterizedTest
  @MethodSource("files")
  void theTextThatJavaPassesCompilesWithoutAWord(String file) {
    for (int capability : new int[] {90, Integer.MAX_VALUE}) {
      assertThat(log(Source.named(file), Nvrtc.options(capability))).as(file).isEmpty();
    }
  }

  @Test
  void aWarningWouldBeSeen() {
    assertThat(log(new Source("a.cu", "// ??'\n"), Nvrtc.options(90))).contains("trigraph");
  }

  private static Map<String, String> occupancy(String file, Card card) {
    List<String> options = new ArrayList<>(Nvrtc.options(card.capability()));
    options.add("--ptxas-options=--verbose");
    int block = file.equals(Places.FILE) ? Places.THREADS : Device.THREADS;
    Map<String, String> kernels = new TreeMap<>();
    String log = log(Source.named(file), options);
    for (Matcher kernel = KERNEL.matcher(log); kernel.find(); ) {
      kernels.put(kernel.group(1), card.occupancy(Integer.parseInt(kernel.group(2)), block));
    }
    assertThat(kernels).as(log).isNotEmpty();
    return kernels;
  }

  @Test
  void writeOccupancy() throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add(
        "| file | kernel | A100: registers | occupancy | KiB | RTX 4090: registers | occupancy | KiB |");
    lines.add("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (String file : files()) {
      Map<String, String> consumer = occupancy(file, RTX_4090);
      occupancy(file, A100)
          .forEach(
              (name, figures) ->
                  lines.add(
                      "| `%s` | `%s` | %s | %s |"
                          .formatted(file, name, figures, consumer.get(name))));
    }
    Files.write(ROOT.resolve("cuda-backend/target/occupancy.md"), lines);
  }
}
