package comove.statespace.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** All that follows from a panel and a shape, whatever the parameters. Periods are the path's. */
final class Layout {
  private static final List<Double> UNWEIGHTED = List.of(1.0);

  final FactorShape shape;

  /** The number of path periods before the sample. */
  final int lead;

  final int periods;
  final Measurement[] measurements;
  final List<GroupTerms> groups = new ArrayList<>();
  final Map<Integer, LatentSeries> latent = new LinkedHashMap<>();
  final List<Constraint> constraints = new ArrayList<>();
  final Slots slots;
  final Unknowns unknowns;
  final Couplings couplings;

  /** For each series that is not a factor, its group and its place there. */
  final int[] groupOf;

  final int[] memberOf;

  private long observations;
  private int variables;

  Layout(Backend backend, FactorShape shape, FactorPanel panel) {
    this.shape = shape;
    measurements = new Measurement[panel.size()];
    int longest = 1;
    for (int series = 0; series < panel.size(); series++) {
      measurements[series] = panel.measurement(series);
      longest = Math.max(longest, measurements[series].weights().length);
    }
    lead = Math.max(longest - 1 + shape.loadingLags(), shape.lags() - panel.periods());
    periods = lead + panel.periods();
    variables = periods * shape.factors();

    Map<List<Double>, List<SeriesGroup.Member>> members = new LinkedHashMap<>();
    for (int series = 0; series < panel.size(); series++) {
      double[] values = new double[periods];
      Arrays.fill(values, 0, lead, Double.NaN);
      System.arraycopy(panel.values(series), 0, values, lead, panel.periods());
      place(series, values, members);
    }
    groupOf = new int[panel.size()];
    memberOf = new int[panel.size()];
    int[] reach = new int[periods];
    Arrays.setAll(reach, t -> Math.min(t, shape.lags()));
    for (Map.Entry<List<Double>, List<SeriesGroup.Member>> entry : members.entrySet()) {
      addGroup(backend, entry.getKey(), entry.getValue()).widen(reach);
    }

    int zero = variables;
    int extra = 0;
    for (LatentSeries series : latent.values()) {
      extra += series.slotCount();
    }
    slots = new Slots(shape.factors(), reach, extra);
    int slot = slots.firstExtra();
    for (LatentSeries series : latent.values()) {
      series.claim(slots, slot, zero);
      slot += series.slotCount();
    }
    unknowns = new Unknowns(variables + 1, timeOrder(), constraints);
    couplings = new Couplings(slots, unknowns);
  }

  /** Makes a series a member of a group, a set of constraints, or both. */
  private void place(
      int series, double[] values, Map<List<Double>, List<SeriesGroup.Member>> members) {
    Measurement measurement = measurements[series];
    double[] weights = measurement.weights();
    BitSet observed = Constraint.observed(values);
    observations += observed.cardinality();
    if (measurement.kind() == Measurement.Kind.FACTOR) {
      constraints.addAll(
          Constraint.of(series, values, weights, t -> t * shape.factors() + measurement.factor()));
      return;
    }
    SeriesGroup.Member member = new SeriesGroup.Member(series, observed, values);
    if (measurement.latent()) {
      int first = observed.isEmpty() ? 0 : observed.nextSetBit(0) - weights.length + 1;
      LatentSeries path = new LatentSeries(series, shape, first, observed.length(), variables);
      variables += path.end - path.first;
      latent.put(series, path);
      constraints.addAll(Constraint.of(series, values, weights, path::variable));
      observed.set(path.first, path.end);
      member = new SeriesGroup.Member(series, observed, null);
    }
    List<Double> key =
        measurement.kind() == Measurement.Kind.EXACT
            ? UNWEIGHTED
            : Arrays.stream(weights).boxed().toList();
    members.computeIfAbsent(key, unused -> new ArrayList<>()).add(member);
  }

  private GroupTerms addGroup(Backend backend, List<Double> key, List<SeriesGroup.Member> members) {
    SeriesGroup group = new SeriesGroup(shape, periods, members);
    for (int member = 0; member < group.size(); member++) {
      groupOf[group.member(member).series()] = groups.size();
      memberOf[group.member(member).series()] = member;
    }
    double[] weights = new double[key.size()];
    Arrays.setAll(weights, key::get);
    GroupTerms terms =
        new GroupTerms(group, weights, ResidentPanel.of(backend, group), Kernels.of(backend));
    groups.add(terms);
    return terms;
  }

  /**
   * Each period's factors, then the latent values that lie there. One lies midway in the span of
   * its own period and the pivots that it enters, since it is coupled with the factors of all.
   */
  private int[] timeOrder() {
    int[] period = new int[variables];
    Arrays.setAll(period, v -> v / shape.factors());
    for (LatentSeries series : latent.values()) {
      for (int t = series.first; t < series.end; t++) {
        period[series.variable(t)] = t;
      }
    }
    int[] earliest = period.clone();
    int[] latest = period.clone();
    for (Constraint constraint : constraints) {
      if (latent.containsKey(constraint.series())) {
        for (int v : constraint.variables()) {
          earliest[v] = Math.min(earliest[v], period[constraint.pivotVariable()]);
          latest[v] = Math.max(latest[v], period[constraint.pivotVariable()]);
        }
      }
    }
    long[] keys = new long[variables];
    Arrays.setAll(keys, v -> (long) ((earliest[v] + latest[v]) / 2) << Integer.SIZE | v);
    Arrays.sort(keys);
    int[] order = new int[variables];
    Arrays.setAll(order, at -> (int) keys[at]);
    return order;
  }

  long observations() {
    return observations;
  }
}
