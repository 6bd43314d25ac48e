package comove.statespace.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.statespace.internal.Slots.Run;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.LaneBand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The tables that all panels with one missing pattern share in a {@link LaneSmoother}. Safe to
 * share between threads.
 *
 * <p>Slots that enter the same {@link Statistics} with the same weights are one <em>kin</em>. They
 * have the same coefficient under any parameters, and EM needs only the sum of their moments. Most
 * periods repeat the kin of the period before, so nothing of the slots' size is ever stored:
 *
 * <pre>
 *   coefficients → kin → K and h        K⁻¹ and the mean → kin → statistics
 * </pre>
 */
public final class LanePlan {
  final Backend backend;
  final Statistics statistics;
  final Band band;
  final LaneRows rows;
  final int variables;

  /** From the coefficients to those of the kin; transposed, from their moments to statistics. */
  final LaneMap kinship = new LaneMap();

  /** {@code −Vc}, from the kin and the constants. */
  final LaneMap shifts = new LaneMap();

  /** M, from x to the variables; transposed, from their linear term to h. */
  final LaneMap expansion = new LaneMap();

  /** The products of the variables' means, summed over each kin. */
  final LaneMap products = new LaneMap();

  /** {@code v'Vv}, from the kin's coefficients and products. */
  final LaneMap quadratic = new LaneMap();

  private final FactorShape shape;
  private final Unknowns unknowns;
  private int kinCount;

  /**
   * The terms of a slot so far: those of an earlier list, or of none if that is 0, and one more.
   */
  private record Chain(int earlier, int statistic, double weight) {}

  /** Plans for panels like this one. */
  public LanePlan(Backend backend, FactorShape shape, FactorPanel panel) {
    this.backend = backend;
    this.shape = shape;
    Layout layout = layout(panel);
    if (layout.correlated != null) {
      throw new IllegalArgumentException("lanes cannot take correlated errors");
    }
    unknowns = layout.unknowns;
    variables = unknowns.variables();
    statistics = new Statistics(layout);
    band = new Band(Couplings.envelope(layout.slots, unknowns), Kernels.LANE_TILE);
    int[] kin = sort(layout.slots);
    LaneRows.Builder entries = new LaneRows.Builder(band);
    for (Run run : layout.slots.runs) {
      for (int e = 0; e < run.length(); e++) {
        if (kin[run.start() + e] >= 0) {
          couple(kin[run.start() + e], run.left(e), run.right(e), entries);
        }
      }
    }
    rows = entries.build();
    for (int v = 0; v < variables; v++) {
      for (int i = unknowns.start[v]; i < unknowns.start[v + 1]; i++) {
        expansion.add(v, unknowns.coefficient[i], LaneBand.unknown(band, unknowns.unknown[i]));
      }
    }
  }

  /** A layout whose passes are the host's, so that it can take new values. */
  Layout layout(FactorPanel panel) {
    return new Layout(
        backend,
        group -> new HostPanel(group, Kernels.of(backend), Workers.of(backend)),
        shape,
        panel);
  }

  int kinCount() {
    return kinCount;
  }

  /** Fills the kinship, and returns the kin of each slot, or −1 if it enters no statistic. */
  private int[] sort(Slots slots) {
    List<Chain> chains = new ArrayList<>();
    Map<Chain, Integer> numbers = new HashMap<>();
    int[] chainOf = new int[slots.count()];
    // A statistic mostly extends the chain that it did a period before, which spares the search.
    int[] latest = new int[statistics.count()];
    chains.add(new Chain(-1, -1, 0));
    statistics.list(
        (statistic, weight, slot) -> {
          Chain guess = chains.get(latest[statistic]);
          if (guess.earlier != chainOf[slot] || guess.weight != weight) {
            Chain chain = new Chain(chainOf[slot], statistic, weight);
            latest[statistic] = numbers.computeIfAbsent(chain, unused -> chains.size());
            if (latest[statistic] == chains.size()) {
              chains.add(chain);
            }
          }
          chainOf[slot] = latest[statistic];
        });
    int[] kinOfChain = new int[chains.size()];
    Arrays.fill(kinOfChain, -1);
    int[] kin = new int[chainOf.length];
    for (int slot = 0; slot < kin.length; slot++) {
      int last = chainOf[slot];
      if (last > 0 && kinOfChain[last] < 0) {
        for (int at = last; at > 0; at = chains.get(at).earlier) {
          kinship.add(kinCount, chains.get(at).weight, chains.get(at).statistic);
        }
        quadratic.add(0, 1, kinCount, kinCount);
        kinOfChain[last] = kinCount++;
      }
      kin[slot] = kinOfChain[last];
    }
    return kin;
  }

  /** Lists a slot, whose term in the quadratic form is its kin's coefficient times {@code a b}. */
  private void couple(int kin, int a, int b, LaneRows.Builder entries) {
    products.add(kin, 1, a, b);
    shift(kin, a, b);
    shift(kin, b, a);
    for (int i = unknowns.start[a]; i < unknowns.start[a + 1]; i++) {
      for (int j = unknowns.start[b]; j < unknowns.start[b + 1]; j++) {
        double weight = unknowns.coefficient[i] * unknowns.coefficient[j];
        entries.add(kin, weight, unknowns.unknown[i], unknowns.unknown[j]);
      }
    }
  }

  private void shift(int kin, int constant, int partner) {
    if (unknowns.pivot[constant] && unknowns.start[partner] < unknowns.start[partner + 1]) {
      shifts.add(partner, -0.5, kin, constant);
    }
  }
}
