// Fan charts.
import { floats, midpoints, prominentFirst, report } from "./data.js";
import { COLOUR } from "./drawing.js";
import { periodName, significant, units } from "./format.js";
import { grid, paragraph } from "./layout.js";
import { listing } from "./listing.js";
import { curveLayers, plot } from "./plot.js";

/** How many periods of history are drawn, by the months in a period. */
const HISTORY = { 1: 36, 3: 16, 6: 12, 12: 12 };
const WEEKS_OF_HISTORY = 104;

function fanChart(series) {
  const { forecast, step } = series;
  const known = Math.max(0, Math.round((forecast.from - series.from) / step));
  const shown = HISTORY[step] ?? WEEKS_OF_HISTORY;
  const history = floats(series.values).slice(Math.max(0, known - shown), known);
  const past = midpoints(forecast.from - history.length * step, step, history.length);
  const values = floats(forecast.values);
  // The fan opens from the last value.
  const future = [...past.slice(-1), ...midpoints(forecast.from, step, values.length)];
  return plot({
    title: series.name,
    subtitle: `${units(series.transform)} · ${periodName(forecast.from, step)}: ${significant(values[0])}`,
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
        : "The bands are normal and take the parameters as known.",
      report.model.lags === 0 &&
        "A static model has no dynamics, so it forecasts the mean once the data end.",
    ),
    listing(prominentFirst(report.series), 6, (page) => grid(3, page.map(fanChart))),
  ];
}
