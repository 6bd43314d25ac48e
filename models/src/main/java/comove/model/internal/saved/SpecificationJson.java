package comove.model.internal.saved;

import comove.model.Block;
import comove.model.Idiosyncratic;
import comove.model.LowFrequencyErrors;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.json.JsonObject;
import java.util.List;

/**
 * A {@link Specification} as it is saved. A reader gives an absent key the meaning that it had in
 * release 1.
 */
public final class SpecificationJson {
  private SpecificationJson() {}

  public static JsonObject write(Specification specification) {
    JsonObject equationLags = new JsonObject();
    specification.equationLags().forEach(equationLags::put);
    return new JsonObject()
        .put("factors", specification.factors())
        .put("lags", specification.lags())
        .put("idiosyncratic", specification.idiosyncratic().label())
        .put("observed", specification.observed())
        .put("anchors", specification.anchors())
        .put("blocks", specification.blocks().stream().map(SpecificationJson::writeBlock).toList())
        .put("restrictions", specification.restrictions())
        .put("loadingLags", specification.loadingLags())
        .put("equationLags", equationLags)
        .put("ordering", specification.ordering())
        .put("lowFrequencyErrors", specification.lowFrequencyErrors().label())
        .put("means", specification.means().label());
  }

  private static JsonObject writeBlock(Block block) {
    JsonObject json = new JsonObject().put("name", block.name()).put("factors", block.factors());
    block.lags().ifPresent(lags -> json.put("lags", lags));
    return json;
  }

  public static Specification read(JsonObject saved) {
    JsonObject json =
        new JsonObject()
            .put("blocks", List.of())
            .put("restrictions", List.of())
            .put("loadingLags", 0)
            .put("equationLags", new JsonObject())
            .put("ordering", List.of())
            .put("lowFrequencyErrors", LowFrequencyErrors.AUTO.label())
            .put("means", MeanRule.SAMPLE.label())
            .putAll(saved);
    Specification.Builder builder =
        Specification.builder()
            .factors(json.integer("factors"))
            .lags(json.integer("lags"))
            .idiosyncratic(Idiosyncratic.parse(json.text("idiosyncratic")))
            .observed(json.texts("observed").toArray(String[]::new))
            .anchors(json.texts("anchors").toArray(String[]::new))
            .blocks(
                json.objects("blocks").stream()
                    .map(SpecificationJson::readBlock)
                    .toArray(Block[]::new))
            .restrictions(json.texts("restrictions").toArray(String[]::new))
            .loadingLags(json.integer("loadingLags"))
            .ordering(json.texts("ordering").toArray(String[]::new))
            .lowFrequencyErrors(LowFrequencyErrors.parse(json.text("lowFrequencyErrors")))
            .means(MeanRule.parse(json.text("means")));
    JsonObject equationLags = json.object("equationLags");
    equationLags.keys().forEach(name -> builder.equationLags(name, equationLags.integer(name)));
    return builder.build();
  }

  private static Block readBlock(JsonObject json) {
    Block block = Block.of(json.text("name"), json.integer("factors"));
    return json.has("lags") ? block.withLags(json.integer("lags")) : block;
  }
}
