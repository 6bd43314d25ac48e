package comove.structural.internal;

import comove.backend.Compute;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.backend.internal.Workers;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Shock;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.restriction.Restriction;
import comove.panel.Message;
import comove.panel.Setting;
import comove.statespace.internal.fits.Errors;
import comove.structural.Resampling;
import comove.structural.Resampling.Refit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The bootstrap that a {@link Resampling} asks for. By default the fit is corrected for the error
 * in its factors and then for its VAR's bias; the backend replicates the VAR of that centre, and
 * the loadings and the normalisation are drawn beside it.
 */
final class Replicas {
  /** A warning names so many series. */
  private static final int NAMED = 5;

  private final Shocks shocks;
  private final Fit fit;
  private final Resampling options;
  private final long seed;
  private final int count;
  private final Compute compute;
  private final Kernels kernels;
  private final Centre centre;
  private final VarBootstrap bootstrap;
  private final boolean corrects;

  /** The transition of the estimate that is reported. */
  private final double[] reported;

  private @Nullable PanelErrors errors;
  private @Nullable RedrawnLoadings redrawn;

  /** Makes the corrections for so many replications, which may be none. */
  Replicas(Shocks shocks, Resampling options, long seed, int count, Compute compute) {
    this.shocks = shocks;
    this.options = options;
    this.seed = seed;
    this.count = count;
    this.compute = compute;
    fit = shocks.fit();
    kernels = Kernels.of(Registry.installed().host(compute));
    // Least squares cannot replicate a VAR under other restrictions, so its bias is unknown.
    corrects = options.bandsCorrected() && fit.varRestrictions().onlyZeros();
    boolean noisy =
        corrects && options.refit() == Refit.LOADINGS && FactorNoise.applies(fit, errors());
    centre = noisy ? FactorNoise.correct(fit, errors(), kernels) : Centre.of(fit);
    bootstrap = new VarBootstrap(shocks, centre, options, seed, compute);
    bootstrap.check(shocks.remarks());
    if (noisy) {
      shocks
          .remarks()
          .note(
              "the bands take out %d%% of the bias that the factors' own error leaves%s"
                  .formatted(
                      Math.round(100 * centre.share()),
                      centre.share() < 1
                          ? ", since more would change their dynamics too much to be trusted"
                          : ""));
    }
    VarBootstrap own =
        centre.share() > 0 && options.biasCorrected()
            ? new VarBootstrap(shocks, Centre.of(fit), options, seed, compute)
            : bootstrap;
    if (options.biasCorrected()) {
      own.correctBias(shocks.remarks(), "the estimate");
    }
    if (corrects && (centre.share() > 0 || !options.biasCorrected())) {
      bootstrap.correctBias(shocks.remarks(), "the bands");
    }
    reported =
        options.biasCorrected() ? own.transition() : fit.parameters().dynamics().transition();
  }

  private PanelErrors errors() {
    if (errors == null) {
      Footprint.require(
          Footprint.arrays(fit.panel().size(), fit.panel().length()),
          "the bands' copy of the residuals",
          "fit fewer series");
      errors = new PanelErrors(fit, kernels, Workers.of(compute));
    }
    return errors;
  }

  /** Whether the centre of the bands is corrected for any bias. */
  boolean corrects() {
    return corrects;
  }

  /** The estimate that is reported, as draw 0. */
  Draws estimate() {
    Draws.Var var = shocks.fitted().var(0).orElseThrow();
    return VarDraws.of(fit, new Draws.Var(reported, var.covariance(), var.instrumented()));
  }

  /** The model that the replications come from, as draw 0. */
  Draws centre() {
    return VarDraws.of(
        centre.fit(),
        new Draws.Var(
            bootstrap.transition(),
            centre.fit().parameters().dynamics().innovation().covariance(),
            centre.turned(shocks.fitted().var(0).orElseThrow().instrumented())));
  }

  VarBootstrap bootstrap() {
    return bootstrap;
  }

  /** Whether the backend's replications of the VAR are all that it has to estimate. */
  boolean fused() {
    return options.refit() != Refit.FULL && bootstrap.oneBlock();
  }

  /** The draws of the loadings, if they are neither fixed nor fitted again. */
  Optional<RedrawnLoadings> redrawn() {
    if (redrawn == null && options.refit() == Refit.LOADINGS) {
      redrawn = new RedrawnLoadings(fit, centre.fit(), errors(), kernels, seed, count);
    }
    return Optional.ofNullable(redrawn);
  }

  /** Makes the draws, which may come with a shock {@linkplain Draws#traced traced} to a horizon. */
  Draws draws(@Nullable Shock shock, int horizon) {
    if (options.refit() != Refit.FULL) {
      return new VarDraws(centre.fit(), bootstrap.vars(count), redrawn().orElse(null));
    }
    Bootstrap factors = shock == null ? bootstrap.problem() : bootstrap.problem(shock, horizon);
    Errors drawn = actual() ? ActualErrors.of(fit, errors()) : Errors.GAUSSIAN;
    Refits refits = new Refits(fit, factors, drawn, count, compute);
    refits.describe(shocks.remarks());
    return refits;
  }

  private boolean actual() {
    return options.errors() == Resampling.Errors.ACTUAL;
  }

  /** Says where the draws come from and what they cover. */
  void describe() {
    String coverage =
        switch (options.refit()) {
          case VAR -> "of the factors' VAR, and hold the loadings fixed";
          case LOADINGS ->
              "of the factors' VAR, with redrawn loadings that allow for correlated and heteroskedastic errors";
          case FULL ->
              "of the whole panel, with %s, each fitted and identified again"
                  .formatted(actual() ? "its actual residuals" : "Gaussian errors");
        };
    shocks
        .remarks()
        .note("the bands come from " + count + " " + bootstrap.describe() + " " + coverage);
  }

  /** Says where the draws of the loadings fell short. */
  void conclude() {
    if (redrawn == null) {
      return;
    }
    List<String> unknown = redrawn.unknown();
    if (!unknown.isEmpty()) {
      shocks
          .remarks()
          .warn(
              "the bands of %s%s hold the loadings fixed and are too narrow, as there are too few distinct observations to measure their error"
                  .formatted(
                      String.join(", ", unknown.subList(0, Math.min(NAMED, unknown.size()))),
                      unknown.size() > NAMED ? " and " + (unknown.size() - NAMED) + " more" : ""));
    }
    if (fit.specification().restrictions().stream()
        .map(Restriction::parse)
        .anyMatch(one -> one.onLoadings() && one.terms().size() > 1)) {
      shocks
          .remarks()
          .note(
              Message.of(
                  "loadings that a restriction ties together are drawn apart, which widens their bands; %s keeps the ties",
                  Setting.REFIT.to(Refit.FULL)));
    }
  }
}
