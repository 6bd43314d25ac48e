package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import comove.backend.internal.UserCache;
import comove.backend.internal.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KernelCacheTest {
  private static final Source SOURCE = new Source("a.cu", "#include \"common.cuh\"");
  private static final List<String> OPTIONS = List.of("--gpu-architecture=sm_80");

  @RegisterExtension final Gpu gpu = new Gpu();
  @TempDir Path temporary;
  private Path folder;

  @BeforeEach
  void turnOn() {
    folder = temporary.resolve("cache");
    System.setProperty(UserCache.PROPERTY, folder.toString());
  }

  /** Opens a device, which checks its primitives, and counts the files compiled for that. */
  private long compilations(String settings) {
    gpu.emulate(settings);
    gpu.open();
    gpu.closeAll();
    return gpu.count("nvrtcCompileProgram");
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  @Test
  void aFileIsCompiledOnceForEachArchitecture() {
    assertThat(Stream.of(80, 80, 90, 120, 120, 80).map(sm -> compilations("capability=" + sm)))
        .containsExactly(1L, 0L, 1L, 1L, 0L, 0L);
  }

  @Test
  void anyOtherInputMisses() {
    new KernelCache(SOURCE, OPTIONS, "12.6").write(new byte[] {1, 2});
    assertThat(new KernelCache(SOURCE, OPTIONS, "12.6").read()).contains(new byte[] {1, 2});
    assertThat(new KernelCache(SOURCE, OPTIONS, "12.8").read()).isEmpty();
    assertThat(new KernelCache(SOURCE, List.of(), "12.6").read()).isEmpty();
    assertThat(new KernelCache(new Source("a.cu", ""), OPTIONS, "12.6").read()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20, 40, 5000})
  void aDamagedFileNeverReachesTheDriverAndIsReplaced(int length) throws IOException {
    compilations("");
    Path file = files().get(0);
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), length));
    assertThat(compilations("")).isEqualTo(1);
    assertThat(compilations("")).isZero();
  }

  @Test
  void anImageThatTheDriverRefusesIsCompiledAgain() {
    compilations("");
    assertThat(compilations("fail=cuModuleLoadData")).isEqualTo(1);
  }

  @Test
  void aFolderThatCannotBeMadeOnlyCostsTime() throws IOException {
    Files.createFile(folder);
    assertThat(compilations("") + compilations("")).isEqualTo(2);
    assertThatThrownBy(UserCache::folder).hasMessageContaining("cannot be made");
  }

  @Test
  void theFolderIsPrivateOrElseUnused() throws IOException {
    assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    compilations("");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
        .isEqualTo("rwx------");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    assertThat(compilations("")).isEqualTo(1);
    assertThatThrownBy(UserCache::folder).hasMessageContaining("another user can write");
  }

  @Test
  void writersAndReadersNeverSeeHalfAFile() throws IOException {
    KernelCache cache = new KernelCache(SOURCE, OPTIONS, "12.6");
    new Workers(4)
        .forEach(
            40,
            unit -> {
              cache.write(new byte[100_000 + unit]);
              assertThat(cache.read()).isPresent();
            });
    assertThat(files()).hasSize(1);
  }

  @Test
  void oldFilesMakeWay() throws IOException {
    for (int release = 0; release < 105; release++) {
      new KernelCache(SOURCE, OPTIONS, "12." + release).write(new byte[1]);
    }
    assertThat(files()).hasSize(100);
  }
}
