package comove.backend.conformance;

import comove.backend.Backend;
import comove.backend.internal.Workers;
import comove.backend.internal.conformance.BootstrapCases;
import comove.backend.internal.conformance.ComponentCases;
import comove.backend.internal.conformance.KalmanCases;
import comove.backend.internal.conformance.PrimitiveCases;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.CancellationException;

/**
 * The one list of cases that every backend must pass. {@code comove backends --check} runs it, and
 * so should a backend's own tests:
 *
 * <pre>{@code
 * for (Conformance.Outcome outcome : Conformance.run(backend)) {
 *   assertEquals(Conformance.Status.PASSED, outcome.status(), outcome.toString());
 * }
 * }</pre>
 */
public final class Conformance {
  /** How a case ended. */
  public enum Status {
    /** The error is within the tolerance. */
    PASSED,
    /** The error is larger or NaN, or the backend threw. */
    FAILED,
    /** The case does not apply to the backend, and has shown nothing. */
    SKIPPED
  }

  /** The result of one case. Immutable. */
  public static final class Outcome {
    private final ConformanceCase checked;
    private final Status status;
    private final double error;
    private final double seconds;
    private final String note;

    private Outcome(
        ConformanceCase checked, Status status, double error, double seconds, String note) {
      this.checked = checked;
      this.status = status;
      this.error = error;
      this.seconds = seconds;
      this.note = note;
    }

    /** The name of the case. */
    public String name() {
      return checked.name();
    }

    /** How it ended. */
    public Status status() {
      return status;
    }

    /** The distance from the reference; NaN if the case was skipped or threw. */
    public double error() {
      return error;
    }

    /** The largest error that would pass. */
    public double tolerance() {
      return checked.tolerance();
    }

    /** Elapsed time, that of the reference included. */
    public double seconds() {
      return seconds;
    }

    /** Why the case was skipped, or what it threw; otherwise empty. */
    public String note() {
      return note;
    }

    @Override
    public String toString() {
      String detail = note.isEmpty() ? "error " + error + ", tolerance " + tolerance() : note;
      return name() + ": " + status + " (" + detail + ")";
    }
  }

  /** The cases of a library that builds on backends. It is found by {@link ServiceLoader}. */
  public interface Source {
    /** The cases to add to the list. */
    List<ConformanceCase> cases();
  }

  private Conformance() {}

  /** The cases of the primitives and the workloads, then those of each installed {@link Source}. */
  public static List<ConformanceCase> cases() {
    List<ConformanceCase> cases = new ArrayList<>();
    cases.addAll(PrimitiveCases.all());
    cases.addAll(KalmanCases.all());
    cases.addAll(ComponentCases.all());
    cases.addAll(BootstrapCases.all());
    for (Source source : ServiceLoader.load(Source.class, Conformance.class.getClassLoader())) {
      cases.addAll(source.cases());
    }
    return List.copyOf(cases);
  }

  /** Runs every case, whatever happens to the others. */
  public static List<Outcome> run(Backend backend) {
    return cases().stream().map(each -> run(each, backend)).toList();
  }

  /** Runs one case. An exception from the backend is a failure, and is not thrown. */
  public static Outcome run(ConformanceCase each, Backend backend) {
    Workers.checkInterrupt();
    long start = System.nanoTime();
    double error = Double.NaN;
    Status status = Status.FAILED;
    String note = "";
    try {
      error = each.check().applyAsDouble(backend);
      status = error <= each.tolerance() ? Status.PASSED : Status.FAILED;
    } catch (ConformanceCase.Skipped e) {
      status = Status.SKIPPED;
      note = String.valueOf(e.getMessage());
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException | LinkageError e) {
      note = e.toString();
    }
    double seconds = (System.nanoTime() - start) * 1e-9;
    return new Outcome(each, status, error, seconds, note);
  }
}
