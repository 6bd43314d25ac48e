package comove.statespace.internal;

import comove.statespace.internal.Slots.Run;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.BandSystem;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The linear map between slots and the band, worked out once for a missing pattern.
 *
 * <p>With precision V and linear term b over the variables {@code v = c + M u}, the unknowns have
 * {@code K = M'VM} and {@code h = M'(b − Vc)}, and the variables have covariance {@code M K⁻¹ M'}.
 */
final class Couplings {
  private final Slots slots;
  private final Run[] runs;
  private final Unknowns unknowns;
  private final Band band;

  /** For each run, where its slots of two free variables lie. Runs that lie alike share one. */
  private final Placement[] placements;

  /** For each run, the entry of the band that its placement counts from. */
  private final int[] bases;

  // The other slots, as one item for each pair of unknowns.
  private final int[] itemSlot;
  private final int[] itemAddress;
  private final double[] itemCovariance;
  private final double[] itemPrecision;

  // Each time that a slot pairs a constant with a variable that has unknowns.
  private final int[] constantSlot;
  private final int[] constantPartner;
  private final int[] constantVariable;
  private final double[] constantShare;

  Couplings(Slots slots, Unknowns unknowns) {
    this.slots = slots;
    this.runs = slots.runs;
    this.unknowns = unknowns;
    int[] free = new int[unknowns.variables()];
    for (int v = 0; v < free.length; v++) {
      free[v] = terms(v) == 1 && !unknowns.pivot[v] ? unknowns.unknown[unknowns.start[v]] : -1;
    }
    band = new Band(envelope(slots, unknowns));
    placements = new Placement[runs.length];
    bases = new int[runs.length];
    Map<IntBuffer, Placement> known = new HashMap<>();
    int items = 0;
    int constants = 0;
    for (int r = 0; r < runs.length; r++) {
      placements[r] =
          known.computeIfAbsent(IntBuffer.wrap(locate(r, free)), key -> new Placement(key.array()));
      for (int e : placements[r].others) {
        int a = runs[r].left(e);
        int b = runs[r].right(e);
        items += terms(a) * terms(b);
        constants += (shifts(a, b) ? 1 : 0) + (shifts(b, a) ? 1 : 0);
      }
    }
    itemSlot = new int[items];
    itemAddress = new int[items];
    itemCovariance = new double[items];
    itemPrecision = new double[items];
    constantSlot = new int[constants];
    constantPartner = new int[constants];
    constantVariable = new int[constants];
    constantShare = new double[constants];
    for (int r = 0, item = 0, found = 0; r < runs.length; r++) {
      for (int e : placements[r].others) {
        item = listItems(runs[r], e, item);
        found = listConstant(runs[r], e, runs[r].left(e), runs[r].right(e), found);
        found = listConstant(runs[r], e, runs[r].right(e), runs[r].left(e), found);
      }
    }
  }

  /** Sets a run's base, and returns each slot's entry from there, or −1 if it has none. */
  private int[] locate(int r, int[] free) {
    int[] table = new int[runs[r].length()];
    int base = Integer.MAX_VALUE;
    for (int e = 0; e < table.length; e++) {
      int i = free[runs[r].left(e)];
      int j = free[runs[r].right(e)];
      table[e] = i >= 0 && j >= 0 ? band.address(i, j) : -1;
      base = table[e] >= 0 ? Math.min(base, table[e]) : base;
    }
    for (int e = 0; e < table.length; e++) {
      table[e] -= table[e] >= 0 ? base : 0;
    }
    bases[r] = base;
    return table;
  }

  private int terms(int variable) {
    return unknowns.start[variable + 1] - unknowns.start[variable];
  }

  /** Whether the constant of a variable enters the linear term through its partner in a slot. */
  private boolean shifts(int variable, int partner) {
    return unknowns.pivot[variable] && terms(partner) > 0;
  }

  private int listConstant(Run run, int e, int variable, int partner, int next) {
    if (!shifts(variable, partner)) {
      return next;
    }
    constantSlot[next] = run.start() + e;
    constantPartner[next] = partner;
    constantVariable[next] = variable;
    constantShare[next] = run.share(e);
    return next + 1;
  }

  /**
   * The first column of each row of K. It comes from the slots, that is from the missing pattern,
   * and never from a value.
   */
  static int[] envelope(Slots slots, Unknowns unknowns) {
    int[] earliest = new int[unknowns.variables()];
    Arrays.fill(earliest, Integer.MAX_VALUE);
    for (int v = 0; v < earliest.length; v++) {
      for (int term = unknowns.start[v]; term < unknowns.start[v + 1]; term++) {
        earliest[v] = Math.min(earliest[v], unknowns.unknown[term]);
      }
    }
    int[] reached = earliest.clone();
    for (Run run : slots.runs) {
      for (int e = 0; e < run.length(); e++) {
        int a = run.left(e);
        int b = run.right(e);
        reached[a] = Math.min(reached[a], earliest[b]);
        reached[b] = Math.min(reached[b], earliest[a]);
      }
    }
    int[] first = new int[unknowns.count];
    Arrays.fill(first, Integer.MAX_VALUE);
    for (int v = 0; v < reached.length; v++) {
      for (int term = unknowns.start[v]; term < unknowns.start[v + 1]; term++) {
        first[unknowns.unknown[term]] = Math.min(first[unknowns.unknown[term]], reached[v]);
      }
    }
    return first;
  }

  private int listItems(Run run, int e, int firstItem) {
    int a = run.left(e);
    int b = run.right(e);
    int item = firstItem;
    for (int i = unknowns.start[a]; i < unknowns.start[a + 1]; i++) {
      for (int j = unknowns.start[b]; j < unknowns.start[b + 1]; j++, item++) {
        boolean diagonal = unknowns.unknown[i] == unknowns.unknown[j];
        itemSlot[item] = run.start() + e;
        itemAddress[item] = band.address(unknowns.unknown[i], unknowns.unknown[j]);
        itemCovariance[item] = unknowns.coefficient[i] * unknowns.coefficient[j];
        itemPrecision[item] = itemCovariance[item] * run.share(e) * (diagonal ? 2 : 1);
      }
    }
    return item;
  }

  Band band() {
    return band;
  }

  /** Fills the system with K and h. The linear term is overwritten. */
  void assemble(double[] precision, double[] linear, double[] constants, BandSystem system) {
    system.clear();
    double[] matrix = system.matrix();
    for (int r = 0; r < runs.length; r++) {
      placements[r].store(precision, runs[r].start(), matrix, bases[r]);
    }
    for (int item = 0; item < itemSlot.length; item++) {
      matrix[itemAddress[item]] += itemPrecision[item] * precision[itemSlot[item]];
    }
    for (int i = 0; i < constantSlot.length; i++) {
      linear[constantPartner[i]] -=
          constantShare[i] * constants[constantVariable[i]] * precision[constantSlot[i]];
    }
    unknowns.contract(linear, system.vector());
  }

  /** {@code out −= V v}. */
  void subtractProduct(double[] precision, double[] v, double[] out) {
    for (Run run : runs) {
      for (int e = 0; e < run.length(); e++) {
        double value = run.share(e) * precision[run.start() + e];
        out[run.left(e)] -= value * v[run.right(e)];
        out[run.right(e)] -= value * v[run.left(e)];
      }
    }
  }

  /** Overwrites each slot of {@code moments} with the expected product of its two variables. */
  void secondMoments(double[] inverse, double[] mean, double[] moments) {
    for (int r = 0; r < runs.length; r++) {
      slots.products(r, mean, moments);
      placements[r].addFrom(inverse, bases[r], moments, runs[r].start());
    }
    for (int item = 0; item < itemSlot.length; item++) {
      moments[itemSlot[item]] += itemCovariance[item] * inverse[itemAddress[item]];
    }
  }
}
