package comove.cli.internal.batch;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One command of a batch. Every path in it is absolute, so that it means the same in any process.
 *
 * @param name its main output, relative to the batch's folder
 * @param line where it stands in the file of jobs
 * @param inputs the files and folders that it reads
 * @param outputs those that it writes, the main one first
 * @param needs the numbers of the earlier jobs whose outputs it reads
 * @param refusal why it cannot run, if that is plain from its command line
 */
record Job(
    String name,
    int line,
    List<String> arguments,
    List<String> inputs,
    List<String> outputs,
    List<Integer> needs,
    @Nullable String refusal)
    implements Serializable {

  static final String REPORT = "report";
  private static final Set<String> RECORDERS = Set.of("news", "irf", "fevd", "backtest");

  /** Whether it may leave a result in a run among its inputs. */
  boolean recordsResults() {
    return !arguments.isEmpty() && RECORDERS.contains(arguments.get(0));
  }

  /**
   * Whether it reads the results in a run. No fingerprint covers them, since they hold the time.
   */
  boolean readsResults() {
    return !arguments.isEmpty() && arguments.get(0).equals(REPORT);
  }

  /** Whether it is a fit by the default method, which a GPU can run with others like it. */
  boolean fitsByEm() {
    String line = String.join("=", arguments) + "=";
    return line.startsWith("fit=")
        && (!line.contains("=--method=") || line.contains("=--method=em="));
  }

  /** How a job ended. */
  enum Status {
    DONE,
    /** An earlier run had finished it. */
    SKIPPED,
    FAILED
  }

  /**
   * A row of the closing table.
   *
   * @param logLikelihood NaN unless the job saved a run that has one
   * @param message the cause of a failure, or else the first warning
   */
  record Outcome(
      Status status, double logLikelihood, double seconds, String backend, String message)
      implements Serializable {
    static Outcome failed(double seconds, String cause) {
      return new Outcome(Status.FAILED, Double.NaN, seconds, "", cause);
    }
  }
}
