package comove.statespace.internal;

import comove.backend.Backend;
import comove.statespace.internal.band.Band;
import java.util.List;
import java.util.Optional;

/**
 * What follows from a panel's windows and missing pattern, for a backend that runs the whole
 * smoother itself. Nothing here depends on a value, but for those that the groups' members carry.
 * Periods are the path's, and each series has fixed weights.
 */
public final class LayoutTables {
  /** Series that load on the regressor {@code z[t] = Σ weights[j] F[t−j]}. */
  @SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
  public record Group(SeriesGroup members, double[] weights) {}

  /** A variable whose constant combines some observations of a series, less their means. */
  @SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
  public record Pivot(int variable, int series, int[] periods, double[] weights) {}

  /** Takes the entries of M in {@code v = c + M u}. */
  @FunctionalInterface
  public interface Terms {
    void accept(int variable, int unknown, double coefficient);
  }

  private final Layout layout;
  private final Band band;

  /** Works them out. The backend is one on the host, which is given no work. */
  public LayoutTables(Backend host, FactorShape shape, FactorPanel panel) {
    layout = new Layout(host, shape, panel);
    layout.groups.forEach(terms -> terms.resident.close());
    band = new Band(Couplings.envelope(layout.slots, layout.unknowns));
  }

  /** The number of periods before the sample. */
  public int lead() {
    return layout.lead;
  }

  public Band band() {
    return band;
  }

  public List<Group> groups() {
    return layout.groups.stream()
        .map(terms -> new Group(terms.group, terms.windows.at(0)))
        .toList();
  }

  /** The variables of an aggregated series. They follow the factors', which go by period. */
  public Optional<LatentSpan> span(int series) {
    return Optional.ofNullable(layout.spans.get(series));
  }

  public List<Pivot> pivots() {
    return layout.constraints.stream().flatMap(own -> own.pivots().stream()).toList();
  }

  public void forEachTerm(Terms terms) {
    Unknowns m = layout.unknowns;
    for (int v = 0; v < m.variables(); v++) {
      for (int at = m.start[v]; at < m.start[v + 1]; at++) {
        terms.accept(v, m.unknown[at], m.coefficient[at]);
      }
    }
  }

  /** The part of the log-likelihood that no parameter changes. */
  public double fixedLogLikelihood() {
    return layout.constraints.stream().mapToDouble(Constraints::logJacobian).sum()
        - (double) layout.observations() * Math.log(2 * Math.PI) / 2;
  }
}
