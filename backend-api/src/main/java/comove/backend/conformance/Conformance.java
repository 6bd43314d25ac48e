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

/** The one list of cases that every backend must pass. */
public final class Conformance {
  /** How a case ended. */
  public enum Status {
    PASSED,
    FAILED,
    SKIPPED
  }

  /**
   * The result of one case.
   *
   * @param error NaN if the case was skipped or threw
   * @param seconds elapsed time, that of the reference included
   * @param note why the case was skipped, or what it threw; otherwise empty
   */
  public record Outcome(
      String name, Status status, double error, double tolerance, double seconds, String note) {}

  /** The cases of a library that builds on backends. It is found by {@link ServiceLoader}. */
  public interface Source {
    List<ConformanceCase> cases();
  }

  private Conformance() {}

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
    return new Outcome(each.name(), status, error, each.tolerance(), seconds, note);
  }
}
