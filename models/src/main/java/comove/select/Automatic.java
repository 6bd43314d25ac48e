package comove.select;

import comove.backend.Compute;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.model.internal.json.JsonObject;
import comove.panel.Panel;
import java.util.ArrayList;
import java.util.List;

/** Chooses the order of a model on the panel that it is given, and then fits it. */
record Automatic(OrderSearch search, OrderSearch.Estimators estimators) implements Estimator {
  @Override
  public FactorModel fit(Panel panel, Compute compute) {
    Verdicts verdicts = new Verdicts(search, panel, compute);
    JsonObject criteria = new JsonObject();
    List<String> choices = new ArrayList<>();
    if (search.searchFactors) {
      criteria.put("factors", search.factorCriterion.name());
      choices.add(choice(verdicts.chosen.factors(), "latent factor", search.factorCriterion));
    }
    if (search.searchLags) {
      criteria.put("lags", search.lagCriterion.name());
      choices.add(choice(verdicts.chosen.lags(), "lag", search.lagCriterion));
    }
    List<String> notes =
        choices.isEmpty() ? List.of() : List.of("chose " + String.join(" and ", choices));
    Fit fit = Fit.of(estimators.of(verdicts.chosen).fit(panel, compute));
    JsonObject keys = new JsonObject().putAll(fit.extras().keys()).put("chosenBy", criteria);
    return fit.with(fit.origin().after(notes, verdicts.warnings))
        .with(new Extras(keys, fit.extras().files()));
  }

  private static String choice(int count, String noun, Enum<?> criterion) {
    return count + " " + noun + (count == 1 ? "" : "s") + " by " + criterion.name();
  }
}
