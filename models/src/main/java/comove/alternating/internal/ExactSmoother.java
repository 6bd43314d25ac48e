package comove.alternating.internal;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;
import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.alternating.internal.Cells.Cell;
import comove.alternating.internal.SumOfSquares.Term;
import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.internal.Workers;
import comove.model.internal.ModelPanel;
import comove.model.internal.Predictor;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The exact likelihood and conditional moments given the observations themselves, with correlated
 * errors and any gaps and aggregates.
 *
 * <p>A period adds {@code e[p]' Σ[p,p]⁻¹ e[p]} to the exponent, over the series p that are not
 * absent, and periods with the same pattern share the factor of {@code Σ[p,p]}. An absent error is
 * its regression on {@code e[p]} plus noise that is independent of everything observed.
 */
final class ExactSmoother implements Predictor {
  private static final double[] UNWEIGHTED = {1};

  private final Backend backend;
  private final ModelPanel data;
  private final List<List<Observation>> observations;
  private final int[] series;
  private final SimpleMatrix loadings;
  private final SimpleMatrix errors;
  private final int k;
  private final int lead;
  private final Cells cells;
  private final Pattern[] patterns;
  private final SumOfSquares posterior;
  private final double logLikelihood;

  /** For each pattern that was asked about, {@code Σ[p,p]⁻¹ Σ[p,absent]}. */
  private final Map<Pattern, SimpleMatrix> regressions = new HashMap<>();

  /** The series of a period that are not absent, and those of them that involve unknowns. */
  private record Pattern(BitSet present, BitSet hidden) {}

  /**
   * Smooths the data with so many empty periods before and after them.
   *
   * @param errors Σ of the series that are not factors
   * @param predictions whether {@link #predict} will be called
   */
  ExactSmoother(
      Backend backend,
      ModelPanel data,
      List<List<Observation>> observations,
      FactorParameters parameters,
      SimpleMatrix errors,
      int before,
      int after,
      boolean predictions) {
    this.backend = backend;
    this.data = data;
    this.observations = observations;
    this.errors = errors;
    Dynamics dynamics = parameters.dynamics();
    k = dynamics.factors();
    series = AlternatingFit.fitted(data);
    loadings = Blocks.rows(wrap(parameters.loadings(), data.size()), series);
    int reach = dynamics.lags();
    for (int i = 0; i < data.size(); i++) {
      reach = Math.max(reach, before + data.measurement(i).weights().length - 1);
      if (!observations.get(i).isEmpty()) {
        reach = Math.max(reach, -observations.get(i).get(0).first());
      }
    }
    lead = reach;
    cells = new Cells(data, observations, k, lead, lead + data.periods() + after);

    patterns = new Pattern[cells.periods()];
    Map<Pattern, List<Integer>> groups = new LinkedHashMap<>();
    List<List<Cell>> forms = new ArrayList<>();
    for (int t = 0; t < patterns.length; t++) {
      patterns[t] = pattern(t);
      groups.computeIfAbsent(patterns[t], unused -> new ArrayList<>()).add(t);
      forms.add(measured(t));
      forms.add(window(t, Math.min(t, dynamics.lags()) + 1));
    }
    posterior = new SumOfSquares(backend, cells.unknowns(), forms);
    double deviance = (double) cells.observations() * Math.log(2 * Math.PI) + addVar(dynamics);
    for (Map.Entry<Pattern, List<Integer>> group : groups.entrySet()) {
      Workers.checkInterrupt();
      deviance += addErrors(group.getKey(), group.getValue());
    }
    logLikelihood = cells.logJacobian() - (deviance + posterior.solve(predictions)) / 2;
  }

  double logLikelihood() {
    return logLikelihood;
  }

  private Pattern pattern(int t) {
    Pattern pattern = new Pattern(new BitSet(), new BitSet());
    for (int i = 0; i < series.length; i++) {
      if (!cells.absent(t, i)) {
        pattern.present().set(i);
        pattern.hidden().set(i, !cells.series(t, i).known());
      }
    }
    return pattern;
  }

  /** The factors of so many periods up to t, the newest first. */
  private List<Cell> window(int t, int periods) {
    List<Cell> window = new ArrayList<>();
    for (int at = 0; at < periods * k; at++) {
      window.add(cells.factor(t - at / k, at % k));
    }
    return window;
  }

  /** What a period's errors are linear in: its factors, its hidden series and a constant. */
  private List<Cell> measured(int t) {
    List<Cell> form = window(t, 1);
    patterns[t].hidden().stream().forEach(i -> form.add(cells.series(t, i)));
    form.add(Cell.ONE);
    return form;
  }

  /** Adds the VAR's forms, and returns the sum of their covariances' log-determinants. */
  private double addVar(Dynamics dynamics) {
    int lags = dynamics.lags();
    posterior.add(window(lags - 1, lags), dynamics.initial().precision());
    SimpleMatrix filter =
        SimpleMatrix.identity(k).concatColumns(wrap(dynamics.transition(), k).negative());
    double[] form =
        flat(filter.transpose().mult(wrap(dynamics.innovation().precision(), k)).mult(filter));
    for (int t = lags; t < cells.periods(); t++) {
      posterior.add(window(t, lags + 1), form);
    }
    return dynamics.initial().logDeterminant()
        + (cells.periods() - lags) * dynamics.innovation().logDeterminant();
  }

  /** As {@link #addVar}, for the errors in the periods of one pattern. */
  private double addErrors(Pattern pattern, List<Integer> periods) {
    int[] present = pattern.present().stream().toArray();
    if (present.length == 0) {
      return 0;
    }
    // The rows of e[p] = [−Λ | hidden series | known values] (f, hidden values, 1), transposed,
    // with one row of known values for each period.
    int n = present.length;
    int shared = k + pattern.hidden().cardinality();
    double[] design = new double[(shared + periods.size()) * n];
    for (int j = 0, next = k; j < n; j++) {
      for (int a = 0; a < k; a++) {
        design[a * n + j] = -loadings.get(present[j], a);
      }
      if (pattern.hidden().get(present[j])) {
        design[next++ * n + j] = 1;
        continue;
      }
      for (int g = 0; g < periods.size(); g++) {
        design[(shared + g) * n + j] = cells.series(periods.get(g), present[j]).constant();
      }
    }
    int width = shared + periods.size();
    double[] whitened;
    double[] products;
    double[] pivots;
    try (Scope scope = backend.open()) {
      Matrix factor = factor(scope, present);
      Matrix columns = scope.allocate(n, width);
      scope.add(1, TRANSPOSED, scope.upload(design, width, n), 0, columns);
      scope.solve(PLAIN, factor, columns);
      Matrix gram = scope.allocate(width, shared);
      scope.gemm(1, TRANSPOSED, columns, PLAIN, columns.block(0, 0, n, shared), 0, gram);
      Matrix diagonal = scope.allocate(1, n);
      scope.diagonal(factor, diagonal);
      whitened = scope.download(columns);
      products = scope.download(gram);
      pivots = scope.download(diagonal);
    }
    int size = shared + 1;
    double[] form = new double[size * size];
    for (int a = 0; a < shared; a++) {
      System.arraycopy(products, a * shared, form, a * size, shared);
    }
    for (int g = 0; g < periods.size(); g++) {
      for (int a = 0; a < shared; a++) {
        form[a * size + shared] = products[(shared + g) * shared + a];
        form[shared * size + a] = form[a * size + shared];
      }
      double squares = 0;
      for (int at = shared + g; at < whitened.length; at += width) {
        squares += whitened[at] * whitened[at];
      }
      form[form.length - 1] = squares;
      posterior.add(measured(periods.get(g)), form);
    }
    return 2 * Arrays.stream(pivots).map(Math::log).sum() * periods.size();
  }

  private Matrix factor(Scope scope, int[] present) {
    int n = present.length;
    Matrix factor = scope.upload(Blocks.of(errors, present, present).getDDRM().data, n, n);
    scope.cholesky(factor);
    return factor;
  }

  private SimpleMatrix regression(Pattern pattern) {
    int[] present = pattern.present().stream().toArray();
    int[] absent =
        IntStream.range(0, series.length).filter(i -> !pattern.present().get(i)).toArray();
    try (Scope scope = backend.open()) {
      Matrix factor = factor(scope, present);
      Matrix solved =
          scope.upload(flat(Blocks.of(errors, present, absent)), present.length, absent.length);
      scope.solve(PLAIN, factor, solved);
      scope.solve(TRANSPOSED, factor, solved);
      return wrap(scope.download(solved), present.length);
    }
  }

  @Override
  public boolean aggregated(int which) {
    return observations.get(which).stream().anyMatch(row -> row.weights().length > 1);
  }

  @Override
  public Prediction predict(int which, int period, boolean latent) {
    double[] weights = latent ? UNWEIGHTED : data.measurement(which).weights();
    int factor = data.measurement(which).factor();
    int i = Arrays.binarySearch(series, which);
    List<Term> terms = new ArrayList<>();
    double noise = 0;
    for (int lag = 0; lag < weights.length; lag++) {
      int t = lead + period - lag;
      if (factor >= 0) {
        terms.add(new Term(weights[lag], cells.factor(t, factor)));
      } else if (cells.absent(t, i)) {
        noise += weights[lag] * weights[lag] * addAbsent(terms, t, i, weights[lag]);
      } else {
        terms.add(new Term(weights[lag], cells.series(t, i)));
      }
    }
    return posterior.moments(terms, noise);
  }

  /** Adds {@code λ'f + b'(x[p] − Λ[p] f)}, and returns the variance of what that leaves. */
  private double addAbsent(List<Term> terms, int t, int i, double weight) {
    double[] common = flat(loadings.getRow(i));
    double variance = errors.get(i, i);
    int[] present = patterns[t].present().stream().toArray();
    if (present.length > 0) {
      SimpleMatrix slopes = regressions.computeIfAbsent(patterns[t], this::regression);
      int column = i - patterns[t].present().get(0, i).cardinality();
      for (int j = 0; j < present.length; j++) {
        double slope = slopes.get(j, column);
        terms.add(new Term(weight * slope, cells.series(t, present[j])));
        variance -= slope * errors.get(present[j], i);
        for (int a = 0; a < k; a++) {
          common[a] -= slope * loadings.get(present[j], a);
        }
      }
    }
    for (int a = 0; a < k; a++) {
      terms.add(new Term(weight * common[a], cells.factor(t, a)));
    }
    return variance;
  }

  /** Nothing stays on the backend. */
  @Override
  public void close() {}
}
