package comove.cuda.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import comove.backend.Compute;
import comove.backend.Selection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What depends on the libraries that a process starts with. */
class ProcessTest {
  @RegisterExtension final Gpu gpu = new Gpu();
  @TempDir Path temporary;

  private record Result(int exit, String output) {}

  /** Prints why {@code auto} chose as it did; with an argument, it then breaks a rule. */
  static final class Probe {
    public static void main(String[] arguments) {
      System.out.println(Selection.select(Compute.auto(), FallbackTest.LARGE).reason());
      if (arguments.length > 0) {
        JCudaDriver.cuInit(1);
      }
    }

    private Probe() {}
  }

  private Result probe(List<String> launcher, Map<String, String> environment, String... arguments)
      throws IOException, InterruptedException {
    assumeFalse(Files.exists(Path.of("/dev/nvidiactl")), "this machine has a driver of its own");
    List<String> command = new ArrayList<>(launcher);
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            Probe.class.getName()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeAll(List.of("LD_LIBRARY_PATH", "JAVA_TOOL_OPTIONS"));
    builder.environment().put("COMOVE_CACHE", "off");
    builder.environment().putAll(environment);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Result(process.waitFor(), output);
  }

  @Test
  void withoutADriverNothingIsUnpackedOrPrinted() throws Exception {
    Result result = probe(List.of(), Map.of());
    assertThat(result.exit()).isZero();
    assertThat(result.output()).contains("not cuda: no NVIDIA driver was found").hasLineCount(1);
    assertThat(temporary).isDirectoryNotContaining("glob:**/libJ*");
  }

  @Test
  void aMissingLibraryIsNamed() throws Exception {
    for (String name : List.of("libcuda.so.1", "libnvrtc.so.12", "libcublas.so.12")) {
      Files.copy(gpu.libraries().resolve(name), temporary.resolve(name));
    }
    Result result = probe(List.of(), Map.of("LD_LIBRARY_PATH", temporary.toString()));
    assertThat(result.output())
        .contains(
            "not cuda: cuSOLVER could not be loaded: libcusolver.so.11 was not found",
            "install the CUDA 12 libraries")
        .hasLineCount(1);
    assertThat(temporary).isDirectoryContaining("glob:**/libJ*");
  }

  @Test
  void theScriptRunsACommandOnTheEmulatorAndFailsItForABrokenRule() throws Exception {
    gpu.emulate("");
    List<String> run = List.of("bash", Gpu.SCRIPTS.resolve("run").toString());
    Result sound =
        probe(run, Map.of("COMOVE_EMULATOR", "devices=2", "COMOVE_EMULATOR_COUNTS", "1"));
    assertThat(sound.exit()).as(sound.output()).isZero();
    assertThat(sound.output()).startsWith("cuda is the best").contains("emulator: replicate 1\n");
    Result broken = probe(run, Map.of(), "break a rule");
    assertThat(broken.exit()).isEqualTo(70);
    assertThat(broken.output()).contains("cuInit: flags must be 0");
  }
}
