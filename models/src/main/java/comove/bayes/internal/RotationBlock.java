package comove.bayes.internal;

import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.NumericalException;
import comove.backend.internal.Cholesky;
import comove.bayes.Hyperparameter;
import comove.model.internal.algebra.Matrices;
import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;

/**
 * Changes the basis of the latent factors, and every parameter with it.
 *
 * <p>Many series pin the factors to the loadings and the loadings to the factors, while only the
 * anchors fix their basis, so plain Gibbs steps crawl along it. This is a generalised Gibbs step
 * (Liu and Sabatti, 2000) that replaces latent factor j by a combination {@code a'y}. It leaves the
 * fit of the VAR, the instrument and all series but anchor j as it was. What remains of the
 * posterior is that anchor's regression, a normal in a, times the priors and a power of {@code
 * |a[j]|}, which suits elliptical slice sampling (Murray, Adams and MacKay, 2010).
 */
final class RotationBlock {
  private static final int SLICES = 4;

  private final SampledModel target;
  private final Minnesota minnesota;
  private final LoadingBlock regressions;
  private final int k;

  /** The factors that may enter a: all of them, unless slow series must not load on some. */
  private final int span;

  private final double power;

  RotationBlock(SampledModel target, Minnesota minnesota, LoadingBlock regressions) {
    this.target = target;
    this.minnesota = minnesota;
    this.regressions = regressions;
    k = target.factors();
    int[] free =
        target.rows().stream().mapToInt(SampledModel.Row::free).filter(n -> n > 0).toArray();
    span = Arrays.stream(free).min().orElse(k);
    // The path's Jacobian beyond the VAR's density gives p, the intercept's 1, Σ's with its prior
    // −τ, each series' loadings −1 and the left Haar measure −span; d's cancels against its prior.
    double degrees = k + target.prior().get(Hyperparameter.COVARIANCE_DEGREES);
    power = target.lags() + 1 - degrees - free.length - span;
  }

  /** Overwrites the state and the path, which must be the one that the loadings were drawn on. */
  void draw(State state, double[] path, Variates random) {
    SimpleMatrix turned = SimpleMatrix.identity(k);
    for (int j = 0; j < target.anchors().length; j++) {
      int anchor = target.anchors()[j];
      SimpleMatrix rows = turned.rows(0, span);
      SimpleMatrix gram = rows.mult(wrap(regressions.gram(anchor), k)).mult(rows.transpose());
      SimpleMatrix cross = rows.mult(wrap(regressions.cross(anchor), k));
      SimpleMatrix root =
          Variates.inverseOfLower(Matrices.cholesky(gram, "the moment matrix of an anchor"))
              .transpose();
      Move move = new Move(state, path, j);
      double[] a =
          move.slice(
              root.mult(root.transpose().mult(cross)),
              root.scale(Math.sqrt(state.variances[anchor])),
              random);
      turned = move.apply(a).mult(turned);
    }
  }

  /** The move of one factor, by the matrix R that is the identity with a for its row j. */
  private final class Move {
    private final State state;
    private final double[] path;
    private final int j;

    /** The priors of the loadings and of Σ have the deviance {@code tr(R⁻ᵀ Q R⁻¹)} for this Q. */
    private final double[] inverseForm;

    private final double[] coefficients;

    Move(State state, double[] path, int j) {
      this.state = state;
      this.path = path;
      this.j = j;
      coefficients = new double[state.coefficients.length];
      inverseForm = Cholesky.inverse(Matrices.flat(state.root()), k);
      double scale = target.prior().get(Hyperparameter.COVARIANCE_SCALE);
      Arrays.setAll(inverseForm, at -> scale * inverseForm[at]);
      double precision = target.prior().get(Hyperparameter.LOADING_PRECISION);
      for (int i = 0; i < target.size(); i++) {
        // Only row j of Q matters.
        for (int b = 0; b < target.rows().get(i).free(); b++) {
          inverseForm[j * k + b] +=
              precision
                  * state.loadings[i * k + j]
                  * state.loadings[i * k + b]
                  / state.variances[i];
        }
      }
    }

    /** Draws a, from the present basis, where its normal part has this mean and root. */
    double[] slice(SimpleMatrix mean, SimpleMatrix root, Variates random) {
      double[] a = new double[k];
      a[j] = 1;
      double height = logDensity(a);
      if (!Double.isFinite(height)) {
        throw new NumericalException("the prior's density is not finite at the chain's state");
      }
      for (int slice = 0; slice < SLICES; slice++) {
        SimpleMatrix other = root.mult(wrap(random.normals(span), span));
        double level = height + Math.log(random.uniform());
        double high = 2 * Math.PI * random.uniform();
        double low = high - 2 * Math.PI;
        double[] candidate = new double[k];
        for (double angle = high; ; angle = low + (high - low) * random.uniform()) {
          double along = Math.cos(angle) - 1;
          double across = Math.sin(angle);
          for (int b = 0; b < span; b++) {
            candidate[b] = a[b] + along * (a[b] - mean.get(b)) + across * other.get(b);
          }
          height = logDensity(candidate);
          if (height >= level) {
            break;
          }
          low = angle < 0 ? angle : low;
          high = angle < 0 ? high : angle;
        }
        a = candidate;
      }
      return a;
    }

    /** The v for which {@code R⁻¹} is the identity with v added to its row j. */
    private double[] inverseRow(double[] a) {
      double[] v = new double[k];
      Arrays.setAll(v, b -> ((b == j ? 1 : 0) - a[b]) / a[j]);
      return v;
    }

    private double logDensity(double[] a) {
      double[] v = inverseRow(a);
      turnCoefficients(a, v);
      double deviance = minnesota.deviance(coefficients);
      for (int b = 0; b < k; b++) {
        deviance += v[b] * (2 * inverseForm[j * k + b] + v[b] * inverseForm[j * k + j]);
      }
      double initial = target.prior().get(Hyperparameter.INITIAL_VARIANCE);
      for (int t = 0; t < target.lags(); t++) {
        deviance += Math.pow(combine(a, path, t * k, 1), 2) / initial;
      }
      return power * Math.log(Math.abs(a[j])) - deviance / 2;
    }

    /** Fills the workspace with {@code R A R⁻¹} for each lag, and {@code R c}. */
    private void turnCoefficients(double[] a, double[] v) {
      int width = target.regressors();
      System.arraycopy(state.coefficients, 0, coefficients, 0, coefficients.length);
      for (int column = 0; column < width; column++) {
        coefficients[j * width + column] = combine(a, state.coefficients, column, width);
      }
      for (int row = 0; row < k; row++) {
        for (int lag = 0; lag < target.lags(); lag++) {
          timesInverse(v, coefficients, row * width + lag * k);
        }
      }
    }

    private double combine(double[] a, double[] values, int at, int step) {
      double sum = 0;
      for (int b = 0; b < span; b++) {
        sum += a[b] * values[at + b * step];
      }
      return sum;
    }

    /** Overwrites a row of k values with its product with {@code R⁻¹}. */
    private void timesInverse(double[] v, double[] values, int at) {
      double pivot = values[at + j];
      for (int b = 0; b < span; b++) {
        values[at + b] += pivot * v[b];
      }
    }

    /** Makes the move, and returns R. */
    SimpleMatrix apply(double[] a) {
      double[] v = inverseRow(a);
      turnCoefficients(a, v);
      System.arraycopy(coefficients, 0, state.coefficients, 0, coefficients.length);
      for (int at = 0; at < path.length; at += k) {
        path[at + j] = combine(a, path, at, 1);
      }
      for (int i = 0; i < target.size(); i++) {
        if (target.rows().get(i).free() > 0) {
          timesInverse(v, state.loadings, i * k);
        }
      }
      timesInverse(v, state.direction, 0);
      SimpleMatrix r = SimpleMatrix.identity(k);
      r.setRow(j, 0, a);
      State.set(
          state.covariance,
          Matrices.symmetric(r.mult(wrap(state.covariance, k)).mult(r.transpose())));
      return r;
    }
  }
}
