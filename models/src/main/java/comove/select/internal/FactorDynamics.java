package comove.select.internal;

import comove.backend.Backend;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.estimate.internal.Extraction;
import comove.estimate.internal.FilledPanel;
import comove.estimate.internal.Recording;
import comove.model.internal.algebra.LeastSquares;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.model.internal.algebra.Matrices;
import comove.select.LagCriterion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ejml.simple.SimpleMatrix;

/**
 * What the VAR of a panel's principal components and observed factors says about their dynamics.
 */
public final class FactorDynamics {
  private final Extraction extraction;
  private final Backend backend;
  private final Kernels kernels;
  private final double[][] paths;
  private final double[][] factors;
  private final BitSet informed;
  private final int k;

  public FactorDynamics(Extraction extraction) {
    this.extraction = extraction;
    backend = extraction.backend();
    kernels = Kernels.of(backend);
    if (extraction.others().isEmpty()) {
      paths = new double[0][];
      factors = extraction.residualComponents();
    } else {
      FilledPanel filled = extraction.filled();
      paths = filled.rows();
      factors = extraction.withObserved(filled.factors());
    }
    informed = extraction.informed();
    k = factors.length;
  }

  /** The longest VAR, up to a limit, with two periods for each coefficient of an equation. */
  public int comfortableLags(int limit) {
    int lags = limit;
    while (lags > 1 && LeastSquaresVar.sample(informed, lags).length < 2 * (k * lags + 1) + k) {
      lags--;
    }
    return lags;
  }

  /** The VARs with 1, 2, … lags, all fitted to the sample of the longest. */
  public List<LeastSquaresVar> candidates(int most) {
    int[] sample = LeastSquaresVar.sample(informed, most);
    // The longest goes first, so that a sample that is too short is refused in its terms.
    LeastSquaresVar longest = LeastSquaresVar.of(kernels, factors, sample, most, true);
    return Workers.of(backend)
        .map(
            most,
            at ->
                at + 1 == most
                    ? longest
                    : LeastSquaresVar.of(kernels, factors, sample, at + 1, true));
  }

  public static double criterion(LagCriterion criterion, LeastSquaresVar var) {
    double penalty = criterion == LagCriterion.AIC ? 2 : Math.log(var.steps());
    return var.logDeterminant() + penalty * var.regressors() * var.intercept().length / var.steps();
  }

  /** The sizes that Bai and Ng's (2007) bound depends on. */
  public BaiNg size() {
    return new BaiNg(extraction.others().size(), informed.cardinality());
  }

  /** Bai and Ng's (2007) statistics at 0 to k dynamic factors. */
  public Map<BaiNg.Distance, double[]> distances(int lags) {
    LeastSquaresVar var =
        LeastSquaresVar.of(kernels, factors, LeastSquaresVar.sample(informed, lags), lags, true);
    LeastSquares basis = new LeastSquares(kernels);
    Arrays.stream(factors).forEach(basis::add);
    SimpleMatrix loadings =
        new SimpleMatrix(
            Arrays.stream(paths).map(row -> basis.regress(row.clone())).toArray(double[][]::new));
    Map<BaiNg.Distance, double[]> distances = new LinkedHashMap<>();
    for (BaiNg.Distance distance : BaiNg.Distance.values()) {
      distances.put(
          distance, BaiNg.distances(distance, Matrices.wrap(var.covariance(), k), loadings));
    }
    return distances;
  }

  /**
   * Stock and Watson's (2005) innovations: the standardised residuals of each series on a constant,
   * the factors' lags and its own. A series that has a lower frequency, too few consecutive values
   * or no residual has none.
   */
  public List<Recording> innovations(int lags) {
    Map<BitSet, List<Recording>> bySample = new LinkedHashMap<>();
    for (Recording series : extraction.others()) {
      if (series.direct()) {
        BitSet usable = series.coverage();
        usable.and(informed);
        bySample.computeIfAbsent(usable, key -> new ArrayList<>()).add(series);
      }
    }
    List<Recording> innovations = new ArrayList<>();
    bySample.forEach(
        (usable, members) -> {
          int[] sample = LeastSquaresVar.sample(usable, lags);
          if (sample.length >= 2 * ((k + 1) * lags + 1)) {
            LeastSquares common = LeastSquaresVar.regressors(kernels, factors, sample, lags, true);
            members.forEach(
                one -> innovation(one, common, sample, lags).ifPresent(innovations::add));
          }
        });
    return innovations;
  }

  private Optional<Recording> innovation(
      Recording series, LeastSquares common, int[] sample, int lags) {
    Workers.checkInterrupt();
    double[] path = new double[series.periods()];
    series.fill(path);
    LeastSquares basis = common.copy();
    for (int lag = 1; lag <= lags; lag++) {
      // A lag that is refused adds nothing to the span.
      basis.add(LeastSquaresVar.lagged(path, sample, lag));
    }
    if (!basis.add(LeastSquaresVar.lagged(path, sample, 0))) {
      return Optional.empty();
    }
    double[] unit = basis.unit(basis.size() - 1);
    double[] values = new double[path.length - lags];
    Arrays.fill(values, Double.NaN);
    for (int at = 0; at < sample.length; at++) {
      values[sample[at] - lags] = unit[at] * Math.sqrt(sample.length);
    }
    return Optional.of(new Recording(values, 1));
  }

  /** How well up to k factors fit the innovations, of which there must be more than k. */
  public FactorCounts counts(List<Recording> innovations, Progress progress) {
    return new FactorCounts(backend, innovations, new LeastSquares(kernels), k, progress);
  }

  /** The number of static factors, latent and observed. */
  public int factors() {
    return k;
  }
}
