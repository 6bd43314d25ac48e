package comove.report.internal;

import static java.util.stream.Collectors.groupingBy;

import comove.backend.Compute;
import comove.backend.internal.Workers;
import comove.model.internal.Calendars;
import comove.model.internal.CommonComponent;
import comove.model.internal.Fit;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.TermsJson;
import comove.nowcast.Estimate;
import comove.nowcast.Forecast;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What the page knows of each series, at the series' own frequency. */
final class SeriesData {
  /** With their common components, about 20 MB of text. */
  private static final int MOST_CELLS = 2_000_000;

  private static final int FEWEST_PERIODS = 24;

  private final Fit fit;
  private final Panel panel;
  private final Forecast forecast;
  private final Map<String, List<Estimate>> estimates;

  /** The first base period whose values are drawn. */
  private final int firstDrawn;

  private SeriesData(Fit fit, Forecast forecast) {
    this.fit = fit;
    this.forecast = forecast;
    panel = fit.panel();
    estimates = forecast.estimates().stream().collect(groupingBy(Estimate::series));
    firstDrawn = Math.max(0, panel.length() - Math.max(FEWEST_PERIODS, MOST_CELLS / panel.size()));
  }

  static List<JsonObject> of(Fit fit, int horizon, Compute compute, Consumer<String> omissions) {
    SeriesData data = new SeriesData(fit, Forecast.builder(fit).horizon(horizon).compute(compute));
    if (data.firstDrawn > 0) {
      omissions.accept(
          "the panel is large, so its values are drawn from %s; availability and R² cover all of it"
              .formatted(data.panel.start().plus(data.firstDrawn)));
    }
    return IntStream.range(0, data.panel.size()).mapToObj(data::series).toList();
  }

  private JsonObject series(int i) {
    Workers.checkInterrupt();
    Series series = panel.series(i);
    double[] values = panel.values(i);
    CommonComponent common = new CommonComponent(fit, i);
    Period first = panel.period(i, firstDrawn);
    return new JsonObject()
        .put("name", series.name())
        .put("group", series.group().orElse(""))
        .put("transform", series.transformation().label())
        .put("step", Encoding.step(first))
        .put("isFactor", fit.data().measurement(i).factor() >= 0)
        .put("rSquared", common.rSquared())
        .putAll(TermsJson.write(fit.data().scaling(), i))
        .put("loadings", Encoding.floats(fit.loadings(i)))
        .put("spells", Encoding.floats(spells(series, values)))
        .put("from", Encoding.month(first))
        .put("values", Encoding.floats(Calendars.atEnds(panel, first, values)))
        .put("common", Encoding.floats(Calendars.atEnds(panel, first, common.values())))
        .put("forecast", fan(estimates.getOrDefault(series.name(), List.of())));
  }

  /** For each unbroken stretch of data, its first month and the month after its last. */
  private double[] spells(Series series, double[] grid) {
    Period first = panel.start().last(series.start());
    double[] values = Calendars.atEnds(panel, first, grid);
    List<Double> edges = new ArrayList<>();
    for (int t = 0; t <= values.length; t++) {
      boolean observed = t < values.length && !Double.isNaN(values[t]);
      if (observed == (edges.size() % 2 == 0)) {
        edges.add(Encoding.month(first.plus(t)));
      }
    }
    return edges.stream().mapToDouble(month -> month).toArray();
  }

  private JsonObject fan(List<Estimate> path) {
    return Encoding.curve(
            path.stream().mapToDouble(Estimate::median).toArray(),
            forecast.bandLevels(),
            level -> path.stream().mapToDouble(one -> one.lower(level)).toArray(),
            level -> path.stream().mapToDouble(one -> one.upper(level)).toArray())
        .put("from", Encoding.month(path.get(0).period()));
  }
}
