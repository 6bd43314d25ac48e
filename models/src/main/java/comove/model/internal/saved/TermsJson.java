package comove.model.internal.saved;

import comove.model.internal.Scaling;
import comove.model.internal.Terms;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Regressor;
import comove.panel.Series;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The keys of a series that say how its mean was made. Each is absent if it has nothing to say. */
public final class TermsJson {
  private TermsJson() {}

  public static JsonObject write(Scaling scaling, int i) {
    JsonObject json = new JsonObject();
    if (scaling.estimated().get(i)) {
      json.put("meanEstimated", true);
    }
    Terms terms = scaling.terms()[i];
    if (terms.seasonal().length > 0) {
      json.put("seasonal", terms.seasonal());
    }
    List<JsonObject> effects = new ArrayList<>();
    terms
        .effects()
        .forEach(
            (name, effect) ->
                effects.add(new JsonObject().put("name", name).put("effect", effect)));
    return effects.isEmpty() ? json : json.put("regressors", effects);
  }

  /** Completes a scaling that has its means and scales, and returns it. */
  static Scaling read(List<JsonObject> series, Panel panel, Scaling scaling) {
    for (int i = 0; i < series.size(); i++) {
      JsonObject json = series.get(i);
      scaling.estimated().set(i, json.has("meanEstimated") && json.flag("meanEstimated"));
      if (Terms.wanted(panel.series(i))) {
        scaling.terms()[i] = read(json, panel.series(i));
      }
    }
    return scaling;
  }

  private static Terms read(JsonObject json, Series series) {
    Map<String, Double> effects = new LinkedHashMap<>();
    if (!series.regressors().isEmpty()) {
      json.objects("regressors")
          .forEach(one -> effects.put(one.text("name"), one.number("effect")));
    }
    if (!List.copyOf(effects.keySet())
        .equals(series.regressors().stream().map(Regressor::name).toList())) {
      throw new InputException(
          "the regressors of " + series.name() + " are not those of the saved data");
    }
    return new Terms(
        series.seasonal() ? json.array("seasonal", Terms.seasons(series)) : new double[0], effects);
  }
}
