package comove.cuda.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.Library;
import com.sun.jna.Native;
import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.backend.internal.UserCache;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives a test a real GPU if the machine has one, and otherwise the emulator. With neither, the
 * test is skipped. {@code -Dcomove.emulator=required} takes the emulator in any case, and fails
 * without it. On the emulator a test also fails if it leaks or breaks a rule.
 */
final class Gpu implements BeforeEachCallback, AfterEachCallback {
  static final Path SCRIPTS =
      Path.of(System.getProperty("comove.root", ".."), "native-kernels", "emulator");
  static final Backend HOST = Registry.installed().host(Compute.builder().threads(2).build());

  private static final boolean REQUIRED = "required".equals(System.getProperty("comove.emulator"));
  private static final int CANNOT_BUILD_HERE = 69;

  /** The registry keeps an outcome for each number of threads, so each test gets its own. */
  private static final AtomicInteger THREADS = new AtomicInteger(2);

  private static boolean prepared;
  private static String absence;
  private static Path libraries;
  private static Controls controls;

  private final List<Backend> opened = new ArrayList<>();

  interface Controls extends Library {
    boolean emulatorConfigure(String settings);

    long emulatorCount(String counter);

    int emulatorContexts();

    String emulatorTakeViolations();
  }

  @Override
  public void beforeEach(ExtensionContext context) throws IOException, InterruptedException {
    // No test may depend on what an earlier one, or the user, left on disk.
    System.setProperty(UserCache.PROPERTY, UserCache.OFF);
    if (!prepared) {
      absence =
          !REQUIRED && Files.exists(Path.of("/dev/nvidiactl")) ? findHardware() : loadEmulator();
      prepared = true;
    }
    if (absence != null) {
      assertThat(REQUIRED).as("the emulator is required, but: %s", absence).isFalse();
      abort(absence);
    }
    if (controls != null) {
      emulate("");
    }
  }

  private static String findHardware() {
    try {
      Installation.devices();
      return null;
    } catch (BackendUnavailableException e) {
      return e.getMessage();
    }
  }

  private static String loadEmulator() throws IOException, InterruptedException {
    if (!System.getProperty("os.name").equals("Linux")) {
      return "the emulator needs Linux";
    }
    Process build =
        new ProcessBuilder("bash", SCRIPTS.resolve("build").toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(build.getInputStream().readAllBytes(), UTF_8).strip();
    if (build.waitFor() == CANNOT_BUILD_HERE) {
      return output;
    }
    assertThat(build.exitValue()).as(output).isZero();
    libraries = Path.of(output.lines().reduce("", (earlier, later) -> later));
    // The dynamic linker gives JCuda's natives the libraries that are already loaded, by soname.
    for (String name :
        List.of("cuda.so.1", "nvrtc.so.12", "cublas.so.12", "cusolver.so.11", "cusolverMg.so.11")) {
      System.load(libraries.resolve("lib" + name).toString());
    }
    System.setProperty(
        "java.library.path",
        libraries + File.pathSeparator + System.getProperty("java.library.path"));
    controls = Native.load(libraries.resolve("libcuda.so.1").toString(), Controls.class);
    return null;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    closeAll();
    if (controls != null) {
      assertThat(takeViolations()).isEmpty();
      assertThat(controls.emulatorContexts()).as("contexts still retained").isZero();
    }
  }

  /** Skips the test on hardware. Otherwise zeroes the counters and applies the settings. */
  void emulate(String settings) {
    assumeTrue(controls != null, "this test needs the emulator");
    assertThat(controls.emulatorConfigure(settings)).as(settings).isTrue();
  }

  long count(String counter) {
    return controls.emulatorCount(counter);
  }

  String takeViolations() {
    return controls.emulatorTakeViolations();
  }

  /** The folder of the emulator's libraries. */
  Path libraries() {
    emulate("");
    return libraries;
  }

  /** A new backend, which is closed after the test. */
  CudaBackend open(int... devices) {
    BackendProvider.Setup setup =
        new BackendProvider.Setup(
            HOST.threads(), Arrays.stream(devices).boxed().toList(), () -> HOST);
    return closing((CudaBackend) new CudaProvider().create(setup));
  }

  Device device() {
    return open().devices().get(0);
  }

  /** Options for which the registry has kept no outcome. */
  static Compute.Builder fresh(String backend) {
    return Compute.builder().backend(backend).threads(THREADS.incrementAndGet());
  }

  <B extends Backend> B closing(B backend) {
    opened.add(backend);
    return backend;
  }

  void closeAll() {
    List<Backend> backends = List.copyOf(opened);
    opened.clear();
    backends.stream()
        .filter(CudaBackend.class::isInstance)
        .forEach(one -> ((CudaBackend) one).close());
  }
}
