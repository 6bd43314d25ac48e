package comove.structural;

import comove.structural.internal.Remarks;
import java.util.List;
import java.util.Optional;

/** What every structural analysis says about how it was made. Results are immutable. */
public abstract class StructuralResult {
  /** The source that stands for all the shocks that were not identified. */
  public static final String OTHER = "other";

  /** The source that stands for a series' own error. */
  public static final String IDIOSYNCRATIC = "idiosyncratic";

  private final Remarks remarks;

  StructuralResult(Remarks remarks) {
    this.remarks = remarks;
  }

  /** How the shocks were identified and what any bands cover, a line each. */
  public final List<String> notes() {
    return remarks.notes();
  }

  /** Reasons to distrust the result, such as a weak instrument, a line each. */
  public final List<String> warnings() {
    return remarks.warnings();
  }

  /** The first-stage regression, if an external instrument was given. */
  public final Optional<FirstStage> firstStage() {
    return remarks.firstStage().map(FirstStage::new);
  }

  /** What became of the draws; all zero if there were none. */
  public final DrawCounts drawCounts() {
    return new DrawCounts(remarks.counts());
  }
}
