package comove.alternating.internal;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Units;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.model.internal.Origin;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.Parcel;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The outer loops of Algorithm A2: every pair of orders is a unit of work, and the least AIC wins.
 *
 * <p>The penalty is that of equations 8 and 9. The likelihood is that of the observed data, not the
 * paper's expected complete-data one, which depends on the latent factors' arbitrary scale and on
 * each candidate's own completed panel.
 *
 * @param mostFactors the most latent factors to try, or 0 to keep the specification's
 * @param mostLags the most lags to try, or 0 to keep the specification's
 */
public record AicSearch(int mostFactors, int mostLags) implements Serializable {
  public static final int LARGEST_LIMIT = 100;

  private record Job(List<Specification> candidates, Options options, Parcel panel)
      implements Serializable {}

  /** A fit, or why there is none. */
  private record Outcome(@Nullable Parcel parcel, Message failure) implements Serializable {}

  public boolean wanted() {
    return mostFactors > 0 || mostLags > 0;
  }

  public Fit run(Specification specification, Options options, Panel panel, Compute compute) {
    List<Specification> candidates = candidates(specification, panel);
    Job job = new Job(candidates, options, new Parcel(panel));
    List<Outcome> outcomes =
        Units.map(compute, "AIC search", job, candidates.size(), AicSearch::attempt);
    List<Fit> fits =
        outcomes.stream().map(Outcome::parcel).filter(Objects::nonNull).map(Parcel::fit).toList();
    Fit best =
        fits.stream()
            .min(Comparator.comparingDouble(AicSearch::aic))
            .orElseThrow(() -> InputException.of("%s", outcomes.get(0).failure()));

    List<JsonObject> table = new ArrayList<>();
    for (int i = 0; i < outcomes.size(); i++) {
      table.add(row(candidates.get(i), outcomes.get(i)));
    }
    Origin origin = best.origin();
    Messages warnings = new Messages();
    warnings.addAll(origin.warnings());
    outcomes.stream()
        .filter(one -> one.parcel() == null)
        .findFirst()
        .ifPresent(
            first ->
                warnings.say(
                    "%d of %d candidates could not be fitted, the first because %s",
                    outcomes.size() - fits.size(), outcomes.size(), first.failure()));
    long unfinished = fits.stream().filter(fit -> !fit.converged()).count();
    if (unfinished > 0) {
      warnings.add(unfinished + " candidates did not converge, so their AIC may be too high");
    }
    if (best.specification().factors() == mostFactors) {
      warnings.say(
          "AIC chose the most factors that it tried; raise %s to try more", Setting.AIC_FACTORS);
    }
    if (best.specification().lags() == mostLags) {
      warnings.say("AIC chose the most lags that it tried; raise %s to try more", Setting.AIC_LAGS);
    }
    return best.with(origin.withWarnings(warnings))
        .with(
            new Extras(
                new JsonObject().putAll(best.extras().keys()).put("aicSearch", table),
                best.extras().files()));
  }

  private List<Specification> candidates(Specification given, Panel panel) {
    int room = Math.max(1, panel.size() - given.observed().size());
    List<Specification> candidates = new ArrayList<>();
    for (int factors = 1; factors <= Math.max(1, Math.min(mostFactors, room)); factors++) {
      for (int lags = 1; lags <= Math.max(1, mostLags); lags++) {
        candidates.add(
            given.toBuilder()
                .factors(mostFactors > 0 ? factors : given.factors())
                .lags(mostLags > 0 ? lags : given.lags())
                .build());
      }
    }
    return List.copyOf(candidates);
  }

  private static Outcome attempt(Job job, int index, Compute compute) {
    try {
      Fit fit =
          AlternatingFit.run(
              job.candidates().get(index), job.options(), job.panel().panel(), compute);
      return new Outcome(new Parcel(fit), Message.of(""));
    } catch (InputException | NumericalException e) {
      return new Outcome(null, Message.of(e));
    }
  }

  private static JsonObject row(Specification candidate, Outcome outcome) {
    JsonObject row =
        new JsonObject().put("factors", candidate.factors()).put("lags", candidate.lags());
    Parcel parcel = outcome.parcel();
    if (parcel == null) {
      return row.put("failure", outcome.failure().toString());
    }
    return row.put("logLikelihood", parcel.fit().logLikelihood())
        .put("parameters", parameters(parcel.fit()))
        .put("aic", aic(parcel.fit()))
        .put("converged", parcel.fit().converged());
  }

  private static double aic(Fit fit) {
    return 2 * (parameters(fit) - fit.logLikelihood());
  }

  /** The free parameters: all of them, less what the normalisation fixes. */
  private static long parameters(Fit fit) {
    Specification form = fit.specification();
    int[] series = AlternatingFit.fitted(fit.data());
    long n = series.length;
    long latent = form.factors();
    long k = fit.shape().factors();
    long slow =
        form.anchors().isEmpty()
            ? Arrays.stream(series).filter(i -> fit.panel().series(i).slow()).count()
            : 0;
    long errors = form.idiosyncratic() == Idiosyncratic.FULL ? n * (n + 1) / 2 : n;
    long fixed = latent * latent + Math.max(latent, slow) * (k - latent);
    return n * k + errors + form.lags() * k * k + k * (k + 1) / 2 - fixed;
  }
}
