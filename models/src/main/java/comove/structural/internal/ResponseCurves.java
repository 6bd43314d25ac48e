package comove.structural.internal;

import comove.backend.Compute;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bands;
import comove.backend.internal.bootstrap.BootstrapSize;
import comove.backend.internal.bootstrap.Replications;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.bootstrap.Status;
import comove.model.internal.Footprint;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The responses of targets to one shock, with their bands. */
public final class ResponseCurves {
  private final Shocks shocks;
  private final List<Responder> targets;
  private final @Nullable Double size;
  private final int horizon;
  private final int k;

  /**
   * Sets up the responses from impact to a horizon.
   *
   * @param size the shocked series' move on impact; null for one standard deviation of the shock
   */
  public ResponseCurves(
      Shocks shocks, List<Responder> targets, @Nullable Double size, int horizon) {
    this.shocks = shocks;
    this.targets = targets;
    this.size = size;
    this.horizon = horizon;
    k = shocks.fit().shape().factors();
    if (size != null
        && Arrays.stream(shocks.scaledBy().loadings(shocks.fitted(), 0), 0, k)
            .allMatch(loading -> loading == 0)) {
      throw new InputException(
          "no shock moves " + shocks.scaledBy().name() + " on impact, so it cannot set the size");
    }
  }

  /** A curve for each target. */
  public List<Curve> compute(DrawOptions options, Compute compute) {
    DrawSource sampler = new DrawSource(shocks, options, /* lightly= */ false, compute);
    // The quantiles are held twice, by the backend's result and by the curves.
    int columns = 1 + (sampler.bands() ? 4 * options.levels().size() : 0);
    sampler.requireRoom(
        (horizon + 1.0) * k * Double.BYTES,
        Footprint.arrays(targets.size(), (horizon + 1.0) * columns),
        /* kept= */ sampler.plain().isEmpty() || shocks.rule().isEmpty());
    Draws estimate = sampler.estimate();
    BandRequest request =
        BandRequest.of(
            targets.stream().map(one -> one.projection(one.loadings(estimate, 0))).toList(),
            options.probabilities(sampler.bayesian()));
    List<Curve> curves = new ArrayList<>();
    if (sampler.bayesian()) {
      Bands bands = bands(sampler, request, compute);
      for (int s = 0; s < targets.size(); s++) {
        curves.add(Curve.ofMedians(horizon + 1, options.levels(), of(bands, s), sampler.bands()));
      }
      return curves;
    }
    double[][] factors =
        responses(estimate, 0, estimate.var(0).orElseThrow(), shocks.estimate(estimate).get(0));
    Bands bands = sampler.bands() ? bands(sampler, request, compute) : null;
    for (int s = 0; s < targets.size(); s++) {
      double[] values = targets.get(s).response(targets.get(s).loadings(estimate, 0), factors);
      curves.add(
          bands == null
              ? new Curve(values, options.levels())
              : new Curve(values, options.levels(), of(bands, s)));
    }
    return curves;
  }

  private static Curve.Quantile of(Bands bands, int target) {
    return (h, probability) -> bands.quantile(target, h, probability);
  }

  private double[][] responses(Draws draws, int draw, Draws.Var var, double[] impact) {
    double scale =
        size == null ? 1 : size / Vectors.dot(shocks.scaledBy().loadings(draws, draw), impact);
    double[] traced = draws.traced(draw);
    if (traced.length == 0 || shocks.rule().isEmpty()) {
      return var.responses(Vectors.times(scale, impact), horizon);
    }
    // The impact is the traced one, or its negative.
    double sign = Math.signum(Vectors.dot(Arrays.copyOf(traced, k), impact));
    return Matrices.rows(Vectors.times(sign * scale, traced), horizon + 1);
  }

  private Bands bands(DrawSource sampler, BandRequest request, Compute compute) {
    Optional<VarBootstrap> plain = sampler.plain();
    Optional<Shock> rule = shocks.rule();
    if (plain.isEmpty() || rule.isEmpty()) {
      return drawByDraw(sampler, request, compute);
    }
    Shock shock = rule.get();
    if (size != null) {
      shock = shock.moving(Arrays.copyOf(shocks.scaledBy().loadings(shocks.fitted(), 0), k), size);
    }
    sampler.describe();
    Bands bands = plain.get().bands(shock, horizon, sampler.count(), request);
    sampler.report(bands.tally());
    return bands;
  }

  /** Identifies and traces the shock on the host, and leaves the series to the backend. */
  private Bands drawByDraw(DrawSource sampler, BandRequest request, Compute compute) {
    int count = sampler.count();
    double[] flat = new double[Replications.length(horizon, k, count)];
    Draws draws = sampler.draws(shocks.rule().orElse(null), horizon);
    Status[] status =
        sampler.identify(
            draws,
            (draw, var, impacts) -> {
              double[][] responses = responses(draws, draw, var, impacts.get(0));
              for (int row = 0; row < (horizon + 1) * k; row++) {
                flat[row * count + draw] = responses[row / k][row % k];
              }
              return DrawSource.bounded(responses);
            });
    BandRequest drawn =
        draws.fixedLoadings()
            ? request
            : request.withLoadingDraws(s -> loadings(request, s, draws, status));
    return VarBootstrap.replicator(compute, BootstrapSize.bands(k, horizon, count, drawn))
        .bands(Replications.of(horizon, k, flat, status), drawn, compute.progress());
  }

  /** By loading and draw. */
  private double[] loadings(BandRequest request, int target, Draws draws, Status[] status) {
    int count = status.length;
    double[] flat = new double[request.series().get(target).loadings().length * count];
    for (int draw = 0; draw < count; draw++) {
      if (status[draw] != Status.FAILED) {
        double[] loadings = targets.get(target).loadings(draws, draw);
        for (int a = 0; a < loadings.length; a++) {
          flat[a * count + draw] = loadings[a];
        }
      }
    }
    return flat;
  }
}
