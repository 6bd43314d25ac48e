// Charts of lines, bands and dots against two axes.
import { floats } from "./data.js";
import { COLOUR, Drawing, textWidth } from "./drawing.js";
import { dateTicks, extent, linear, numberTicks } from "./scale.js";

/**
 * A chart, with the options of a Drawing. Each layer has `x`, a `colour`, and either `y` for a line
 * or `lower` and `upper` for a band. A layer with a `label` is in the legend. `divider` is an
 * abscissa to mark, and `zero` keeps 0 in view.
 */
export function plot(options) {
  const { layers, height = 150, xTicks = dateTicks, yTicks = numberTicks, xLabel } = options;
  const drawing = new Drawing({ ...options, legend: layers.filter((layer) => layer.label) });
  const ordinates = layers.flatMap(({ y, lower, upper }) => (y ? [y] : [lower, upper]));
  const xRange =
    options.xRange ??
    extent(
      layers.map((layer) => layer.x),
      options.xPadding,
    );
  const yRange = options.yRange ?? extent([...ordinates, options.zero ? [0] : []], 0.06);
  const levels = yTicks(yRange, height / 25);
  const left = Math.max(22, ...levels.map(({ label }) => textWidth(label))) + 7;
  const right = drawing.width - 8;
  const top = drawing.top + 3;
  const bottom = top + height;
  const x = linear(xRange, [left, right]);
  const y = linear(yRange, [bottom, top]);

  for (const { at, label } of levels) {
    drawing.rule(left, y(at), right, y(at), at === 0 ? COLOUR.grey : COLOUR.grid);
    drawing.text(left - 6, y(at) + 4, label, { anchor: "end" });
  }
  for (const layer of layers) (layer.y ? drawLine : drawBand)(drawing, layer, x, y);
  if (options.divider !== undefined) {
    drawing.rule(x(options.divider), top, x(options.divider), bottom, COLOUR.grey, "2 3");
  }
  drawAxis(drawing, xTicks(xRange, (right - left) / 42), x, [left, right], bottom);
  if (xLabel) drawing.text((left + right) / 2, bottom + 32, xLabel, { anchor: "middle" });
  return drawing.figure(bottom + (xLabel ? 38 : 24));
}

/** A horizontal axis at height `y`. */
export function drawAxis(drawing, ticks, x, [left, right], y) {
  drawing.rule(left, y, right, y, COLOUR.grey);
  for (const { at, label } of ticks) {
    const centre = Math.min(x(at), drawing.width - textWidth(label) / 2);
    drawing.rule(x(at), y, x(at), y + 4, COLOUR.grey);
    drawing.text(centre, y + 17, label, { anchor: "middle" });
  }
}

/** The layers of a saved curve: its bands, the widest first, and then its line. */
export function curveLayers(curve, x, colour, prefix = []) {
  const path = (text) => [...prefix, ...floats(text)];
  const bands = curve.lower.map((lower, at) => ({
    x,
    lower: path(lower),
    upper: path(curve.upper[at]),
    colour,
    opacity: 0.2,
  }));
  return [...bands.reverse(), { x, y: path(curve.values), colour, width: 1.8 }];
}

/** The unbroken stretches of indices at which all the arrays are finite. */
function stretches(...arrays) {
  const found = [[]];
  arrays[0].forEach((_, at) => {
    if (arrays.every((values) => Number.isFinite(values[at]))) found.at(-1).push(at);
    else if (found.at(-1).length) found.push([]);
  });
  return found.filter((stretch) => stretch.length);
}

function drawLine(drawing, layer, x, y) {
  const point = (at) => `${x(layer.x[at])},${y(layer.y[at])}`;
  const all = stretches(layer.y);
  const style = { fill: "none", stroke: layer.colour, "stroke-linejoin": "round" };
  const d = all.map((stretch) => `M${stretch.map(point).join(" ")}`).join("");
  drawing.add("path", {
    d,
    ...style,
    "stroke-width": layer.width ?? 1.3,
    "stroke-dasharray": layer.dash,
    opacity: layer.opacity,
  });
  // A value between two gaps has no line to show it.
  for (const at of all.filter((stretch) => layer.dots || stretch.length === 1).flat()) {
    drawing.add("circle", {
      cx: x(layer.x[at]),
      cy: y(layer.y[at]),
      r: layer.dots ? 2.6 : 1.3,
      fill: layer.colour,
    });
  }
}

function drawBand(drawing, layer, x, y) {
  const edge = (values, stretch) => stretch.map((at) => `${x(layer.x[at])},${y(values[at])}`);
  const d = stretches(layer.lower, layer.upper).map((stretch) => {
    if (stretch.length === 1) {
      const [at] = stretch;
      return `M${x(layer.x[at]) - 4},${y(layer.upper[at])}h8V${y(layer.lower[at])}h-8Z`;
    }
    const points = [...edge(layer.upper, stretch), ...edge(layer.lower, stretch).reverse()];
    return `M${points.join(" ")}Z`;
  });
  drawing.add("path", { d: d.join(""), fill: layer.colour, "fill-opacity": layer.opacity });
}
