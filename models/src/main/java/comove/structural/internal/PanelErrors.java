package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.model.internal.Calendars;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.MovingAverages;
import comove.model.internal.algebra.Matrices;
import comove.panel.internal.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The covariance Σ of a panel's errors, whatever process the fit assumed for them.
 *
 * <p>The estimated latent factors are taken as a weighted sum of the series, {@code W x = f + W e}.
 * Their residuals have a covariance S with {@code W S = 0}, so S alone says that the factors have
 * no error (Gonçalves and Perron, 2020). Σ is therefore sparse: it has the variances, and the
 * covariances that pass a threshold. With Λ the fit's loadings and M the covariance of {@code W x},
 * those entries solve
 *
 * <pre>
 *   Σ = S + Λ M Λ' − (Λ M − Σ W') (M − W Σ W')⁻¹ (Λ M − Σ W')'
 * </pre>
 *
 * <p>Only series at the base frequency count. One that is recorded in a share π of the periods has
 * its residuals over π there and zeros elsewhere, and π times the weight.
 */
final class PanelErrors {
  /** Correlations are sought within runs of so many series, so that the cost is linear in them. */
  private static final int RUN = 200;

  /** With more of the pairs correlated than this share, a further factor would fit as well. */
  private static final double MOST_PAIRS = 0.125;

  /** A few settle what the data determine; more would drift where they determine little. */
  private static final int ITERATIONS = 6;

  /** The iteration stops before the error is more than this share of any factor's variance. */
  private static final double MOST_NOISE = 0.75;

  /** Two series whose errors are correlated, with their residuals' covariance. */
  record Link(int one, int other, double residual) {}

  private final Fit fit;
  private final Kernels kernels;
  private final Workers workers;
  private final int size;
  private final int k;
  private final int latent;
  private final boolean components;
  private final SimpleMatrix loadings;

  /** The weight that the estimator gives each series; zero for those that do not count. */
  private final double[] precision;

  /** The variance of each error under the fit; zero for components, which allow for none. */
  private final double[] assumed;

  /** k × N, with zeros in the rows of the observed factors. */
  private final SimpleMatrix weights;

  private final SimpleMatrix moments;

  /** The variances of the fit's own residuals, and of those of {@code W x}: S's diagonal. */
  private final double[] fitted;

  private final double[] residual;

  /** By series and lag, from 0 to the VAR's. */
  private final double[][] autocorrelations;

  private List<Link> links = List.of();
  private final double[] variances;
  private double[] covariances = {};

  PanelErrors(Fit fit, Kernels kernels, Workers workers) {
    this.workers = workers;
    this.fit = fit;
    this.kernels = kernels;
    size = fit.panel().size();
    k = fit.shape().factors();
    latent = (int) IntStream.range(0, k).filter(a -> fit.data().seriesOf(a) < 0).count();
    components = Method.of(fit).takesComponents();
    loadings = wrap(fit.parameters().loadings(), size).cols(0, k);
    precision = new double[size];
    assumed = new double[size];
    fitted = new double[size];
    residual = new double[size];
    autocorrelations = new double[size][fit.shape().lags() + 1];
    double[] shares = new double[size];
    double[][] rows = new double[size][];
    workers.inBlocks(size, RUN, i -> rows[i] = read(i, shares));
    weights = weights(rows);
    moments = factorCovariance().plus(weights.mult(diagonalCross(assumed)));
    project(rows);
    variances = (components ? residual : assumed).clone();
    iterate();
    link(rows, shares);
    iterate();
  }

  /** A series' scaled residuals, with its share of the periods and what follows from that. */
  private double[] read(int i, double[] shares) {
    if (fit.data().measurement(i).factor() >= 0 || !Calendars.direct(fit.panel(), i)) {
      return new double[0];
    }
    double[] own = Residuals.of(fit, i);
    shares[i] = (double) Samples.compact(own.clone()) / own.length;
    if (shares[i] == 0) {
      return new double[0];
    }
    double ar = fit.parameters().ar()[i];
    double ma = MovingAverages.of(fit, i);
    double variance = fit.parameters().variance()[i] * (1 + ma * ma) / (1 - ar * ar);
    assumed[i] = components ? 0 : variance / shares[i];
    precision[i] = components ? shares[i] : 1 / assumed[i];
    double[] row = Residuals.filled(own, 1 / shares[i]);
    fitted[i] = covariance(row, row, 0);
    return row;
  }

  /**
   * Those of a regression on the latent loadings. Components of a panel that the observed factors
   * move weigh their loadings too, by as much as leaves the residuals out of the factors.
   */
  private SimpleMatrix weights(double[][] rows) {
    SimpleMatrix all = new SimpleMatrix(k, size);
    if (latent == 0) {
      return all;
    }
    SimpleMatrix own = Roots.regression(loadings.cols(0, latent), precision);
    if (components && latent < k) {
      SimpleMatrix others = Roots.regression(loadings, precision).rows(latent, k);
      SimpleMatrix along = new SimpleMatrix(combine(others, rows));
      SimpleMatrix slopes =
          new SimpleMatrix(combine(own, rows))
              .mult(along.transpose())
              .mult(Roots.power(along.mult(along.transpose()), -1));
      own = own.minus(slopes.mult(others));
    }
    all.insertIntoThis(0, 0, own);
    return all;
  }

  private double[][] combine(SimpleMatrix by, double[][] rows) {
    double[][] sums = new double[by.getNumRows()][fit.panel().length()];
    for (int i = 0; i < size; i++) {
      for (int a = 0; a < sums.length; a++) {
        kernels.axpy(rows[i].length, by.get(a, i), rows[i], 0, sums[a], 0);
      }
    }
    return sums;
  }

  /** Turns the fit's residuals into those of {@code W x}, which smoothed factors are not. */
  private void project(double[][] rows) {
    double[][] left = combine(weights, rows);
    for (int i = 0; i < size; i++) {
      double[] row = rows[i];
      for (int a = 0; a < latent; a++) {
        kernels.axpy(row.length, -loadings.get(i, a), left[a], 0, row, 0);
      }
      residual[i] = row.length == 0 ? 0 : covariance(row, row, 0);
      for (int lag = 0; residual[i] > 0 && lag < autocorrelations[i].length; lag++) {
        autocorrelations[i][lag] = covariance(row, row, lag) / residual[i];
      }
    }
  }

  private double covariance(double[] x, double[] y, int lag) {
    return kernels.dot(x.length - lag, x, lag, y, 0) / x.length;
  }

  /** The covariance of the factors, as the estimator saw it. */
  SimpleMatrix factorCovariance() {
    return stateCovariance(1);
  }

  /** The same for so many periods of them, newest first. */
  SimpleMatrix stateCovariance(int periods) {
    var dynamics = fit.parameters().dynamics();
    int n = k * periods;
    if (!components && dynamics.isStationary()) {
      return wrap(dynamics.initial().covariance(), k * dynamics.lags()).extractMatrix(0, n, 0, n);
    }
    double[][] path = fit.estimated().path();
    int length = path.length - periods + 1;
    double[][] rows = new double[n][length];
    SimpleMatrix covariance = new SimpleMatrix(n, n);
    for (int a = 0; a < n; a++) {
      double[] row = rows[a];
      for (int t = 0; t < length; t++) {
        row[t] = path[t + periods - 1 - a / k][a % k];
      }
      double mean = Arrays.stream(row).sum() / length;
      Arrays.setAll(row, t -> row[t] - mean);
      for (int b = 0; b <= a; b++) {
        covariance.set(a, b, covariance(row, rows[b], 0));
        covariance.set(b, a, covariance.get(a, b));
      }
    }
    return covariance;
  }

  private void iterate() {
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      Excess excess = excess();
      if (excess == null) {
        return;
      }
      Arrays.setAll(
          variances,
          i -> precision[i] == 0 ? 0 : Math.max(residual[i] / 10, residual[i] + excess.of(i, i)));
      Arrays.setAll(
          covariances,
          at -> links.get(at).residual + excess.of(links.get(at).one, links.get(at).other));
    }
  }

  /** Σ − S as a difference of two products of a low rank. */
  private record Excess(SimpleMatrix plus, SimpleMatrix minus) {
    double of(int i, int j) {
      double sum = 0;
      for (int a = 0; a < plus.getNumCols(); a++) {
        sum += plus.get(i, a) * plus.get(j, a) - minus.get(i, a) * minus.get(j, a);
      }
      return sum;
    }
  }

  private @Nullable Excess excess() {
    SimpleMatrix cross = cross();
    SimpleMatrix noise = weights.mult(cross);
    if (!Cholesky.tryFactor(Matrices.flat(moments.scale(MOST_NOISE).minus(noise)), k)) {
      return null;
    }
    return new Excess(
        loadings.mult(Roots.power(moments, 0.5)),
        loadings.mult(moments).minus(cross).mult(Roots.power(moments.minus(noise), -0.5)));
  }

  /**
   * Keeps the correlations above √(2 ln N) standard errors, which allow for serial correlation: the
   * strongest of them, up to a share of all pairs.
   */
  private void link(double[][] rows, double[] shares) {
    Excess excess = excess();
    List<Candidate> found = new ArrayList<>();
    workers
        .map((size + RUN - 1) / RUN, run -> candidates(run * RUN, rows, shares, excess))
        .forEach(found::addAll);
    long pairs = 0;
    for (int i = 0, earlier = 0; i < size; i++) {
      earlier = i % RUN == 0 ? 0 : earlier;
      pairs += residual[i] > 0 ? earlier++ : 0;
    }
    found.sort(Comparator.comparingDouble(Candidate::strength).reversed());
    List<Candidate> kept = found.subList(0, (int) Math.min(found.size(), MOST_PAIRS * pairs));
    links = kept.stream().map(Candidate::link).toList();
    covariances = kept.stream().mapToDouble(Candidate::covariance).toArray();
  }

  private record Candidate(Link link, double covariance, double strength) {}

  /** The pairs that pass the threshold within the run that starts with this series. */
  private List<Candidate> candidates(
      int first, double[][] rows, double[] shares, @Nullable Excess excess) {
    double threshold = 2 * Math.log(Math.min(size, RUN));
    List<Candidate> found = new ArrayList<>();
    for (int i = first; i < Math.min(size, first + RUN); i++) {
      for (int j = first; j < i && residual[i] > 0; j++) {
        if (residual[j] > 0) {
          double own = covariance(rows[i], rows[j], 0);
          double whole = own + (excess == null ? 0 : excess.of(i, j));
          double both = Math.max(0, autocorrelations[i][1] * autocorrelations[j][1]);
          double periods =
              rows[i].length * Math.min(shares[i], shares[j]) * (1 - both) / (1 + both);
          double strength = whole * whole * periods / (variances[i] * variances[j]);
          if (strength > threshold) {
            found.add(new Candidate(new Link(i, j, own), whole, strength));
          }
        }
      }
    }
    return found;
  }

  /** {@code Σ W'}. */
  private SimpleMatrix cross() {
    SimpleMatrix cross = diagonalCross(variances);
    for (int at = 0; at < covariances.length; at++) {
      Link link = links.get(at);
      for (int a = 0; a < latent; a++) {
        cross.getDDRM().add(link.one, a, covariances[at] * weights.get(a, link.other));
        cross.getDDRM().add(link.other, a, covariances[at] * weights.get(a, link.one));
      }
    }
    return cross;
  }

  private SimpleMatrix diagonalCross(double[] diagonal) {
    SimpleMatrix cross = weights.transpose();
    for (int at = 0; at < cross.getNumElements(); at++) {
      cross.set(at, cross.get(at) * diagonal[at / cross.getNumCols()]);
    }
    return cross;
  }

  /** N × k: the part of {@code Σ W'} that the fit did not allow for. */
  SimpleMatrix neglectedCross() {
    return cross().minus(diagonalCross(serial() ? variances : assumed));
  }

  /** The same part of the autocovariance of {@code W e}. */
  SimpleMatrix neglectedNoise(int lag) {
    if (lag == 0) {
      return Matrices.symmetric(weights.mult(neglectedCross()));
    }
    double[] own = Arrays.stream(autocorrelations).mapToDouble(row -> row[lag]).toArray();
    return Matrices.symmetric(
        diagonalCross(own).transpose().mult(serial() ? neglectedCross() : cross()));
  }

  /** Whether the fit allowed for all but the errors' correlation across series. */
  private boolean serial() {
    return differencing() != 0;
  }

  /** The α of the quasi-differences that the estimator takes, on average over the series. */
  double differencing() {
    double total = Arrays.stream(precision).sum();
    return components || total == 0 ? 0 : Vectors.dot(fit.parameters().ar(), precision) / total;
  }

  /** Whether the fit regresses on principal components, and so allows for no error in them. */
  boolean components() {
    return components;
  }

  int latent() {
    return latent;
  }

  /** The weight of a series in the factors; zero if it is not at the base frequency. */
  double precision(int series) {
    return precision[series];
  }

  /** The variance of a series' error over that of its residual, and at least 1. */
  double inflation(int series) {
    return fitted[series] > 0 ? Math.max(1, variances[series] / fitted[series]) : 1;
  }

  /** The variance of a series' error over the fit's estimate of it. */
  double varianceRatio(int series) {
    double own = components ? fitted[series] : assumed[series];
    return own > 0 && variances[series] > 0 ? variances[series] / own : 1;
  }

  List<Link> links() {
    return links;
  }

  /** The correlation of the errors of link number {@code at}. */
  double correlation(int at) {
    Link link = links.get(at);
    double correlation = covariances[at] / Math.sqrt(variances[link.one] * variances[link.other]);
    return Math.max(-1, Math.min(1, correlation));
  }
}
