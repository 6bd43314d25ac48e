// Fan charts.
import { floats, labelled, midpoints, prominentFirst, report } from "./data.js";
import { COLOUR } from "./drawing.js";
import { periodName, quoted, significant } from "./format.js";
import { grid, paragraph } from "./layout.js";
import { listing } from "./listing.js";
import { curveLayers, plot } from "./plot.js";

function fanChart(series) {
  const { forecast } = series;
  const { step } = forecast;
  const history = floats(forecast.history);
  const past = midpoints(forecast.from - history.length * step, step, history.length);
  const values = floats(forecast.values);
  // The fan opens from the last value.
  const future = [...past.slice(-1), ...midpoints(forecast.from, step, values.length)];
  return plot({
    title: labelled(series.name),
    subtitle: `${quoted(forecast.units, series)} · ${periodName(forecast.from, step)}: ${significant(values[0])}`,
    columns: 3,
    height: 135,
    divider: past.at(-1),
    layers: [
      ...curveLayers(forecast, future, COLOUR.blue, history.slice(-1)),
      { x: past, y: history, colour: COLOUR.ink },
    ],
  });
}

export function forecastSection() {
  return [
    paragraph(
      "The latest data, then the estimates with 68% and 90% bands.",
      report.sampler
        ? "The line is the posterior predictive median, " +
            "and the credible bands include the uncertainty of the parameters."
        : "The line is the median, and the bands take the parameters as known.",
      report.model.lags === 0 &&
        "A static model has no dynamics, so it forecasts the mean once the data end.",
    ),
    listing(prominentFirst(report.series), 6, (page) => grid(3, page.map(fanChart))),
  ];
}
