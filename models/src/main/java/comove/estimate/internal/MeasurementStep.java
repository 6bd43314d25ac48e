package comove.estimate.internal;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.panel.InputException;
import comove.panel.Setting;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.Gaps;
import comove.statespace.internal.SeriesMoments;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The M-step of each series: a GLS regression on the factors, in turn with the error's α and σ².
 *
 * <p>The complete data are the factors and the series' latent values. With the errors as complete
 * data, as Bańbura and Modugno have it, the loadings would hardly move.
 *
 * <p>A series that a restriction ties takes α and σ² at its current loadings, and then leaves its
 * own regression and that estimate's covariance for {@link LoadingRestrictions#restrict}.
 */
final class MeasurementStep implements Consumer<SeriesMoments> {
  /** Rounds of loadings then α. Each raises the expected likelihood; more gain next to nothing. */
  private static final int ROUNDS = 2;

  private final Kernels kernels;
  private final Estimand estimand;
  private final FactorParameters next;
  private final LoadingRestrictions restrictions;
  private final double[][] covariances;
  private final int d;
  private final double[] weighted;
  private final double[] normal;
  private final double[] slopes;

  /** The error as a combination of (z, x): minus the loadings, then one. */
  private final double[] error;

  /** Overwrites the loadings, α and σ² of {@code next} with better ones. */
  static void maximise(
      Kernels kernels, Estimand estimand, FactorPosterior posterior, FactorParameters next) {
    LoadingRestrictions restrictions = estimand.loadings();
    double[][] covariances = new double[restrictions.ties().isEmpty() ? 0 : next.ar().length][];
    posterior.forEachSeries(() -> new MeasurementStep(kernels, estimand, next, covariances));
    restrictions.restrict(next.loadings(), covariances);
  }

  private MeasurementStep(
      Kernels kernels, Estimand estimand, FactorParameters next, double[][] covariances) {
    this.kernels = kernels;
    this.estimand = estimand;
    this.next = next;
    this.covariances = covariances;
    restrictions = estimand.loadings();
    d = estimand.shape().regressors();
    weighted = new double[estimand.shape().packed() + d];
    normal = new double[d * d];
    slopes = new double[d];
    error = new double[d + 1];
  }

  @Override
  public void accept(SeriesMoments moments) {
    int i = moments.series();
    if (restrictions.tied(i)) {
      Arrays.setAll(error, a -> a < d ? -next.loadings()[i * d + a] : 1);
      fitError(moments);
      regress(moments, next.ar()[i]);
      covariances[i] = covariance(restrictions.free(i), next.variance()[i]);
    } else {
      for (int round = 0; round < (estimand.shape().autoregressive() ? ROUNDS : 1); round++) {
        regress(moments, next.ar()[i]);
        fitError(moments);
      }
    }
    for (int a = 0; a < d; a++) {
      next.loadings()[i * d + a] = 0 - error[a];
    }
  }

  private void fitError(SeriesMoments moments) {
    int i = moments.series();
    ErrorFit fit = new ErrorFit(moments, estimand.shape().blocks(), error);
    if (estimand.shape().autoregressive()) {
      next.ar()[i] = fit.bestAr(next.ar()[i]);
    }
    next.variance()[i] = fit.variance(next.ar()[i]);
  }

  /** The d × d covariance of the last regression's estimate. */
  private double[] covariance(int[] free, double variance) {
    double[] inverse = Cholesky.inverse(normal, free.length);
    double[] covariance = new double[d * d];
    for (int at = 0; at < inverse.length; at++) {
      covariance[free[at / free.length] * d + free[at % free.length]] = variance * inverse[at];
    }
    return covariance;
  }

  /** Sets the error's weights from the least-squares fit of the quasi-differences at this α. */
  private void regress(SeriesMoments moments, double ar) {
    Arrays.fill(weighted, 0);
    double[] sums = moments.sums();
    for (int c = 0; c < moments.classes(); c++) {
      double weight = 1 / Gaps.spread(ar, moments.gap(c));
      double rho = Gaps.decay(ar, moments.gap(c));
      // NOW − ρ ACROSS + ρ² BEFORE
      for (int kind = 0; kind < estimand.shape().blocks() && weight != 0; kind++, weight *= -rho) {
        kernels.axpy(weighted.length, weight, sums, moments.at(c, kind), weighted, 0);
      }
    }
    int[] free = restrictions.free(moments.series());
    for (int a = 0; a < free.length; a++) {
      for (int b = 0, row = free[a] * (free[a] + 1) / 2; b <= a; b++) {
        normal[a * free.length + b] = weighted[row + free[b]];
      }
      slopes[a] = weighted[estimand.shape().packed() + free[a]];
    }
    if (!Cholesky.tryFactor(normal, free.length)) {
      throw InputException.of(
          "the factors are collinear over the periods in which %s is observed; leave it out with"
              + " %s, or use fewer factors",
          estimand.names().apply(moments.series()), Setting.DROP);
    }
    Cholesky.solve(normal, free.length, slopes, 0);
    Arrays.fill(error, 0);
    error[d] = 1;
    for (int a = 0; a < free.length; a++) {
      error[free[a]] = -slopes[a];
    }
  }
}
