package comove.bayes.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Selection;
import comove.backend.internal.Workers;
import comove.estimate.internal.EmFit;
import comove.estimate.internal.Problem;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Calendars;
import comove.model.internal.Convergence;
import comove.model.internal.Extras;
import comove.model.internal.Factors;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.Instrument;
import comove.model.internal.Origin;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.statespace.internal.FactorParameters;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One Bayesian fit from start to finish. */
public final class GibbsFit {
  private GibbsFit() {}

  public static Fit run(
      Specification specification,
      Settings settings,
      Checkpoint.@Nullable Folder checkpoints,
      Panel panel,
      Compute compute) {
    check(specification, settings);
    for (int i = 0; i < panel.size(); i++) {
      Calendars.requireFixedWeights(panel, i, Setting.method(GibbsMethod.NAME));
    }
    Problem given = Problem.of(specification, panel);
    requireRoom(given, settings.schedule());
    Messages notes = new Messages();
    Problem problem = EmFit.withFittedMeans(given, compute, notes);
    int atOnce = Math.min(compute.threads(), settings.schedule().chains());
    Backend backend =
        Selection.select(compute, SampledModel.workload(problem.shape(), problem.data(), atOnce))
            .backend();
    Messages warnings = new Messages();
    warnings.addAll(problem.warnings());
    if (problem.rule() == Problem.Rule.ANCHORS
        && !problem.observed().isEmpty()
        && problem.slow().length > 0) {
      warnings.add("the anchors pin down the factors, so the slow series are not restricted");
    }

    Start start = Start.of(problem, settings, backend, warnings::add);
    Chains chains = new Chains(start, settings.schedule(), panel.size());
    if (checkpoints == null) {
      chains.finish(compute, (to, segments) -> {});
    } else {
      try (Checkpoint checkpoint =
          new Checkpoint(checkpoints, start.target(), settings, backend.name())) {
        checkpoint.resume(chains);
        chains.finish(compute, checkpoint::append);
      } catch (IOException e) {
        Workers.checkInterrupt();
        throw new UncheckedIOException(e);
      }
    }
    Fit fit = result(problem, settings, start, chains, backend, warnings);
    return fit.with(fit.origin().after(notes, List.of()));
  }

  /** A draw holds the VAR, and the loadings and variance of each series, in single precision. */
  private static void requireRoom(Problem problem, Schedule schedule) {
    Footprint.requireFit(problem.shape(), problem.data());
    double k = problem.shape().factors();
    double series = problem.data().size() - k;
    double width = k * k * problem.shape().lags() + series * (problem.latent() + 1);
    Footprint.require(
        width * Float.BYTES * schedule.chains() * schedule.draws(),
        "a sample of %d chains of %d draws".formatted(schedule.chains(), schedule.draws()),
        "keep fewer draws, and thin them");
  }

  private static void check(Specification specification, Settings settings) {
    Feature.allowOnly(specification, GibbsMethod.NAME, Feature.LOW_FREQUENCY_ERRORS);
    if (specification.idiosyncratic() != Idiosyncratic.IID) {
      throw InputException.of(
          "%s takes iid errors, not %s",
          Setting.method(GibbsMethod.NAME), specification.idiosyncratic().label());
    }
    if (settings.fixedFactors() && specification.factors() == 0) {
      throw new InputException("there are no latent factors to fix at principal components");
    }
    if (settings.fixedFactors() && !specification.anchors().isEmpty()) {
      throw new InputException("factors that are fixed at principal components take no anchors");
    }
  }

  private static Fit result(
      Problem problem,
      Settings settings,
      Start start,
      Chains chains,
      Backend backend,
      Messages warnings) {
    int k = problem.shape().factors();
    double[] path = new double[problem.data().periods() * k];
    Arrays.setAll(path, at -> chains.mean(Segment.PATH + at));
    Map<String, Double> acceptance = new LinkedHashMap<>();
    if (start.target().instrumented()) {
      acceptance.put("covariance", chains.mean(Segment.COVARIANCE));
      acceptance.put("impact", chains.mean(Segment.IMPACT));
    }
    DrawFile file = chains.file();
    FactorParameters means = file.mean().parameters(settings.prior(), new double[0]);
    Function<Boolean, Fit> fit =
        mixed ->
            new Fit(
                new Origin(
                    GibbsMethod.NAME,
                    backend.name(),
                    problem.specification(),
                    settings.write(),
                    Messages.copyOf(warnings)),
                problem.data(),
                problem.shape(),
                means,
                new Factors(
                    problem.factorNames(),
                    Matrices.rows(path, problem.data().periods()),
                    problem.restrictions().ordering(),
                    start.basis().sentence()),
                new Convergence(Double.NaN, chains.sweeps(), mixed, List.of()),
                new Extras(
                    new SamplerLog(acceptance, start.firstStage()).write(),
                    Map.of(DrawFile.NAME, file.bytes())));

    Columns columns = new Columns(fit.apply(false), file);
    Optional<Message> unmixed = Verdict.mixing(columns, file, Workers.of(backend));
    unmixed.ifPresent(warnings::add);
    Instrument instrument = settings.instrument();
    if (instrument != null) {
      Verdict.relevance(instrument, start, columns).ifPresent(warnings::add);
    }
    return fit.apply(unmixed.isEmpty());
  }
}
