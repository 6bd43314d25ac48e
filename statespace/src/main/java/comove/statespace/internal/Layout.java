package comove.statespace.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that follows from a panel and a shape, whatever the parameters. Periods are the path's. */
final class Layout {
  final FactorShape shape;

  /** The number of path periods before the sample. */
  final int lead;

  final int periods;
  final Measurement[] measurements;
  final List<GroupTerms> groups = new ArrayList<>();
  final Map<Integer, LatentSpan> spans = new HashMap<>();

  /** The series with a latent span that are members of a group. */
  final Map<Integer, LatentSeries> latent = new LinkedHashMap<>();

  /** The series with MA(1) errors, which are in no group. */
  final Map<Integer, MovingAverageSeries> moving = new LinkedHashMap<>();

  final @Nullable CorrelatedErrors correlated;
  final List<Constraints> constraints = new ArrayList<>();
  final Slots slots;
  final Unknowns unknowns;

  /** For each series that is in a group, the group. */
  final int[] groupOf;

  /** For each series that is not a factor, its place in its group or among the correlated. */
  final int[] memberOf;

  /** For each series, its values along the path, which its group shares; empty if it is reread. */
  private final double[][] values;

  private final Map<Windows, List<SeriesGroup.Member>> members = new LinkedHashMap<>();
  private final List<CorrelatedErrors.Member> correlatedMembers = new ArrayList<>();
  private long observations;
  private int variables;

  Layout(Backend backend, FactorShape shape, FactorPanel panel) {
    this(backend, group -> ResidentPanel.of(backend, group), shape, panel);
  }

  Layout(Backend backend, ResidentPanel.Factory passes, FactorShape shape, FactorPanel panel) {
    this.shape = shape;
    measurements = new Measurement[panel.size()];
    Arrays.setAll(measurements, panel::measurement);
    lead = FactorSmoother.lead(shape, panel);
    periods = lead + panel.periods();
    variables = periods * shape.factors();
    groupOf = new int[panel.size()];
    memberOf = new int[panel.size()];
    values = new double[panel.size()][];
    double[] none = {};
    Arrays.setAll(
        values, i -> FactorSmoother.rereads(shape, panel, i) ? none : new double[periods]);
    load(panel);
    SeriesGroup.Source source = (series, out) -> read(panel, series, out);
    BitSet[] seen = new BitSet[values.length];
    int block = SeriesGroup.BLOCK;
    Workers.of(backend)
        .forEach(
            (values.length + block - 1) / block,
            () -> new double[periods],
            (scratch, unit) -> {
              for (int i = unit * block; i < Math.min(seen.length, (unit + 1) * block); i++) {
                seen[i] =
                    Constraints.observed(
                        values[i].length > 0 ? values[i] : checked(panel, i, scratch));
              }
            });
    for (int series = 0; series < panel.size(); series++) {
      observations += seen[series].cardinality();
      if (values[series].length > 0) {
        place(series, values[series], seen[series]);
      } else {
        join(Windows.UNWEIGHTED, new SeriesGroup.Member(series, seen[series], null, source));
      }
    }
    int[] reach = new int[periods];
    Arrays.setAll(reach, t -> Math.min(t, Math.max(shape.lags(), shape.memory())));
    members.forEach((windows, own) -> addGroup(backend, passes, windows, own).widen(reach));
    correlated =
        correlatedMembers.isEmpty()
            ? null
            : new CorrelatedErrors(backend, shape, periods, correlatedMembers);

    int zero = variables;
    int extra = 0;
    for (LatentSeries series : latent.values()) {
      extra += series.slotCount();
    }
    if (correlated != null) {
      correlated.widen(reach);
      extra += correlated.slotCount();
    }
    slots = new Slots(shape.factors(), reach, extra);
    int slot = slots.firstExtra();
    for (LatentSeries series : latent.values()) {
      series.claim(slots, slot, zero);
      slot += series.slotCount();
    }
    if (correlated != null) {
      correlated.claim(slots, slot);
    }
    List<Constraints.Solution> solutions = new ArrayList<>();
    constraints.forEach(own -> solutions.addAll(own.solutions()));
    unknowns = new Unknowns(variables + 1, timeOrder(solutions), solutions);
  }

  /**
   * Takes the values of a panel that has this layout's measurements and missing pattern, and none
   * of whose series is reread.
   */
  void reload(FactorPanel panel) {
    if (Arrays.stream(values).anyMatch(row -> row.length == 0)) {
      throw new IllegalStateException("a smoother that rereads its panel cannot turn to another");
    }
    load(panel);
  }

  private void load(FactorPanel panel) {
    for (int series = 0; series < values.length; series++) {
      if (values[series].length > 0) {
        Arrays.fill(values[series], 0, lead, Double.NaN);
        System.arraycopy(panel.values(series), 0, values[series], lead, periods - lead);
      }
    }
  }

  /** Reads a series for the first time. The panel itself refuses an infinite value, if it minds. */
  private double[] checked(FactorPanel panel, int series, double[] out) {
    read(panel, series, out);
    for (double value : out) {
      // Unlike a test of equality, this needs no second branch for NaN.
      if (Math.abs(value) > Double.MAX_VALUE) {
        System.arraycopy(panel.values(series), 0, out, lead, periods - lead);
        break;
      }
    }
    return out;
  }

  private void read(FactorPanel panel, int series, double[] out) {
    Arrays.fill(out, 0, lead, Double.NaN);
    panel.read(series, out, lead);
  }

  /** Gives a series its constraints, if it has any, and its place among those with errors. */
  private void place(int series, double[] values, BitSet observed) {
    Measurement measurement = measurements[series];
    Windows windows = Windows.of(measurement, lead, periods);
    if (shape.memory() > 0 && measurement.factor() < 0) {
      moving.put(series, new MovingAverageSeries(series, shape, measurement, lead, values));
      return;
    }
    switch (measurement.kind()) {
      case FACTOR ->
          constraints.add(
              new Constraints(
                  series, values, windows, t -> t * shape.factors() + measurement.factor()));
      case COMPOUND -> join(windows, new SeriesGroup.Member(series, observed, values));
      case CORRELATED -> {
        memberOf[series] = correlatedMembers.size();
        correlatedMembers.add(
            new CorrelatedErrors.Member(series, values, span(series, values, observed, windows)));
      }
      case EXACT -> {
        LatentSpan span = span(series, values, observed, windows);
        if (span != null) {
          latent.put(series, new LatentSeries(span, shape));
          observed.set(span.first(), span.end());
        }
        join(
            Windows.UNWEIGHTED,
            new SeriesGroup.Member(series, observed, span == null ? values : null));
      }
    }
  }

  /** Makes variables of a series' latent values, unless its observations are those values. */
  private @Nullable LatentSpan span(int series, double[] values, BitSet observed, Windows windows) {
    if (!windows.aggregates(observed)) {
      return null;
    }
    int first = observed.stream().map(windows::start).min().orElse(0);
    LatentSpan span = new LatentSpan(series, first, observed.length(), variables);
    variables += span.end() - first;
    spans.put(series, span);
    constraints.add(new Constraints(series, values, windows, span::variable));
    return span;
  }

  private void join(Windows windows, SeriesGroup.Member member) {
    members.computeIfAbsent(windows, unused -> new ArrayList<>()).add(member);
  }

  private GroupTerms addGroup(
      Backend backend,
      ResidentPanel.Factory passes,
      Windows windows,
      List<SeriesGroup.Member> own) {
    SeriesGroup group = new SeriesGroup(shape, periods, own, Workers.of(backend));
    for (int member = 0; member < group.size(); member++) {
      groupOf[group.member(member).series()] = groups.size();
      memberOf[group.member(member).series()] = member;
    }
    GroupTerms terms = new GroupTerms(group, windows, passes.hold(group), Kernels.of(backend));
    groups.add(terms);
    return terms;
  }

  /**
   * Each period's factors, then the latent values that lie there. A free variable is coupled with
   * the periods of all the pivots that it enters. A latent value goes midway among them, which
   * keeps the band narrow. A variable that enters pivots far beyond its own window goes with the
   * last of them, where it lengthens its own row of the band and no other.
   */
  private int[] timeOrder(List<Constraints.Solution> solutions) {
    int factors = periods * shape.factors();
    int[] period = new int[variables];
    Arrays.setAll(period, v -> v / shape.factors());
    for (LatentSpan span : spans.values()) {
      for (int t = span.first(); t < span.end(); t++) {
        period[span.variable(t)] = t;
      }
    }
    int[] earliest = period.clone();
    int[] latest = period.clone();
    boolean[] chained = new boolean[variables];
    for (Constraints.Solution solution : solutions) {
      int t = period[solution.variable()];
      for (Constraints.Term term : solution.free()) {
        int v = term.index();
        earliest[v] = Math.min(earliest[v], t);
        latest[v] = Math.max(latest[v], t);
        chained[v] |= Math.abs(t - period[v]) > 2 * solution.window();
      }
    }
    long[] keys = new long[variables];
    for (int v = 0; v < variables; v++) {
      int usual = v < factors ? period[v] : (earliest[v] + latest[v]) / 2;
      keys[v] = (long) (chained[v] ? latest[v] : usual) << Integer.SIZE | v;
    }
    Arrays.sort(keys);
    int[] order = new int[variables];
    Arrays.setAll(order, at -> (int) keys[at]);
    return order;
  }

  long observations() {
    return observations;
  }

  /** The variables when every unknown is zero: the c of {@code v = c + M u}. */
  double[] constants(Means means) {
    double[] constants = new double[unknowns.variables()];
    constraints.forEach(own -> own.setConstants(values[own.series], means, constants));
    return constants;
  }
}
