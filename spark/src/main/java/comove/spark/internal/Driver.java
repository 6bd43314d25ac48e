package comove.spark.internal;

import comove.backend.BackendUnavailableException;
import comove.backend.internal.DeviceFailure;
import comove.panel.InputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The process's one Spark context: the application's if it has one, or else one started here. */
public final class Driver {
  /** The setting that gives tasks GPUs. */
  static final String TASK_GPUS = "spark.task.resource.gpu.amount";

  private static final String LAST_FAILURE = "Lost task ";
  private static final int CONNECT_MILLISECONDS = 10_000;

  private static @Nullable SparkContext context;

  private Driver() {}

  /** Whether any work has gone to Spark since the last {@link #stop}. */
  public static synchronized boolean started() {
    return context != null;
  }

  /** Releases the executors. Spark also does so when the JVM exits. */
  public static synchronized void stop() {
    if (context != null) {
      context.stop();
      context = null;
    }
  }

  static synchronized SparkContext context(String master) {
    if (context == null || context.isStopped()) {
      requireListener(master);
      try {
        context = SparkContext.getOrCreate(settings(master));
      } catch (Exception e) {
        // Scala throws checked exceptions without declaring them.
        throw unavailable(
            e, master.matches("yarn|k8s:.*") ? "use spark-submit for " + master : null);
      }
    }
    if (!context.master().equals(master)) {
      throw new InputException(
          "this process already runs Spark on "
              + context.master()
              + ", so it cannot use "
              + master);
    }
    return context;
  }

  /** Defaults, which yield to any {@code spark.*} system property. */
  private static SparkConf settings(String master) {
    SparkConf settings =
        new SparkConf()
            .setMaster(master)
            .setIfMissing("spark.app.name", "comove")
            .setIfMissing("spark.ui.enabled", "false")
            .setIfMissing("spark.ui.showConsoleProgress", "false")
            .setIfMissing("spark.driver.maxResultSize", "0");
    if (master.startsWith("local")) {
      settings
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    if (settings.contains(TASK_GPUS)) {
      // Or Spark would give a task back to the executor whose GPU has just failed it.
      settings.setIfMissing("spark.excludeOnFailure.taskAndStage.enabled", "true");
      if (!settings.getBoolean("spark.dynamicAllocation.enabled", false)) {
        // Once every executor has failed a task, Spark would wait two minutes for a new one.
        settings.setIfMissing("spark.scheduler.excludeOnFailure.unschedulableTaskSetTimeout", "3s");
      }
    }
    // spark-submit lists the jar itself.
    Option<String> jar = SparkContext.jarOfClass(Driver.class);
    if (jar.isDefined() && !master.matches("local(\\[.*)?")) {
      settings.setIfMissing("spark.jars", "file:" + jar.get());
    }
    return settings;
  }

  /** Spark would retry a wrong address for a minute, and then give no cause. */
  private static void requireListener(String master) {
    String scheme = "spark://";
    if (master.startsWith(scheme)
        && Arrays.stream(master.substring(scheme.length()).split(",", -1))
            .noneMatch(Driver::listens)) {
      throw new BackendUnavailableException(
          "spark", "nothing answers at " + master, "check the address and that the master is up");
    }
  }

  private static boolean listens(String address) {
    int colon = address.lastIndexOf(':');
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(
              address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))),
          CONNECT_MILLISECONDS);
      return true;
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  /** A failure of Spark itself, in one line. */
  static BackendUnavailableException unavailable(Throwable cause, @Nullable String remedy) {
    List<String> lines =
        Objects.requireNonNullElse(cause.getMessage(), "").strip().lines().toList();
    String line =
        lines.stream()
            .filter(one -> one.contains(LAST_FAILURE))
            .findFirst()
            .orElse(lines.isEmpty() ? cause.toString() : lines.get(0));
    String device = DeviceFailure.class.getName() + ": ";
    return new BackendUnavailableException(
        "spark",
        line.contains(device)
            ? "no executor could do the work: "
                + line.substring(line.indexOf(device) + device.length())
            : line,
        Objects.requireNonNullElse(remedy, "-Dcomove.spark.log=warn shows Spark's log"),
        cause);
  }
}
