package comove.cpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.Scope.Op;
import comove.backend.Selection;
import comove.backend.internal.components.LeadingComponents;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Selection in child JVMs that lack one of the things that the cpu backend needs. */
class FallbackTest {
  private static final String VECTOR = "--add-modules=jdk.incubator.vector";
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  /** Selects a backend, computes on it, and prints what happened. */
  public static final class Child {
    private Child() {}

    public static void main(String[] arguments) {
      var workload = LeadingComponents.workload(128, 720, 8);
      Selection auto = Selection.select(Compute.auto(), workload);
      System.out.println(auto.reason());
      double[][] rows = new double[128][];
      Random random = new Random(1);
      Arrays.setAll(rows, i -> random.doubles(720, -1, 1).toArray());
      LeadingComponents.of(auto.backend(), rows, 8);
      System.out.println("small work is done");
      Compute named = Compute.builder().backend("cpu").build();
      try (Scope scope = Selection.select(named, workload).backend().open()) {
        Matrix a = scope.allocate(256, 256);
        scope.gemm(1, Op.PLAIN, a, Op.PLAIN, a, 0, scope.allocate(256, 256));
      } catch (BackendUnavailableException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @BeforeEach
  void needsAPlatformWhereCpuRuns() {
    ConformanceTest.backend("cpu", 1);
  }

  @Test
  void withoutTheVectorModuleAutoSaysWhyAndCpuIsAnError() throws Exception {
    assertThat(run(CLASS_PATH))
        .containsSubsequence(
            "ejml is the best",
            "not cpu: the Vector API is not enabled",
            "small work is done",
            "the cpu backend cannot run",
            "--add-modules jdk.incubator.vector");
  }

  @Test
  void withoutNativesAutoSaysWhyAndCpuIsAnError() throws Exception {
    assertThat(run(withoutNatives(), VECTOR))
        .containsSubsequence(
            "ejml is the best",
            "not cpu: the OpenBLAS natives",
            "small work is done",
            "the cpu backend cannot run: the OpenBLAS natives");
  }

  @Test
  void smallWorkNeverLoadsOpenBlasAndABrokenOneIsAnErrorForLargeWork(@TempDir Path folder)
      throws Exception {
    Path library = folder.resolve("broken").resolve(CpuProvider.nativeResource());
    Files.createDirectories(library.getParent());
    Files.createFile(library);
    String classPath = withoutNatives() + File.pathSeparator + folder.resolve("broken");
    assertThat(run(classPath, VECTOR, "-Dorg.bytedeco.javacpp.cachedir=" + folder.resolve("cache")))
        .containsSubsequence(
            "cpu is the best", "small work is done", "OpenBLAS did not load", "choose the ejml");
  }

  private static String withoutNatives() {
    return Arrays.stream(CLASS_PATH.split(File.pathSeparator))
        .filter(entry -> !entry.matches(".*openblas-[0-9.-]+[a-z][\\w-]+\\.jar"))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static String run(String classPath, String... options)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options));
    command.addAll(List.of("-XX:+UseSerialGC", "-cp", classPath, Child.class.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
