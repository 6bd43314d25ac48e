package comove.backend.kalman;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.internal.Workers;
import comove.backend.kalman.Kalman.Output;
import comove.backend.kalman.ResidentModel.Linear;
import java.util.Set;

/**
 * The covariance-form filter, and the backward recursions of Durbin and Koopman (2012), which
 * invert no state covariance.
 *
 * <p>In a period, a and P are the predicted moments of the state, and a| and P| the filtered ones.
 * With the innovation v and its covariance F = C C', the filter whitens G = C⁻¹ Z P, u = C⁻¹ v and
 * W = C⁻¹ Z in one solve, and the smoother needs nothing else from the measurement. Vectors are
 * stored as rows.
 */
final class Recursions {
  /** An observation that keeps less of its variance, given the others, keeps only rounding. */
  private static final double REDUNDANT = 1e-14;

  /** a|, and after smoothing the smoothed means. */
  final Tape means;

  /** P|, and after smoothing the smoothed covariances. */
  final Tape covariances;

  /** M = T P|, and after smoothing the lag-one covariances. */
  final Tape lagged;

  private final Scope scope;
  private final ResidentModel model;
  private final Observations data;
  private final int m;
  private final boolean wantsMeans;
  private final boolean wantsCovariances;
  private final boolean wantsLagged;
  private final boolean smoothing;

  /** P. */
  private final Tape predicted;

  /** [G u], and W beside them if the smoother will run. */
  private final Tape whitened;

  /** The packed observations, each of which becomes its u. */
  private final Matrix innovations;

  /** The packed diagonals of C, and under them those of F. */
  private final Matrix pivots;

  /** C. */
  private final Tape factors;

  private final Matrix mean;
  private final Matrix square;

  Recursions(
      Scope scope, StateSpace space, Observations data, Set<Output> wanted, boolean keepFactors) {
    this.scope = scope;
    this.data = data;
    model = new ResidentModel(scope, space, data);
    m = space.states();
    wantsMeans = wanted.contains(Output.SMOOTHED_MEANS);
    wantsCovariances = wanted.contains(Output.SMOOTHED_COVARIANCES);
    wantsLagged = wanted.contains(Output.LAG_ONE_COVARIANCES);
    smoothing = wantsMeans || wantsCovariances || wantsLagged;
    int n = data.periods;
    boolean keepCovariances =
        wantsMeans || wantsCovariances || wanted.contains(Output.FILTERED_COVARIANCES);
    means = new Tape(scope, wantsMeans || wanted.contains(Output.FILTERED_MEANS), n, 1, m);
    covariances = new Tape(scope, keepCovariances, n, m, m);
    lagged = new Tape(scope, wantsCovariances || wantsLagged, n, m, m);
    predicted = new Tape(scope, wantsLagged, n, m, m);
    whitened = new Tape(scope, smoothing, n, data.widest, smoothing ? 2 * m + 1 : m + 1);
    innovations = scope.upload(data.values, 1, data.values.length);
    pivots = scope.allocate(2, data.values.length);
    factors = new Tape(scope, keepFactors, n, data.widest, data.widest);
    square = scope.allocate(m, m);
    mean = scope.upload(space.initialMean, 1, m);
    scope.upload(space.initialCovariance.values, 0, predicted.at(0));
  }

  void filter() {
    for (int t = 0; t < data.periods; t++) {
      Workers.checkInterrupt();
      copy(mean, means.at(t));
      copy(predicted.at(t), covariances.at(t));
      if (data.count(t) > 0) {
        update(t);
      }
      if (t + 1 < data.periods) {
        predict(t);
      }
    }
  }

  private void update(int t) {
    int p = data.count(t);
    Linear measurement = model.measurement(t);
    Matrix z = measurement.matrix();
    Matrix g = gain(t);
    Matrix v = innovation(t);
    Matrix u = whitened.at(t).block(0, m, p, 1);
    Matrix c = factor(t);
    // C C' = Z P Z' + H
    scope.gemm(1, PLAIN, z, PLAIN, predicted.at(t), 0, g);
    copy(measurement.covariance(), c);
    scope.gemm(1, PLAIN, g, TRANSPOSED, z, 1, c);
    scope.diagonal(c, pivots.block(1, data.start(t), 1, p));
    scope.cholesky(c);
    scope.diagonal(c, pivots.block(0, data.start(t), 1, p));
    // [G u W] = C⁻¹ [Z P, y − d − Z a, Z]
    scope.gemm(-1, PLAIN, mean, TRANSPOSED, z, 1, v);
    scope.add(1, TRANSPOSED, v, 0, u);
    if (smoothing) {
      copy(z, design(t));
    }
    scope.solve(PLAIN, c, whitened.at(t).block(0, 0, p, whitened.at(t).columns()));
    scope.add(1, TRANSPOSED, u, 0, v);
    // a| = a + G'u,  P| = P − G'G
    scope.gemm(1, PLAIN, v, PLAIN, g, 1, means.at(t));
    scope.symmetricGemm(-1, TRANSPOSED, g, PLAIN, g, 1, covariances.at(t));
  }

  private void predict(int t) {
    Linear transition = model.transition(t);
    // a = c + T a|
    copy(transition.intercept(), mean);
    scope.gemm(1, PLAIN, means.at(t), TRANSPOSED, transition.matrix(), 1, mean);
    // P = M T' + Q, averaged with its transpose, or an explosive T would inflate the asymmetry
    scope.gemm(1, PLAIN, transition.matrix(), PLAIN, covariances.at(t), 0, lagged.at(t));
    copy(transition.covariance(), square);
    scope.symmetricGemm(1, PLAIN, lagged.at(t), TRANSPOSED, transition.matrix(), 1, square);
    scope.add(0.5, PLAIN, square, 0, predicted.at(t + 1));
    scope.add(0.5, TRANSPOSED, square, 1, predicted.at(t + 1));
  }

  /** Each period's −½ (p log 2π + log |F| + u'u). It must be read before smoothing. */
  double[] logLikelihoods() {
    double[] u = scope.download(innovations);
    double[] diagonal = scope.download(pivots);
    double constant = Math.log(2 * Math.PI);
    double[] contributions = new double[data.periods];
    for (int t = 0; t < data.periods; t++) {
      for (int i = data.start(t); i < data.start(t + 1); i++) {
        if (diagonal[i] * diagonal[i] < REDUNDANT * diagonal[u.length + i]) {
          throw new NumericalException("the innovations of period " + (t + 1) + " are collinear");
        }
        contributions[t] -= 0.5 * (constant + u[i] * u[i]) + Math.log(diagonal[i]);
      }
    }
    return contributions;
  }

  void smooth() {
    if (wantsMeans) {
      smoothMeans();
    }
    if (wantsCovariances || wantsLagged) {
      smoothCovariances();
    }
  }

  /** The recursion of r, the score of the later data with respect to the next predicted mean. */
  private void smoothMeans() {
    Matrix r = scope.allocate(1, m);
    Matrix s = scope.allocate(1, m);
    for (int t = data.periods - 1; t >= 0; t--) {
      Workers.checkInterrupt();
      // s = T'r,  smoothed mean = a| + P| s
      scope.gemm(1, PLAIN, r, PLAIN, transition(t), 0, s);
      scope.gemm(1, PLAIN, s, PLAIN, covariances.at(t), 1, means.at(t));
      // r = s + W'(u − G s)
      copy(s, r);
      if (data.count(t) > 0) {
        scope.gemm(-1, PLAIN, s, TRANSPOSED, gain(t), 1, innovation(t));
        scope.gemm(1, PLAIN, innovation(t), PLAIN, design(t), 1, r);
      }
    }
  }

  /** The recursion of N, the variance of r. */
  private void smoothCovariances() {
    Matrix n = scope.allocate(m, m);
    Matrix l = scope.allocate(m, m);
    Matrix carried = scope.allocate(m, data.widest);
    for (int t = data.periods - 1; t >= 0; t--) {
      Workers.checkInterrupt();
      if (t + 1 < data.periods) {
        correctCovariances(t, n);
      }
      if (t > 0) {
        retreat(t, n, l, carried.block(0, 0, m, data.count(t)));
      }
    }
  }

  private void correctCovariances(int t, Matrix n) {
    scope.gemm(1, PLAIN, n, PLAIN, lagged.at(t), 0, square);
    if (wantsCovariances) {
      // smoothed covariance = P| − M' N M
      scope.symmetricGemm(-1, TRANSPOSED, lagged.at(t), PLAIN, square, 1, covariances.at(t));
    }
    if (wantsLagged) {
      // lag-one covariance = M − P[t+1] N M
      scope.gemm(-1, PLAIN, predicted.at(t + 1), PLAIN, square, 1, lagged.at(t));
    }
  }

  /** N = W'W + L' N L, where L = T − (T G') W. */
  private void retreat(int t, Matrix n, Matrix l, Matrix carried) {
    Matrix transition = transition(t);
    copy(transition, l);
    scope.gemm(1, PLAIN, transition, TRANSPOSED, gain(t), 0, carried);
    scope.gemm(-1, PLAIN, carried, PLAIN, design(t), 1, l);
    scope.gemm(1, PLAIN, n, PLAIN, l, 0, square);
    scope.symmetricGemm(1, TRANSPOSED, l, PLAIN, square, 0, n);
    scope.symmetricGemm(1, TRANSPOSED, design(t), PLAIN, design(t), 1, n);
  }

  /** T. */
  Matrix transition(int t) {
    return model.transition(t).matrix();
  }

  /** C, in its lower triangle. */
  Matrix factor(int t) {
    return factors.at(t).block(0, 0, data.count(t), data.count(t));
  }

  /** G. */
  Matrix gain(int t) {
    return whitened.at(t).block(0, 0, data.count(t), m);
  }

  /** W. */
  Matrix design(int t) {
    return whitened.at(t).block(0, m + 1, data.count(t), m);
  }

  private Matrix innovation(int t) {
    return innovations.block(0, data.start(t), 1, data.count(t));
  }

  private void copy(Matrix source, Matrix target) {
    scope.add(1, PLAIN, source, 0, target);
  }
}
