package comove.report.internal;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import comove.backtest.Backtest;
import comove.backtest.Prediction;
import comove.backtest.Score;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.RemarksJson;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A backtest as a run keeps it: every score, and the leading model's forecasts at one horizon. */
final class BacktestData {
  private BacktestData() {}

  static JsonObject of(Backtest test) {
    List<String> models = test.models();
    String leading = models.contains(Backtest.COMBINATION) ? Backtest.COMBINATION : models.get(0);
    Map<String, List<Prediction>> predictions =
        test.predictions().stream()
            .filter(one -> one.model().equals(leading))
            .collect(groupingBy(Prediction::series));
    List<JsonObject> series = new ArrayList<>();
    test.scores().stream()
        .filter(one -> one.model().equals(leading))
        .collect(groupingBy(Score::series, LinkedHashMap::new, toList()))
        .forEach(
            (name, scores) ->
                series.add(target(test, name, scores, predictions.getOrDefault(name, List.of()))));
    return new JsonObject()
        .put("models", models)
        .put("leading", leading)
        .putAll(RemarksJson.write(test.notes(), test.warnings()))
        .put("series", series);
  }

  private static JsonObject target(
      Backtest test, String name, List<Score> scores, List<Prediction> predictions) {
    List<Integer> horizons = scores.stream().map(Score::horizon).toList();
    int nearest =
        horizons.stream().filter(h -> h >= 0).findFirst().orElse(horizons.get(horizons.size() - 1));
    List<Prediction> path =
        predictions.stream()
            .filter(one -> one.horizon() == nearest)
            .sorted(Comparator.comparing(Prediction::period))
            .toList();
    List<List<Double>> errors =
        test.models().stream()
            .map(model -> horizons.stream().map(h -> test.score(model, name, h).rmsfe()).toList())
            .toList();
    return new JsonObject()
        .put("name", name)
        .put("units", scores.get(0).units().label())
        .put("horizons", horizons)
        .put("counts", scores.stream().map(Score::count).toList())
        .put("rmsfe", errors)
        .put("horizon", nearest)
        .put("step", Encoding.step(path.get(0).period()))
        .put("months", path.stream().map(one -> Encoding.month(one.period())).toList())
        .put("values", Encoding.floats(path.stream().mapToDouble(Prediction::value).toArray()))
        .put("actual", Encoding.floats(path.stream().mapToDouble(Prediction::actual).toArray()));
  }
}
