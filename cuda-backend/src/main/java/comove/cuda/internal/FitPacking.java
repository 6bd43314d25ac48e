package comove.cuda.internal;

import comove.backend.Backend;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.LatentSpan;
import comove.statespace.internal.LayoutTables;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Zeros;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Writes a fit's {@link FitTables}, in the order of fit_model.cuh's structs. */
final class FitPacking {
  /** The ints of a {@code Model}. */
  private static final int HEADER = 87;

  /** A block waits at so many barriers for each tile column of the band, and for all else. */
  private static final int BARRIERS_PER_COLUMN = 6;

  private static final int OTHER_BARRIERS = 2000;

  /** Whole tiles and the reading of tables multiply the work that {@link FitCost} counts. */
  private static final int OVERHEAD = 2;

  private final Packer packer = new Packer();
  private final FitWorkspace workspace;
  private final FactorShape shape;
  private final FactorPanel panel;
  private final Zeros zeros;
  private final LayoutTables layout;
  private final FitLinks links;
  private final int k;
  private final int periods;
  private final int regressors;

  /** For each variable, its period and its owner. */
  private final int[][] variables;

  /**
   * Works out the tables.
   *
   * @param traced whether the workspace keeps each iteration's likelihood
   */
  static FitTables tables(Backend host, FitProblem problem, boolean traced) {
    FitPacking packing = new FitPacking(host, problem, traced);
    double barriers = OTHER_BARRIERS + (double) BARRIERS_PER_COLUMN * packing.layout.band().tiles();
    double flops = FitCost.of(problem.shape(), problem.panel(), 1).flops();
    return new FitTables(
        packing.packer, packing.workspace, Pace.seconds(OVERHEAD * flops, barriers));
  }

  private FitPacking(Backend host, FitProblem problem, boolean traced) {
    shape = problem.shape();
    panel = problem.panel();
    zeros = problem.zeros();
    layout = new LayoutTables(host, shape, panel);
    k = shape.factors();
    periods = layout.lead() + panel.periods();
    boolean means = IntStream.range(0, panel.size()).anyMatch(i -> zeros.freeMeans()[i]);
    regressors = shape.regressors() + (means ? 1 : 0);
    packer.add(new int[HEADER]);
    links = new FitLinks(shape, panel.size(), layout.groups(), packer);
    Band band = layout.band();
    List<LayoutTables.Pivot> unsorted = layout.pivots();
    variables = variables(band.size() + unsorted.size());
    List<LayoutTables.Pivot> pivots =
        unsorted.stream().sorted(Comparator.comparingInt(this::period)).toList();
    workspace =
        new FitWorkspace(
            problem,
            layout,
            links,
            regressors,
            pivots.size(),
            traced ? problem.maxIterations() : 0);

    int[] blocks = IntStream.of(zeros.block()).distinct().toArray();
    Packer header = new Packer();
    header.add(k, shape.lags(), shape.regressors(), regressors, shape.blocks(), panel.size());
    header.add(layout.lead(), periods, layout.groups().size(), links.classes.size());
    header.add(links.runs.size(), band.size(), pivots.size(), CudaBandSolver.tallest(band));
    header.add(blocks.length, problem.maxIterations());
    addTables(header, pivots, blocks);
    header.add(packer.addNumbers(problem.tolerance(), layout.fixedLogLikelihood()));
    header.add(addStart(problem.start()), addValues());
    header.add(workspace.offsets());
    packer.ints().limit(HEADER).put(header.ints());
  }

  private int period(LayoutTables.Pivot pivot) {
    return variables[pivot.variable()][0];
  }

  private int[][] variables(int count) {
    int[][] all = new int[count][];
    for (int v = 0; v < periods * k; v++) {
      all[v] = new int[] {v / k, v % k};
    }
    for (int i = 0; i < panel.size(); i++) {
      LatentSpan span = span(i);
      for (int t = span.first(); t < span.end(); t++) {
        all[span.firstVariable() + t - span.first()] = new int[] {t, k + i};
      }
    }
    return all;
  }

  private LatentSpan span(int i) {
    return layout.span(i).orElse(new LatentSpan(i, 0, 0, 0));
  }

  /** Appends the tables, and gives the header their places in its own order. */
  private void addTables(Packer header, List<LayoutTables.Pivot> pivots, int[] blocks) {
    int[] reach = new int[periods];
    links.forEachShare((t, lag, weight, block, row, column) -> reach[t] = Math.max(reach[t], lag));
    int[] firstPair = new int[periods + 1];
    for (int t = 0; t < periods; t++) {
      firstPair[t + 1] = firstPair[t] + reach[t] + 1;
    }
    IntStream.Builder band = IntStream.builder();
    CudaBandSolver.describe(layout.band(), band);
    int state = k * shape.lags();

    header.add(addSeries(), addFlags(panel.size() * regressors, this::free), addGroups());
    header.add(addEach(links.classes), addRuns(), addPeriods(reach, firstPair, pivots));
    header.add(addPivots(pivots), packer.add(band.build().toArray()), packer.add(zeros.block()));
    header.add(addEach(Arrays.stream(blocks).mapToObj(this::equations).toList()));
    header.add(addFlags(k * state, at -> zeros.freeTransition(at / state, at % state)));
    header.add(links.members.packInto(packer, links.runs.size()));
    header.add(links.runsOfClasses.packInto(packer, links.classes.size()));
    header.add(shares(firstPair).packInto(packer, firstPair[periods]));
    Packer.Rows unknowns = new Packer.Rows(1);
    Packer.Rows entered = new Packer.Rows(2);
    layout.forEachTerm(
        (v, u, coefficient) -> {
          unknowns.addValue(v, coefficient, u);
          entered.addValue(u, coefficient, variables[v]);
        });
    header.add(unknowns.packInto(packer, variables.length));
    header.add(entered.packInto(packer, layout.band().size()));
    header.add(constants(pivots).packInto(packer, pivots.size()));
  }

  private int addEach(List<int[]> structs) {
    int start = packer.add();
    structs.forEach(packer::add);
    return start;
  }

  private int addFlags(int count, IntPredicate set) {
    return packer.add(IntStream.range(0, count).map(at -> set.test(at) ? 1 : 0).toArray());
  }

  private boolean free(int at) {
    int i = at / regressors;
    int d = shape.regressors();
    return at % regressors < d
        ? zeros.freeLoadings()[i * d + at % regressors]
        : zeros.freeMeans()[i];
  }

  private int addSeries() {
    int start = packer.add();
    for (int i = 0; i < panel.size(); i++) {
      Measurement measurement = panel.measurement(i);
      FitLinks.OfSeries own = links.series[i];
      LatentSpan span = span(i);
      boolean compound = measurement.kind() == Measurement.Kind.COMPOUND;
      packer.add(measurement.factor(), own.group(), compound ? 1 : 0);
      addWindow(measurement.weights());
      packer.add(own.firstClass(), own.classCount(), own.links());
      packer.add(span.first(), span.end(), span.firstVariable());
    }
    return start;
  }

  private void addWindow(double[] weights) {
    packer.add(packer.addNumbers(weights), weights.length);
  }

  private int addGroups() {
    int start = packer.add();
    layout.groups().forEach(group -> addWindow(group.weights()));
    return start;
  }

  private int addRuns() {
    int start = packer.add();
    links.runs.forEach(
        run -> packer.add(run.first(), run.count(), run.gap(), run.group(), run.latent()));
    return start;
  }

  private int addPivots(List<LayoutTables.Pivot> pivots) {
    int start = packer.add();
    pivots.forEach(one -> packer.add(period(one), variables[one.variable()][1], one.series()));
    return start;
  }

  /** The pivots are in time order. The last entry only ends the pairs of the one before it. */
  private int addPeriods(int[] reach, int[] firstPair, List<LayoutTables.Pivot> pivots) {
    int[] before = new int[periods + 1];
    pivots.forEach(pivot -> before[period(pivot) + 1]++);
    int[] earliest = new int[periods];
    int[] latest = new int[periods];
    int always = Math.max(shape.lags(), shape.loadingLags() + 1);
    for (int t = 0; t < periods; t++) {
      before[t + 1] += before[t];
      earliest[t] = Math.max(0, t - Math.max(always, reach[t]));
      Arrays.fill(latest, earliest[t], t + 1, t);
    }
    int start = packer.add();
    for (int t = 0; t < periods; t++) {
      packer.add(firstPair[t], before[earliest[t]], before[latest[t] + 1]);
    }
    packer.add(firstPair[periods], 0, 0);
    return start;
  }

  /** A block's regression as var.cuh takes it, where the lags come first and then the factors. */
  private int[] equations(int block) {
    int state = k * shape.lags();
    int[] own = IntStream.range(0, k).filter(a -> zeros.block()[a] == block).toArray();
    int[] lags = IntStream.range(0, state).filter(c -> zeros.freeTransition(own[0], c)).toArray();
    IntStream columns = IntStream.concat(IntStream.of(lags), IntStream.of(own).map(a -> state + a));
    return IntStream.concat(IntStream.of(lags.length, own.length), columns).toArray();
  }

  private Packer.Rows shares(int[] firstPair) {
    int length = (regressors + 1) * (regressors + 2) / 2;
    Packer.Rows shares = new Packer.Rows(3);
    links.forEachShare(
        (t, lag, weight, block, row, column) ->
            shares.addValue(firstPair[t] + lag, weight, block * length, row * k, column * k));
    return shares;
  }

  private static Packer.Rows constants(List<LayoutTables.Pivot> pivots) {
    Packer.Rows constants = new Packer.Rows(1);
    for (int row = 0; row < pivots.size(); row++) {
      LayoutTables.Pivot pivot = pivots.get(row);
      for (int j = 0; j < pivot.periods().length; j++) {
        constants.addValue(row, pivot.weights()[j], pivot.periods()[j]);
      }
    }
    return constants;
  }

  private int addStart(Parameters start) {
    int at = packer.addNumbers(start.transition());
    List.of(start.covariance(), start.loadings(), start.ar(), start.variance(), start.means())
        .forEach(packer::addNumbers);
    return at;
  }

  private int addValues() {
    int start = packer.addNumbers();
    for (int i = 0; i < panel.size(); i++) {
      packer.addNumbers(panel.values(i));
    }
    return start;
  }
}
