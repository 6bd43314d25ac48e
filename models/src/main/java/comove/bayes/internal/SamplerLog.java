package comove.bayes.internal;

import comove.model.internal.Fit;
import comove.model.internal.json.JsonObject;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a fit found that its draws do not show: the key {@code sampler} of {@code model.json}.
 *
 * @param acceptance the rate of each Metropolis step, by name
 * @param firstStage the p-value of the instrument's F test; NaN without an instrument
 */
public record SamplerLog(Map<String, Double> acceptance, double firstStage) {
  private static final String KEY = "sampler";

  public static SamplerLog read(Fit fit) {
    JsonObject json = fit.extras().keys().object(KEY);
    JsonObject rates = json.object("acceptance");
    Map<String, Double> acceptance = new LinkedHashMap<>();
    rates.keys().forEach(step -> acceptance.put(step, rates.number(step)));
    return new SamplerLog(
        Collections.unmodifiableMap(acceptance), json.numberOrNaN("firstStagePValue"));
  }

  JsonObject write() {
    JsonObject rates = new JsonObject();
    acceptance.forEach(rates::put);
    return new JsonObject()
        .put(KEY, new JsonObject().put("acceptance", rates).put("firstStagePValue", firstStage));
  }
}
