package comove.spark.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.internal.DeviceFailure;
import comove.backend.internal.Units;
import comove.backtest.Backtest;
import comove.backtest.Vintages;
import comove.cli.internal.Comove;
import comove.cli.internal.console.Console;
import comove.estimate.Em;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Period;
import comove.panel.Span;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two executors in processes of their own on loopback, each of which Spark gives a made-up GPU. */
@Tag("slow")
@Timeout(value = 5, unit = TimeUnit.MINUTES)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterTest {
  private static final String MASTER = "local-cluster[2,3,512]";

  // The plain backend needs no optimising compiler, which keeps three cold JVMs quick.
  private static final Compute HERE = Compute.builder().backend("ejml").build();
  private static final Compute CLUSTER = HERE.toBuilder().master(MASTER).build();

  @TempDir static Path dir;

  private record Exit(int code, String out, String err) {}

  @BeforeAll
  static void configureAndFit() throws IOException {
    Path script =
        Files.writeString(
            dir.resolve("gpus"), "#!/bin/sh\necho '{\"name\":\"gpu\",\"addresses\":[\"5\"]}'\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
    Map.of(
            "spark.executor.extraClassPath", System.getProperty("java.class.path"),
            "spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
            "spark.executor.memory", "512m",
            "spark.task.cpus", "3",
            "spark.worker.resource.gpu.amount", "1",
            "spark.worker.resource.gpu.discoveryScript", script.toString(),
            "spark.executor.resource.gpu.amount", "1",
            "spark.task.resource.gpu.amount", "1")
        .forEach(System::setProperty);

    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("date,a,b,c,d,e,f\n");
    double factor = 0;
    for (int t = 0; t < 72; t++) {
      factor = 0.7 * factor + random.nextGaussian();
      csv.append(String.format(Locale.ROOT, "%d-%02d", 2000 + t / 12, 1 + t % 12));
      for (int i = 0; i < 6; i++) {
        csv.append(',').append(factor + random.nextGaussian());
      }
      csv.append('\n');
    }
    Files.writeString(dir.resolve("data.csv"), csv);
    assertThat(run("fit $D/data.csv --factors 1 --observed f --out $D/run").code()).isZero();
  }

  @AfterEach
  void forgetPartitions() {
    System.clearProperty(SparkCluster.PARTITIONS);
  }

  @AfterAll
  static void stop() {
    Driver.stop();
    System.getProperties().keySet().removeIf(key -> key.toString().startsWith("spark."));
  }

  private static Exit run(String line) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    String[] args =
        Stream.of(line.split(" "))
            .map(word -> word.replace("$D", dir.toString()))
            .toArray(String[]::new);
    Console console = Console.of(InputStream.nullInputStream(), out, err, false, false);
    int code = Comove.run(console.withDefaults(HERE), args);
    return new Exit(code, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a command that must succeed, and must give Spark work. */
  private static Exit runOnCluster(String line, int partitions) {
    System.setProperty(SparkCluster.PARTITIONS, String.valueOf(partitions));
    int before = Driver.context(MASTER).dagScheduler().numTotalJobs();
    Exit exit = run(line + " --master " + MASTER);
    assertThat(exit.code()).as(exit.err()).isZero();
    assertThat(Driver.context(MASTER).dagScheduler().numTotalJobs()).isGreaterThan(before);
    return exit;
  }

  /** The bytes of a folder's results, by name, without the records of when and how. */
  private static Map<Path, String> results(String name) throws IOException {
    Path folder = dir.resolve(name);
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        if (!folder.relativize(file).toString().matches("logs/.*|\\.?batch.*|(.*/)?run\\.json")) {
          files.put(folder.relativize(file), HexFormat.of().formatHex(Files.readAllBytes(file)));
        }
      }
    }
    assertThat(files).isNotEmpty();
    return files;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "irf $D/run --shock f --horizon 4 --draws 4200 --seed 3",
        "irf $D/run --shock f --horizon 4 --draws 40 --refit full",
        "backtest $D/data.csv --factors 1 --target a --origins 2005-01:2005-03 --horizons 1,2"
      })
  void aTableIsTheLocalOneForAnyPartitioning(String line) {
    Exit local = run(line);
    for (int partitions : List.of(1, 2, 1000)) {
      assertThat(runOnCluster(line, partitions)).isEqualTo(local);
    }
  }

  @Test
  void chainsAreTheLocalOnesForAnyPartitioning() throws IOException {
    String line =
        "fit $D/data.csv --method gibbs --factors 1 --observed f --chains 3 --draws 40 --out $D/chains";
    assertThat(run(line).code()).isZero();
    for (int partitions : List.of(1, 2, 1000)) {
      runOnCluster(line + partitions, partitions);
      assertThat(results("chains" + partitions)).isEqualTo(results("chains"));
    }
  }

  @Test
  void aSamplerThatChoosesItsOrderTravelsWithABacktest() {
    String line =
        "backtest $D/data.csv --method gibbs --factors auto --max-factors 2 --chains 1 --draws 40"
            + " --origins 2005-01:2005-02";
    Exit local = run(line);
    assertThat(local.code()).isZero();
    assertThat(runOnCluster(line, 2).out()).isEqualTo(local.out());
  }

  @Test
  void aBatchWritesTheLocalFilesForAnyPartitioning() throws IOException {
    Files.writeString(
        dir.resolve("jobs"),
        "fit '%s' --factors 1 --lags {1..3} --out p{1}\nforecast p2 --out p2.csv"
            .formatted(Path.of("").toAbsolutePath().relativize(dir.resolve("data.csv"))));
    assertThat(run("batch $D/jobs --out $D/batch").code()).isZero();
    for (int partitions : List.of(1, 2, 1000)) {
      runOnCluster("batch $D/jobs --out $D/batch" + partitions, partitions);
      assertThat(results("batch" + partitions)).isEqualTo(results("batch"));
    }
  }

  @Test
  void badInputOnAnExecutorIsTheSameLineAndExitCode() {
    String line =
        "backtest $D/data.csv --factors 1 --lags 40 --origins 2002-01:2002-03 --threads 1";
    Exit local = run(line);
    assertThat(local.code()).isEqualTo(2);
    assertThat(local.err()).hasLineCount(1).contains("2002-01");
    assertThat(run(line + " --master " + MASTER)).isEqualTo(local);
  }

  @Test
  void aUnitRunsInAnotherProcessOnWhatSparkAssigned() {
    List<String> places =
        Units.map(
            CLUSTER.toBuilder().threads(7).devices(0).build(),
            "places",
            ProcessHandle.current().pid(),
            2,
            (driver, index, compute) -> (driver != ProcessHandle.current().pid()) + " " + compute);
    assertThat(places)
        .containsOnly("true Compute[backend=ejml, threads=3, devices=[5]]")
        .hasSize(2);
  }

  /** Counts how often a process has read it. */
  private static final class Counted implements Units.Constant {
    private static final long serialVersionUID = 1L;
    private static final AtomicInteger READS = new AtomicInteger();

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      READS.incrementAndGet();
    }
  }

  @Test
  void aConstantReachesEachExecutorOnceOverSeveralCalls() {
    Counted constant = new Counted();
    for (int call = 0; call < 3; call++) {
      assertThat(Units.map(CLUSTER, "reads", constant, 4, (one, i, compute) -> Counted.READS.get()))
          .containsExactly(1, 1, 1, 1);
    }
  }

  @Test
  void anInterruptCancelsTheJobAndFreesTheExecutors() {
    Compute impatient =
        CLUSTER.toBuilder()
            .progress((task, done, total) -> Thread.currentThread().interrupt())
            .build();
    assertThatThrownBy(() -> Units.map(impatient, "waits", 0, 2, (none, i, compute) -> hang()))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(Driver.context(MASTER).getLocalProperty("spark.job.interruptOnCancel")).isNull();
    assertThat(Units.map(CLUSTER, "sums", 5, 2, (five, i, compute) -> five + i))
        .containsExactly(5, 6);
  }

  @Test
  void aTaskThatKeepsFailingIsOneLine() {
    Units.Unit<Integer, Integer> broken =
        (none, index, compute) -> {
          throw new AssertionError("a bug");
        };
    assertThatThrownBy(() -> Units.map(CLUSTER, "errors", 0, 1, broken))
        .isInstanceOf(BackendUnavailableException.class)
        .message()
        .contains("a bug")
        .hasLineCount(1);
  }

  @Test
  void aDevicesFailureIsRetriedOnAnotherExecutor() throws IOException {
    awaitBothExecutors();
    Units.Unit<String, Long> failsOnce =
        (file, index, compute) -> {
          long pid = ProcessHandle.current().pid();
          if (Files.exists(Path.of(file))) {
            return pid;
          }
          try {
            Files.writeString(Path.of(file), "" + pid);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          throw new DeviceFailure("cuLaunchKernel returned CUDA_ERROR_ECC_UNCORRECTABLE");
        };
    Path first = dir.resolve("failed-in");
    assertThat(Units.map(CLUSTER, "retries", first.toString(), 1, failsOnce))
        .singleElement()
        .isNotEqualTo(Long.parseLong(Files.readString(first)));
  }

  private static void awaitBothExecutors() {
    // The driver is listed too.
    while (Driver.context(MASTER).statusTracker().getExecutorInfos().length < 3) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
    }
  }

  @Test
  void aFailureOfEveryDeviceIsOneLineWithItsCause() throws IOException {
    Units.Unit<Integer, Integer> broken =
        (none, index, compute) -> {
          throw new DeviceFailure("it fell off the bus");
        };
    assertThatThrownBy(() -> Units.map(CLUSTER, "faults", 0, 1, broken))
        .isInstanceOf(BackendUnavailableException.class)
        .message()
        .contains("no executor could do the work: it fell off the bus")
        .hasLineCount(1);

    // No machine has the device that Spark assigns here.
    Files.writeString(
        dir.resolve("gpu-jobs"),
        "fit '%s' --factors 1 --out one".formatted(dir.resolve("data.csv")));
    Exit batch = run("batch $D/gpu-jobs --out $D/gpu-batch --backend cuda --master " + MASTER);
    assertThat(batch.code()).isEqualTo(1);
    assertThat(batch.err()).contains("no executor could do the work: the cuda backend cannot run");
  }

  @Test
  void aSecondMasterIsRefused() {
    Driver.context(MASTER);
    assertThatThrownBy(() -> Driver.context("local[1]")).isInstanceOf(InputException.class);
  }

  /** Waits for longer than any test may take. */
  private static int hang() {
    try {
      TimeUnit.MINUTES.sleep(6);
      return 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
  }

  /** On its first visit to one vintage, writes its process number and waits to be killed. */
  private record Victim(Estimator estimator, String origin, String file) implements Estimator {
    @Override
    public FactorModel fit(Panel panel, Compute compute) {
      if (panel.end().equals(Period.parse(origin)) && !Files.exists(Path.of(file))) {
        try {
          Path draft = Files.writeString(Path.of(file + "~"), "" + ProcessHandle.current().pid());
          Files.move(draft, Path.of(file));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        hang();
      }
      return estimator.fit(panel, compute);
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void anExecutorKilledMidwayChangesNothing() {
    Path pid = dir.resolve("pid");
    AtomicBoolean killed = new AtomicBoolean();
    Compute killing =
        CLUSTER.toBuilder()
            .progress(
                (task, done, total) -> {
                  if (done > 0 && Files.exists(pid) && !killed.getAndSet(true)) {
                    assertThat(ownProcess(pid).destroyForcibly()).isTrue();
                  }
                })
            .build();
    Estimator em = Em.of(Specification.builder().factors(1).build());
    System.setProperty(SparkCluster.PARTITIONS, "4");

    List<String> survived = forecasts(new Victim(em, "2005-04", pid.toString()), killing);

    assertThat(killed).isTrue();
    assertThat(survived).isNotEmpty().isEqualTo(forecasts(em, HERE));
  }

  private static ProcessHandle ownProcess(Path file) {
    try {
      long pid = Long.parseLong(Files.readString(file));
      return ProcessHandle.current().descendants().filter(one -> one.pid() == pid).findAny().get();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> forecasts(Estimator estimator, Compute compute) {
    Panel panel = new PanelReader().add(dir.resolve("data.csv")).read();
    return Backtest.builder(Vintages.pseudoRealTime(panel))
        .model("em", estimator)
        .horizons(1, 2)
        .origins(Span.parse("2005-01:2005-08"))
        .compute(compute)
        .predictions()
        .stream()
        .map(one -> Double.toHexString(one.value()) + Double.toHexString(one.standardError()))
        .toList();
  }
}
