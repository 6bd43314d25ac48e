package comove.structural.internal;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Workers;
import comove.backend.internal.bootstrap.Quantiles;
import comove.backend.internal.bootstrap.Status;
import comove.model.internal.Footprint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * The shares of each source in the variance of targets' forecast errors. The error of a forecast h
 * periods ahead is the sum of the responses at horizons 0 to h − 1 to uncorrelated shocks of unit
 * variance, so each shock adds the squares of those responses.
 */
public final class ShareCurves {
  private final Shocks shocks;
  private final List<Responder> targets;
  private final int steps;
  private final boolean errors;
  private final int sources;

  /**
   * Sets up the shares for forecasts 1 to {@code steps} periods ahead.
   *
   * @param errors whether a series' own error is a source, after those of {@link Shocks#sources}
   */
  public ShareCurves(Shocks shocks, List<Responder> targets, int steps, boolean errors) {
    this.shocks = shocks;
    this.targets = targets;
    this.steps = steps;
    this.errors = errors;
    sources = shocks.sources().size() + (errors ? 1 : 0);
  }

  /** The curves by target and source. */
  public List<List<Curve>> compute(DrawOptions options, Compute compute) {
    DrawSource sampler = new DrawSource(shocks, options, /* lightly= */ true, compute);
    int k = shocks.fit().shape().factors();
    int columns = 1 + (sampler.bands() ? 2 * options.levels().size() : 0);
    sampler.requireRoom(
        Footprint.arrays((double) k * steps, k),
        Footprint.arrays((double) targets.size() * sources * columns, steps),
        /* kept= */ true);
    Draws estimate = sampler.estimate();
    double[][][] fitted = sampler.bayesian() ? new double[0][][] : responses(estimate);
    Draws draws = sampler.count() > 0 ? sampler.draws() : estimate;
    double[][][][] drawn = new double[sampler.count()][][][];
    int[] kept = sampler.count() > 0 ? trace(sampler, draws, drawn) : new int[0];
    double[] probabilities = options.probabilities(sampler.bayesian());
    AtomicLong done = new AtomicLong();
    return Workers.of(sampler.host())
        .map(
            targets.size(),
            s -> {
              Responder target = targets.get(s);
              double[] quantiles = quantiles(target, draws, drawn, kept, probabilities);
              double[][] shares = shares(target, estimate, 0, fitted);
              List<Curve> curves = new ArrayList<>();
              for (int source = 0; source < sources; source++) {
                int first = source * steps;
                Curve.Quantile quantile =
                    (h, at) -> quantiles[(first + h) * probabilities.length + at];
                if (sampler.bayesian()) {
                  curves.add(Curve.ofMedians(steps, options.levels(), quantile, sampler.bands()));
                } else if (sampler.bands()) {
                  curves.add(new Curve(shares[source], options.levels(), quantile));
                } else {
                  curves.add(new Curve(shares[source], options.levels()));
                }
              }
              compute.progress().update("shares", done.incrementAndGet(), targets.size());
              return curves;
            });
  }

  private double[][][] responses(Draws estimate) {
    double[][][] responses = responses(estimate.var(0).orElseThrow(), shocks.estimate(estimate));
    if (!Arrays.stream(responses).allMatch(DrawSource::bounded)) {
      throw new NumericalException(
          "the factors' VAR is explosive, and its responses overflow; shorten the horizon");
    }
    return responses;
  }

  /** By shock, horizon and factor. */
  private double[][][] responses(Draws.Var var, List<double[]> impacts) {
    return shocks.basis(impacts, var).stream()
        .map(impact -> var.responses(impact, steps - 1))
        .toArray(double[][][]::new);
  }

  /** Writes the responses of each draw, and returns the draws that did not fail. */
  private int[] trace(DrawSource sampler, Draws draws, double[][][][] drawn) {
    Status[] status =
        sampler.identify(
            draws,
            (draw, var, impacts) -> {
              drawn[draw] = responses(var, impacts);
              return Arrays.stream(drawn[draw]).allMatch(DrawSource::bounded);
            });
    return IntStream.range(0, status.length).filter(d -> status[d] != Status.FAILED).toArray();
  }

  /** By source, step and probability, flat; empty without draws. */
  private double[] quantiles(
      Responder target, Draws draws, double[][][][] drawn, int[] kept, double[] probabilities) {
    if (kept.length == 0) {
      return new double[0];
    }
    double[][] samples = new double[sources * steps][kept.length];
    for (int n = 0; n < kept.length; n++) {
      double[][] shares = shares(target, draws, kept[n], drawn[kept[n]]);
      for (int cell = 0; cell < samples.length; cell++) {
        samples[cell][n] = shares[cell / steps][cell % steps];
      }
    }
    double[] quantiles = new double[samples.length * probabilities.length];
    Quantiles selection = new Quantiles(kept.length, probabilities);
    for (int cell = 0; cell < samples.length; cell++) {
      selection.select(samples[cell], 0, quantiles, cell * probabilities.length);
    }
    return quantiles;
  }

  /** By source and step. All are zero where the forecast has no error. */
  private double[][] shares(Responder target, Draws draws, int draw, double[][][] responses) {
    double[][] shares = new double[sources][steps];
    double[] loadings = target.loadings(draws, draw);
    for (int shock = 0; shock < responses.length; shock++) {
      addSquares(target.response(loadings, responses[shock]), shares[shocks.source(shock)]);
    }
    if (errors) {
      addSquares(target.errorResponse(draws, draw, steps - 1), shares[sources - 1]);
    }
    for (int h = 0; h < steps; h++) {
      double total = 0;
      for (double[] source : shares) {
        total += source[h];
      }
      for (double[] source : shares) {
        source[h] = total > 0 ? source[h] / total : 0;
      }
    }
    return shares;
  }

  private static void addSquares(double[] response, double[] variances) {
    double sum = 0;
    for (int h = 0; h < response.length; h++) {
      sum += response[h] * response[h];
      variances[h] += sum;
    }
  }
}
