package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a JVM with 48 MB, hopeless requests are refused with their need, and the others still run. */
@Tag("slow")
class SmallHeapTest {
  private static final String FIT = "fit demo/simulated.csv --sheet demo/sheet.csv --out run ";

  private static final List<String> REQUESTS =
      List.of(
          FIT + "--factors 30 --lags 9",
          "forecast demo --horizon 12000",
          "irf demo --shock RATE --draws 100000",
          "irf demo --shock RATE --horizon 1 --draws 20000 --refit full",
          "fevd demo --draws 20000",
          FIT + "--factors 30 --lags 9 --method two-step",
          FIT + "--factors 30 --lags 9 --method gibbs",
          FIT + "--factors 2 --method gibbs --draws 100000",
          FIT + "--factors 12 --lags 4 --max-iter 2",
          "forecast demo --horizon 1200 --out forecast.csv",
          "irf demo --shock RATE --series GDP --draws 10000 --out irf.csv");

  private static List<String> outcomes;

  /** The child JVM: prints each request's exit code and standard error on a line. */
  static final class Child {
    private Child() {}

    public static void main(String[] args) {
      for (String request : REQUESTS) {
        Cli result = Cli.run(request + " --threads 1");
        System.out.println(result.exit() + " " + result.err().strip().replaceAll("\\R", " | "));
      }
    }
  }

  @BeforeAll
  static void runTheRequests(@TempDir Path folder) throws IOException, InterruptedException {
    Cli.ok("demo --out %s", folder.resolve("demo"));
    Path log = folder.resolve("log");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx48m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName())
            .directory(folder.toFile())
            .redirectOutput(log.toFile())
            .redirectError(folder.resolve("errors").toFile())
            .start();
    try {
      assertThat(child.waitFor(10, TimeUnit.MINUTES)).as("the child ended").isTrue();
    } finally {
      child.destroyForcibly();
    }
    outcomes = Files.readAllLines(log);
    assertThat(outcomes).as(Files.readString(folder.resolve("errors"))).hasSameSizeAs(REQUESTS);
  }

  private static void assertRefused(int request, String remedy) {
    assertThat(outcomes.get(request))
        .matches("2 [^|]* needs at least [\\d,]+ MB, and Java may use 4\\d MB; [^|]*-Xmx[^|]*")
        .contains(remedy);
  }

  @Test
  void fitsAreRefused() {
    assertRefused(0, "fewer factors");
    assertRefused(5, "fewer factors");
    assertRefused(6, "fewer factors");
    assertRefused(7, "fewer draws");
  }

  @Test
  void aForecastIsRefused() {
    assertRefused(1, "shorter horizon");
  }

  @Test
  void bootstrapsAreRefused() {
    assertRefused(2, "fewer draws");
    assertRefused(3, "fewer draws");
    assertRefused(4, "fewer draws");
  }

  @Test
  void requestsThatFitStillRun() {
    assertThat(outcomes.subList(8, outcomes.size())).allMatch(line -> line.startsWith("0 "));
  }
}
