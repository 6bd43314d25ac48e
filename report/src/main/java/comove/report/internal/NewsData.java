package comove.report.internal;

import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.RemarksJson;
import comove.nowcast.Impact;
import comove.nowcast.News;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** News as a run keeps it. */
final class NewsData {
  /** Two vintages of a large panel can differ in every cell; the totals cover them all. */
  private static final int MOST_IMPACTS = 2000;

  private NewsData() {}

  static JsonObject of(News news) {
    JsonObject json =
        new JsonObject()
            .put("target", news.after().series())
            .put("period", news.after().period().toString())
            .put("units", news.after().units().label())
            .put("before", news.before().value())
            .put("after", news.after().value())
            .put("revisions", news.total(Impact.Kind.REVISION))
            .put("bySeries", totals(news.bySeries(Impact.Kind.RELEASE)))
            .put("byGroup", totals(news.byGroup(Impact.Kind.RELEASE)))
            .put("count", news.impacts().size())
            .put(
                "impacts",
                news.impacts().stream()
                    .sorted(Comparator.comparingDouble(one -> -Math.abs(one.impact())))
                    .limit(MOST_IMPACTS)
                    .map(NewsData::impact)
                    .toList())
            .putAll(RemarksJson.write(news.notes(), news.warnings()));
    news.reestimated().ifPresent(estimate -> json.put("reestimated", estimate.value()));
    return json;
  }

  private static List<JsonObject> totals(Map<String, Double> sums) {
    return sums.entrySet().stream()
        .filter(sum -> sum.getValue() != 0)
        .map(sum -> new JsonObject().put("name", sum.getKey()).put("impact", sum.getValue()))
        .toList();
  }

  private static JsonObject impact(Impact one) {
    return new JsonObject()
        .put("kind", one.kind().name().toLowerCase(Locale.ROOT))
        .put("name", one.series())
        .put("period", one.period().toString())
        .put("actual", one.actual())
        .put("expected", one.expected())
        .put("weight", one.weight())
        .put("impact", one.impact());
  }
}
