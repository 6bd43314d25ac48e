// Forecast accuracy out of sample.
import { floats, prominentFirst, report } from "./data.js";
import { html } from "./dom.js";
import { COLOUR } from "./drawing.js";
import { counted, fixed, periodUnit, quoted, significant } from "./format.js";
import { grid, paragraph, table } from "./layout.js";
import { listing } from "./listing.js";
import { plot } from "./plot.js";
import { savedResults } from "./record.js";
import { wholeTicks } from "./scale.js";

const MOST_HORIZONS_TABULATED = 12;
const BENCHMARKS = new Map([
  ["ar", { label: "AR benchmark", colour: COLOUR.red, dash: "5 3" }],
  ["mean", { label: "sample mean", colour: COLOUR.muted, dash: "2 3" }],
]);

/** The backtest may have transformed a series otherwise than the report's model, so it names none. */
const scoredUnits = ({ units: chosen, step }) => quoted(chosen, { step });

function accuracyChart(target, { models, leading }) {
  const layers = models.map((model, at) => ({
    x: target.horizons,
    y: target.rmsfe[at],
    ...(model === leading
      ? { label: model, colour: COLOUR.blue, width: 2, dots: true }
      : (BENCHMARKS.get(model) ?? { colour: COLOUR.pale })),
  }));
  return plot({
    title: `${target.name}: accuracy by horizon`,
    subtitle: `root mean squared forecast error · ${scoredUnits(target)}`,
    columns: 2,
    zero: true,
    xPadding: 0.04,
    xTicks: wholeTicks,
    xLabel: `Horizon: ${periodUnit(report.panel.step)}s from the forecast to the end of its period`,
    layers,
  });
}

function outcomeChart(target, { leading }) {
  const x = target.months.map((month) => month + target.step / 2);
  return plot({
    title: `${target.name}: forecasts and outcomes`,
    subtitle: `${scoredUnits(target)} · at horizon ${fixed(target.horizon)}`,
    columns: 2,
    layers: [
      { x, y: floats(target.actual), colour: COLOUR.ink, label: "outcome" },
      { x, y: floats(target.values), colour: COLOUR.blue, width: 1.8, label: leading },
    ],
  });
}

function scoreTable(target, { models, leading }) {
  const spacing = Math.ceil(target.horizons.length / MOST_HORIZONS_TABULATED);
  const row = (label, values, format) => [
    label,
    ...values.filter((_, at) => at % spacing === 0).map((value) => format(value)),
  ];
  const ar = target.rmsfe[models.indexOf("ar")];
  const ratios = target.rmsfe[models.indexOf(leading)].map((error, at) => error / ar[at]);
  return table(row("RMSFE at horizon", target.horizons, fixed), [
    ...models.map((model, at) =>
      row(BENCHMARKS.get(model)?.label ?? model, target.rmsfe[at], significant),
    ),
    row(`${leading} ÷ AR benchmark`, ratios, (ratio) => fixed(ratio, 2)),
    row("forecasts scored", target.counts, fixed),
  ]);
}

export function backtestSection() {
  const heading = ({ series }) =>
    `Forecasts of ${series.length === 1 ? series[0].name : counted(series.length, "target")}`;
  return savedResults("backtest", heading, (test) => [
    paragraph(
      "Each forecast is made from one vintage of the data, real or cut by publication delays.",
      test.ownModel
        ? "The model is this run’s, estimated on the vintages."
        : "The backtest has its own models, which may differ from the one in this report.",
    ),
    listing(prominentFirst(test.series), 2, (page) =>
      html(
        "div",
        {},
        page.map((target) => [
          grid(2, accuracyChart(target, test), outcomeChart(target, test)),
          scoreTable(target, test),
        ]),
      ),
    ),
  ]);
}
