package comove.report.internal;

import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.RemarksJson;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.structural.ImpulseResponses;
import comove.structural.Response;
import comove.structural.StructuralResult;
import comove.structural.VarianceDecomposition;
import comove.structural.VarianceShare;
import java.util.ArrayList;
import java.util.List;

/** Responses and variance shares as a run keeps them. */
final class StructuralData {
  /** About 10 MB of text. */
  private static final int MOST_NUMBERS = 2_000_000;

  private StructuralData() {}

  static JsonObject of(ImpulseResponses responses) {
    List<Double> levels = levels(responses, responses.bandLevels());
    List<Response> all = responses.responses();
    int kept = fitting(all.size(), (1 + 2L * levels.size()) * all.get(0).values().length);
    List<JsonObject> series = new ArrayList<>();
    for (Response one : all.subList(0, kept)) {
      series.add(
          new JsonObject()
              .put("name", one.series())
              .putAll(Encoding.curve(one.values(), levels, one::lower, one::upper)));
    }
    return shared(responses, levels, series, all.size())
        .put("shock", responses.shock())
        .put("percent", responses.inPercent())
        .put("cumulated", responses.cumulated())
        .put("aggregated", responses.aggregated());
  }

  static JsonObject of(VarianceDecomposition decomposition) {
    List<Double> levels = levels(decomposition, decomposition.bandLevels());
    List<String> sources = decomposition.sources();
    List<String> names =
        decomposition.shares().stream().map(VarianceShare::series).distinct().toList();
    int horizons = decomposition.shares().get(0).values().length;
    int kept = fitting(names.size(), (1 + 2L * levels.size()) * horizons * sources.size());
    List<JsonObject> series = new ArrayList<>();
    for (String name : names.subList(0, kept)) {
      List<JsonObject> shares =
          sources.stream()
              .map(source -> decomposition.get(name, source))
              .map(one -> Encoding.curve(one.values(), levels, one::lower, one::upper))
              .toList();
      series.add(new JsonObject().put("name", name).put("shares", shares));
    }
    return shared(decomposition, levels, series, names.size())
        .put("sources", sources)
        .put("cumulated", decomposition.cumulated())
        .put("aggregated", decomposition.aggregated());
  }

  /** The levels of the bands that exist. */
  private static List<Double> levels(StructuralResult result, List<Double> asked) {
    return result.drawCounts().total() > 0 ? asked : List.of();
  }

  private static int fitting(int count, long numbersEach) {
    return (int) Math.min(count, Math.max(1, MOST_NUMBERS / numbersEach));
  }

  private static JsonObject shared(
      StructuralResult result, List<Double> levels, List<JsonObject> series, int count) {
    Messages notes = new Messages();
    notes.addAll(result.notes());
    if (series.size() < count) {
      notes.say(
          "only the first %d of %d series are kept; choose others with %s",
          series.size(), count, Setting.SERIES);
    }
    return new JsonObject()
        .put("levels", levels)
        .putAll(RemarksJson.write(notes, result.warnings()))
        .put("series", series);
  }
}
