// Whether the chains of a Bayesian run have mixed, and what the instrument has taught them.
import { floats, report, sequence } from "./data.js";
import { html } from "./dom.js";
import { COLOUR, category } from "./drawing.js";
import { counted, fixed, percent, significant } from "./format.js";
import { facts, grid, paragraph, table, tiles } from "./layout.js";
import { listing } from "./listing.js";
import { plot } from "./plot.js";
import { extent, numberTicks, wholeTicks } from "./scale.js";

const BINS = 24;

/** The outline of a histogram of the draws, as a density. Each tail's last 2.5% is out of view. */
function histogram(draws) {
  const sorted = Float64Array.from(draws).sort();
  const cut = Math.floor(sorted.length / 40);
  const [low, high] = extent([[sorted[cut], sorted[sorted.length - 1 - cut]]]);
  const width = (high - low) / BINS;
  const density = new Array(BINS).fill(0);
  for (const draw of sorted.subarray(cut, sorted.length - cut)) {
    density[Math.min(BINS - 1, Math.floor((draw - low) / width))] += 1 / (width * draws.length);
  }
  const x = sequence(2 * BINS, (at) => low + Math.ceil(at / 2) * width);
  return { x, lower: x.map(() => 0), upper: density.flatMap((value) => [value, value]) };
}

function priorChart({ name, prior, chains }) {
  const layers = [
    { ...histogram(floats(prior)), colour: COLOUR.grey, opacity: 0.55, label: "prior" },
    { ...histogram(chains.flatMap(floats)), colour: COLOUR.blue, opacity: 0.6, label: "posterior" },
  ];
  const yRange = [0, 1.05 * extent(layers.map((layer) => layer.upper))[1]];
  return plot({ title: name, columns: 3, height: 105, xTicks: numberTicks, yRange, layers });
}

function chainChart({ name, chains, rHat, bulk }) {
  const layers = chains.map(floats).map((y, chain) => ({
    x: sequence(y.length, (at) => 1 + at * report.sampler.traceStride),
    y,
    colour: category(chain),
    width: 0.7,
    opacity: 0.85,
  }));
  const subtitle = `R-hat ${fixed(rHat, 3)} · effective size ${fixed(bulk)}`;
  return plot({
    title: name,
    subtitle,
    columns: 3,
    height: 100,
    xTicks: wholeTicks,
    xLabel: "Draw",
    layers,
  });
}

function diagnosticTable(parameters) {
  return table(
    ["Parameter", "5%", "Median", "95%", "R-hat", "Bulk ESS", "Tail ESS", "Geweke p"],
    parameters.map((one) => [
      one.name,
      ...[one.lower, one.median, one.upper].map((value) => significant(value)),
      fixed(one.rHat, 3),
      fixed(one.bulk),
      fixed(one.tail),
      fixed(one.geweke, 2),
    ]),
  );
}

function samplerTiles({ chains, draws, burnIn, thinning, parameters }) {
  const known = (key) => parameters.map((one) => one[key]).filter(Number.isFinite);
  const rejected = known("geweke").filter((p) => p < 0.05).length / known("geweke").length;
  return tiles([
    [
      "Draws",
      `${chains} × ${fixed(draws)}`,
      `burn-in ${fixed(burnIn)}, thinning ${fixed(thinning)}`,
    ],
    ["Highest R-hat", fixed(Math.max(...known("rHat")), 3), "1 when the chains agree"],
    [
      "Least effective size",
      fixed(Math.min(...known("bulk"))),
      `${fixed(Math.min(...known("tail")))} in the tails`,
    ],
    ["Geweke rejections", percent(rejected), "of parameters; 5% by chance"],
  ]);
}

export function samplerSection() {
  const { sampler, model } = report;
  const { parameters, shockParameters } = sampler;
  const shock = shockParameters.map((name) => parameters.find((one) => one.name === name));
  const acceptance = Object.entries(sampler.acceptance).map(
    ([step, rate]) => `${percent(rate)} for the ${step}`,
  );
  const charts = (items, chart, size) =>
    listing(items, size, (page) => grid(3, page.map(chart)), { searched: false });
  return [
    paragraph(
      model.converged
        ? "The chains have mixed."
        : "The chains have not mixed; draw more before relying on the bands.",
      parameters.length < sampler.count
        ? `These figures cover an evenly spaced ${fixed(parameters.length)} of the ${fixed(sampler.count)} parameters.`
        : `These figures cover all ${counted(sampler.count, "parameter")}.`,
    ),
    samplerTiles(sampler),
    facts([
      ["Acceptance", acceptance.join(", ")],
      [
        "Instrument",
        sampler.instrument &&
          `${sampler.instrument}, first-stage p = ${significant(sampler.firstStage, 2)}`,
      ],
    ]),
    shock.length > 0 && [
      html("h3", {}, "Prior and posterior of the shock’s impact and the signal-to-noise ratio"),
      charts(shock, priorChart, 12),
    ],
    html("h3", {}, "The chains, from the highest R-hat"),
    charts(
      parameters.filter((one) => one.chains),
      chainChart,
      6,
    ),
    listing(parameters, 10, diagnosticTable),
  ];
}
