package comove.cli.internal.backtest;

import comove.backtest.Backtest;
import comove.backtest.Prediction;
import comove.backtest.Score;
import comove.cli.internal.console.Column;
import comove.cli.internal.console.Table;
import comove.cli.internal.options.UnitsOption;
import comove.model.internal.quote.Quoted;
import comove.panel.Panel;
import comove.panel.Units;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** A backtest's scores and forecasts as tables, and its summary for the terminal. */
final class BacktestTables {
  private static final int MOST_TARGETS_SHOWN = 5;

  private BacktestTables() {}

  static Table table(Backtest test, Units units) {
    List<Column<Score>> columns =
        new ArrayList<>(
            List.of(
                new Column<>("series", Score::series),
                new Column<>("model", Score::model),
                new Column<>("horizon", Score::horizon),
                new Column<>("count", Score::count),
                new Column<>("rmsfe", Score::rmsfe),
                new Column<>("bias", Score::bias),
                new Column<>("ratio_to_ar", one -> ratio(test, one, Backtest.AR)),
                new Column<>("ratio_to_mean", one -> ratio(test, one, Backtest.MEAN))));
    if (units == Units.QUOTED) {
      columns.add(new Column<>("units", one -> one.units().label()));
    }
    return Column.table(columns, test.scores()::stream);
  }

  private static double ratio(Backtest test, Score score, String benchmark) {
    double theirs = test.score(benchmark, score.series(), score.horizon()).rmsfe();
    return theirs > 0 ? score.rmsfe() / theirs : Double.NaN;
  }

  static Table forecastTable(Backtest test, Units units) {
    List<Column<Prediction>> columns =
        new ArrayList<>(
            List.of(
                new Column<>("origin", Prediction::origin),
                new Column<>("series", Prediction::series),
                new Column<>("date", Prediction::period),
                new Column<>("horizon", Prediction::horizon),
                new Column<>("model", Prediction::model),
                new Column<>("value", Prediction::value),
                new Column<>("std_error", Prediction::standardError),
                new Column<>("actual", Prediction::actual)));
    if (units != Units.TRANSFORMED) {
      columns.addAll(Column.bands(Quoted.LEVELS, Prediction::lower, Prediction::upper));
    }
    if (units == Units.QUOTED) {
      columns.add(new Column<>("units", one -> one.units().label()));
    }
    return Column.table(columns, test.predictions()::stream);
  }

  /** The RMSFEs of one series: a row for each model, and the horizons from the longest. */
  private static Table summary(Backtest test, String series) {
    List<Integer> shown =
        test.scores().stream()
            .filter(one -> one.series().equals(series))
            .map(Score::horizon)
            .distinct()
            .sorted((a, b) -> Integer.compare(b, a))
            .toList();
    List<String> header = new ArrayList<>(List.of("model"));
    shown.forEach(horizon -> header.add("h=" + horizon));
    header.add("average");
    List<List<?>> rows = new ArrayList<>();
    for (String name : test.models()) {
      List<Object> row = new ArrayList<>(List.of(name));
      shown.forEach(horizon -> row.add(test.score(name, series, horizon).rmsfe()));
      row.add(test.averageRmsfe(name, series));
      rows.add(row);
    }
    return new Table(header, rows::stream);
  }

  static void summarise(PrintWriter text, Backtest test, Panel data) {
    List<String> series = test.scores().stream().map(Score::series).distinct().toList();
    for (String name : series.subList(0, Math.min(series.size(), MOST_TARGETS_SHOWN))) {
      Units own =
          test.scores().stream()
              .filter(one -> one.series().equals(name))
              .findFirst()
              .orElseThrow()
              .units();
      text.println(
          "%sRMSFE of %s by horizon (%s)"
              .formatted(
                  name.equals(series.get(0)) ? "" : "\n",
                  name,
                  UnitsOption.describe(data, name, own)));
      summary(test, name).print(text, Integer.MAX_VALUE);
    }
    if (series.size() > MOST_TARGETS_SHOWN) {
      text.println(
          "... and "
              + (series.size() - MOST_TARGETS_SHOWN)
              + " more series; --out FILE or a pipe gives them all");
    }
  }
}
