package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Kernels;
import comove.backend.internal.components.LeadingComponents;
import comove.model.internal.Calendars;
import comove.model.internal.Design;
import comove.model.internal.Scaling;
import comove.model.internal.algebra.LeastSquares;
import comove.panel.InputException;
import comove.panel.Panel;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The ways to take factors out of one panel by principal components. Each gives one row for each
 * factor, the latent ones first.
 */
public final class Extraction {
  /** With so many series for each factor, those at the base frequency can do without the rest. */
  private static final int AMPLE = 3;

  private final Panel panel;
  private final List<Integer> observed;
  private final int latent;
  private final Backend backend;
  private final Stopping stopping;
  private final Progress progress;
  private final List<Recording> recordings;

  /** The series that estimate their means because they do not span the sample. */
  private final BitSet partial = new BitSet();

  private final int[] others;
  private final double[][] observedRows;
  private final LeastSquares observedBasis;
  private boolean preferBase;
  private int iterations;
  private boolean converged = true;

  /**
   * Prepares to take so many latent factors. Gaps in the observed factors are filled first, from as
   * many components of the whole panel as there are factors of both kinds.
   *
   * @param observed the series that are factors
   * @param room turns the bytes of one set of components into those of all that the caller will put
   *     on the backend
   */
  public Extraction(
      Panel panel,
      Scaling scaling,
      List<Integer> observed,
      int latent,
      Stopping stopping,
      LongUnaryOperator room,
      Compute compute) {
    this.panel = panel;
    this.observed = observed;
    this.latent = latent;
    this.stopping = stopping;
    progress = compute.progress();
    Workload components =
        LeadingComponents.workload(panel.size(), panel.length(), latent + observed.size());
    backend =
        Selection.select(compute, components.withBytes(() -> room.applyAsLong(components.bytes())))
            .backend();
    recordings =
        IntStream.range(0, panel.size())
            .mapToObj(
                i ->
                    new Recording(
                        scaling.standardise(panel, i),
                        weights(panel, i),
                        scaling.estimated().get(i) ? new Design(panel, i).columns() : List.of()))
            .toList();
    if (!scaling.estimated().isEmpty()) {
      partial.or(Centring.partial(panel));
      partial.and(scaling.estimated());
    }
    others =
        core(IntStream.range(0, panel.size()).filter(i -> !observed.contains(i)).toArray(), latent);
    observedRows = fillObserved();
    observedBasis = new LeastSquares(Kernels.of(backend));
    for (int a = 0; a < observedRows.length; a++) {
      if (!observedBasis.add(observedRows[a])) {
        throw new InputException(
            "the observed factor "
                + panel.names().get(observed.get(a))
                + " is a combination of those before it");
      }
    }
  }

  private static IntFunction<double[]> weights(Panel panel, int i) {
    double[] usual = panel.weights(i);
    return panel.hasFixedWeights(i) ? t -> usual : t -> panel.weights(i, panel.period(i, t));
  }

  /**
   * The series to take so many components from. Where most span the sample, the rest are left to be
   * regressed on their components, as in Cahan, Bai and Ng (2023). With a free mean, least squares
   * can otherwise bend a factor to fit one of them, and extrapolate it without bound.
   */
  private int[] core(int[] series, int count) {
    int[] spanning = Arrays.stream(series).filter(i -> !partial.get(i)).toArray();
    if (spanning.length == series.length
        || 2 * spanning.length <= series.length
        || spanning.length <= count) {
      return series;
    }
    BitSet uncovered = coverage(series);
    uncovered.andNot(coverage(spanning));
    return Arrays.stream(series)
        .filter(i -> !partial.get(i) || recordings.get(i).coverage().intersects(uncovered))
        .toArray();
  }

  private double[][] fillObserved() {
    int k = latent + observed.size();
    Stream<Recording> own = observed.stream().map(recordings::get);
    // Without latent factors, only a low frequency or an estimated mean needs the other series.
    if (k < panel.size()
        && !own.allMatch(
            one -> one.complete() || (latent == 0 && one.direct() && one.known().isEmpty()))) {
      int[] core = core(IntStream.range(0, panel.size()).toArray(), k);
      FilledPanel filled = fill(select(core), new LeastSquares(Kernels.of(backend)), k);
      return observed.stream()
          .map(
              i -> {
                int row = Arrays.binarySearch(core, i);
                return row >= 0 ? filled.rows()[row] : recordings.get(i).fillFrom(filled.factors());
              })
          .toArray(double[][]::new);
    }
    double[][] rows = new double[observed.size()][panel.length()];
    for (int a = 0; a < rows.length; a++) {
      recordings.get(observed.get(a)).fill(rows[a]);
    }
    return rows;
  }

  /**
   * From now on, takes components from the series at the base frequency alone, where they are ample
   * and cover as many periods as all do. Many aggregates can otherwise bend a factor to their own
   * ends, since they leave most of its path free.
   */
  void preferBaseFrequency() {
    preferBase = true;
  }

  private List<Recording> sources(int[] all) {
    int[] series = core(all, latent);
    int[] base = Arrays.stream(series).filter(i -> Calendars.direct(panel, i)).toArray();
    boolean suffice =
        preferBase && base.length >= AMPLE * latent && coverage(base).equals(coverage(series));
    return select(suffice ? base : series);
  }

  private FilledPanel fill(List<Recording> series, LeastSquares given, int count) {
    FilledPanel filled = new FilledPanel(backend, series, given, count, stopping, progress);
    iterations = Math.max(iterations, filled.iterations());
    converged &= filled.converged();
    return filled;
  }

  /** The least-squares fit of the latent and observed factors to the other series. */
  public FilledPanel filled() {
    return fill(sources(others), observedBasis, latent);
  }

  /** The principal components of what the observed factors leave of the other series. */
  public double[][] residualComponents() {
    return withObserved(latent == 0 ? new double[0][] : filled().factors());
  }

  /** Boivin and Giannoni's factors. The filled panel depends only on the space that they span. */
  public double[][] iteratedComponents() {
    double[][] rows = filled().rows();
    IteratedComponents result =
        IteratedComponents.of(backend, rows, observedRows, latent, stopping);
    iterations = Math.max(iterations, result.iterations());
    converged &= result.converged();
    return withObserved(result.factors());
  }

  /**
   * Bernanke, Boivin and Eliasz's (2005) factors: the components C of the whole panel, less {@code
   * B Y} from the regression {@code C = A S + B Y + e} on the slow series' components S.
   *
   * @param fast the observed factors, counted from the first, that the slow series do not load on
   */
  public double[][] purgedComponents(int[] slow, int[] fast) {
    LeastSquares none = new LeastSquares(Kernels.of(backend));
    double[][] factors =
        fill(sources(IntStream.range(0, panel.size()).toArray()), none, latent).factors();
    BitSet usable = informed();
    usable.and(coverage(slow));
    LeastSquares basis = none.copy();
    double[][] slowFactors = fill(sources(slow), none, latent).factors();
    if (!Stream.concat(Arrays.stream(observedRows), Arrays.stream(slowFactors))
        .allMatch(row -> basis.add(pick(row, usable)))) {
      throw new InputException(
          "the slow series' principal components are collinear with the observed factors");
    }
    for (double[] factor : factors) {
      double[] coefficients = basis.regress(pick(factor, usable));
      for (int a : fast) {
        Kernels.of(backend).axpy(factor.length, -coefficients[a], observedRows[a], 0, factor, 0);
      }
    }
    return withObserved(factors);
  }

  private static double[] pick(double[] row, BitSet periods) {
    return periods.stream().mapToDouble(t -> row[t]).toArray();
  }

  /** These latent factors, then the observed ones. */
  public double[][] withObserved(double[][] factors) {
    return Stream.concat(Arrays.stream(factors), Arrays.stream(observedRows))
        .toArray(double[][]::new);
  }

  /**
   * The periods in which the factors rest on data: every observed factor is recorded, and if there
   * are latent ones, so is some other series.
   */
  public BitSet informed() {
    BitSet informed = new BitSet();
    informed.set(0, panel.length());
    if (latent > 0) {
      informed.and(coverage(others));
    }
    observed.forEach(i -> informed.and(spanned(i)));
    return informed;
  }

  /** A series' coverage, in which a value taken at a point in time counts for its whole period. */
  private BitSet spanned(int series) {
    BitSet covered = recordings.get(series).coverage();
    if (panel.weights(series).length > 1 || Calendars.direct(panel, series)) {
      return covered;
    }
    BitSet spanned = new BitSet();
    covered.stream()
        .forEach(t -> spanned.set(Math.max(0, Calendars.opening(panel, series, t)), t + 1));
    return spanned;
  }

  /** The periods that have data, but from fewer series than there are latent factors. */
  BitSet thin() {
    int[] counts = new int[panel.length()];
    for (int i : others) {
      BitSet covered = recordings.get(i).coverage();
      for (int t = 0; t < counts.length; t++) {
        counts[t] += covered.get(t) ? 1 : 0;
      }
    }
    BitSet thin = new BitSet();
    for (int t = 0; t < counts.length; t++) {
      thin.set(t, counts[t] > 0 && counts[t] < latent);
    }
    return thin;
  }

  private BitSet coverage(int[] series) {
    BitSet covered = new BitSet();
    for (int at = 0; at < series.length && covered.nextClearBit(0) < panel.length(); at++) {
      covered.or(recordings.get(series[at]).coverage());
    }
    return covered;
  }

  private List<Recording> select(int[] series) {
    return Arrays.stream(series).mapToObj(recordings::get).toList();
  }

  /** The series that are not factors, and that components are taken from. */
  public List<Recording> others() {
    return select(others);
  }

  public Recording recording(int series) {
    return recordings.get(series);
  }

  /** The observed factors as regressors. Do not modify. */
  public LeastSquares observedBasis() {
    return observedBasis;
  }

  public Backend backend() {
    return backend;
  }

  /** Those of the longest loop so far. A closed form counts as one. */
  public int iterations() {
    return Math.max(1, iterations);
  }

  public boolean converged() {
    return converged;
  }
}
