package comove.statespace.internal.fits;

import static comove.statespace.internal.fits.Algebra.matrix;
import static comove.statespace.internal.fits.Algebra.values;

import comove.backend.NumericalException;
import comove.backend.internal.PlainKernels;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Resampler;
import comove.backend.internal.bootstrap.Stability;
import comove.statespace.internal.fits.PanelDraws.Drawn;
import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What follows a replication's fit, done plainly: the last three steps in the package's account.
 * Safe to share between threads.
 *
 * <p>Normalising settles the latent factors' rotation, so bands include that rotation's
 * uncertainty. What it leaves to chance is undone here: each panel is standardised by its own
 * deviations, and a latent factor may come out with either sign.
 */
public final class Alignment {
  private final Bootstrap factors;
  private final Resampler resampler;
  private final int[] anchors;
  private final boolean instrumented;
  private final double @Nullable [] bias;
  private final int k;
  private final int state;

  public Alignment(Bootstrap factors, int[] anchors) {
    this.factors = factors;
    this.anchors = anchors;
    resampler = new Resampler(factors);
    instrumented = factors.instrument() != null;
    k = factors.variables();
    state = k * factors.lags();
    double[] all = factors.bias();
    bias = all == null ? null : values(matrix(all, factors.regressors()).cols(0, state));
  }

  /**
   * Normalises a fit that has not failed, aligns it and traces the shock.
   *
   * @param variance the factors' k × k stationary covariance under the fit's parameters
   */
  public Replicated conclude(
      DrawnFits problem, int replication, Drawn drawn, Fitted fitted, double[] variance) {
    try {
      Turn turn = new Turn(problem.basis(), fitted.parameters(), variance);
      Parameters turned = turn.apply(fitted.parameters(), problem.original().zeros());
      double[] means = new double[drawn.size()];
      boolean[] free = problem.original().zeros().freeMeans();
      Arrays.setAll(means, i -> free[i] ? drawn.mean(i, turned.means()[i]) : 0);
      double[] path = turn.apply(fitted.path());
      return align(
          replication,
          drawn,
          new Fitted(fitted.ending(), turned.withMeans(means), path, fitted.trace()));
    } catch (NumericalException e) {
      return Replicated.FAILED;
    }
  }

  /** Aligns a normalised fit, by any estimator, and traces the shock. Means pass through. */
  public Replicated align(int replication, Drawn drawn, Fitted normalised) {
    try {
      Parameters own = normalised.parameters();
      SimpleMatrix path = matrix(normalised.path(), k);
      SimpleMatrix rotation = rotation(new SimpleMatrix(drawn.path()), path);
      double[] unit = units(drawn, rotation);
      double[] g =
          instrumented
              ? instrumented(
                  residuals(own, path), own.covariance(), resampler.instrument(replication))
              : new double[k];
      Arrays.setAll(g, a -> unit[a] * g[a]);
      Parameters aligned = converted(own, corrected(own.transition(), rotation), drawn, unit);
      double[] responses = respond(aligned, g);
      double[] trace = normalised.trace();
      return Arrays.stream(responses).allMatch(x -> Math.abs(x) < Replicated.OVERFLOW)
          ? new Replicated(
              normalised.ending(),
              trace.length,
              trace.length == 0 ? Double.NaN : trace[trace.length - 1],
              aligned,
              responses)
          : Replicated.FAILED;
    } catch (NumericalException e) {
      return Replicated.FAILED;
    }
  }

  /** R in the regression {@code estimated[t] = R drawn[t] + constant}. */
  private static SimpleMatrix rotation(SimpleMatrix drawn, SimpleMatrix estimated) {
    SimpleMatrix x = Algebra.centred(drawn).transpose();
    return Algebra.solve(x.mult(x.transpose()), x.mult(estimated), "the drawn factors' covariance")
        .transpose();
  }

  /** A factor in the original's terms is {@code unit[a]} times the replication's. */
  private double[] units(Drawn drawn, SimpleMatrix rotation) {
    double[] unit = new double[k];
    Arrays.setAll(
        unit,
        a -> a < anchors.length ? drawn.scale()[anchors[a]] : Math.copySign(1, rotation.get(a, a)));
    for (int i = 0; i < drawn.size(); i++) {
      if (drawn.measurement(i).factor() >= 0) {
        unit[drawn.measurement(i).factor()] = drawn.scale()[i];
      }
    }
    return unit;
  }

  private double[][] residuals(Parameters own, SimpleMatrix path) {
    int p = factors.lags();
    int end = path.getNumRows();
    SimpleMatrix transition = matrix(own.transition(), state);
    SimpleMatrix residuals = path.rows(p, end);
    for (int lag = 1; lag <= p; lag++) {
      SimpleMatrix a = transition.cols((lag - 1) * k, lag * k);
      residuals = residuals.minus(path.rows(p - lag, end - lag).mult(a.transpose()));
    }
    return residuals.toArray2();
  }

  /**
   * A multiple of the impact b of the shock that an instrument z picks out. A smoothed residual,
   * with covariance V, is the conditional mean of the innovation. So its covariance with z is a
   * multiple of {@code V Q⁻¹ b}, and b one of {@code Q V⁻¹ cov(residual, z)}.
   *
   * @param residuals by period and factor
   * @param instrument a value or NaN for each residual
   */
  public static double[] instrumented(
      double[][] residuals, double[] covariance, double[] instrument) {
    SimpleMatrix v = Algebra.centred(new SimpleMatrix(residuals)).transpose();
    double mean = Arrays.stream(instrument).filter(Double::isFinite).average().orElse(0);
    double[] z = Arrays.stream(instrument).map(x -> Double.isNaN(x) ? 0 : x - mean).toArray();
    SimpleMatrix slopes =
        Algebra.solve(
            v.mult(v.transpose()).divide(residuals.length),
            v.mult(matrix(z, 1)),
            "the covariance of the factors' residuals");
    return values(matrix(covariance, v.getNumRows()).mult(slopes));
  }

  /** Kilian's correction, with the bias carried into the replication's own basis. */
  private double[] corrected(double[] transition, SimpleMatrix rotation) {
    if (bias == null) {
      return transition;
    }
    Stability stability = new Stability(k, factors.lags(), new PlainKernels());
    double[] turned = Algebra.similar(bias, rotation);
    Arrays.setAll(turned, at -> transition[at] == 0 ? 0 : turned[at]);
    double[] corrected = transition.clone();
    if (stability.isStable(transition)) {
      stability.subtractBias(transition, turned, corrected);
    }
    return corrected;
  }

  private Parameters converted(Parameters own, double[] transition, Drawn drawn, double[] unit) {
    SimpleMatrix units = SimpleMatrix.diag(unit);
    double[] scale = drawn.scale();
    int d = own.loadings().length / scale.length;
    double[] loadings = new double[own.loadings().length];
    Arrays.setAll(loadings, at -> own.loadings()[at] * (scale[at / d] / unit[at % k]));
    double[] variance = new double[scale.length];
    Arrays.setAll(variance, i -> own.variance()[i] * scale[i] * scale[i]);
    return new Parameters(
        Algebra.similar(transition, units),
        Algebra.congruent(own.covariance(), units),
        loadings,
        own.ar(),
        variance,
        own.means());
  }

  private double[] respond(Parameters aligned, double[] g) {
    double[] impact = factors.shock().impact(aligned.covariance(), g);
    double[] responses = Arrays.copyOf(impact, (factors.horizon() + 1) * k);
    for (int at = k; at < responses.length; at++) {
      int h = at / k;
      for (int column = 0; column < Math.min(state, h * k); column++) {
        responses[at] +=
            aligned.transition()[at % k * state + column]
                * responses[(h - 1 - column / k) * k + column % k];
      }
    }
    return responses;
  }
}
