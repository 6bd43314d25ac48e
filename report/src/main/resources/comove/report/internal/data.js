// The run, as Report.java wrote it.

export const report = JSON.parse(document.getElementById("data").textContent);

export const seriesNamed = new Map(report.series.map((series) => [series.name, series]));

/** A name with its series' label, if that has one. */
export const labelled = (name) => [name, seriesNamed.get(name)?.label].filter(Boolean).join(": ");

/** The month after the panel's last. */
export const panelEnd = report.panel.from + report.panel.length * report.panel.step;

/** Reads little-endian 32-bit floats from Base64. */
export function floats(text) {
  const bytes = atob(text);
  const view = new DataView(new ArrayBuffer(bytes.length));
  for (let at = 0; at < bytes.length; at++) view.setUint8(at, bytes.charCodeAt(at));
  return sequence(bytes.length / 4, (at) => view.getFloat32(4 * at, true));
}

export const sequence = (length, valueAt) => Array.from({ length }, (_, at) => valueAt(at));

/** The middles of successive periods, in months. */
export const midpoints = (from, step, count) => sequence(count, (t) => from + (t + 0.5) * step);

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const mean = (values) => sum(values) / values.length;

export function quantile(values, probability) {
  const sorted = Float64Array.from(values).sort();
  const place = probability * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

/** The series whose fit means something: an observed factor explains itself. */
export const explained = report.series.filter((one) => !one.isFactor && one.rSquared !== null);

/** Series by group, in order of appearance. */
export function grouped(series) {
  const groups = new Map();
  for (const one of series) {
    if (!groups.has(one.group)) groups.set(one.group, []);
    groups.get(one.group).push(one);
  }
  return groups;
}

/** Low-frequency series, observed factors and the best explained series of each group. */
const prominent = new Set(
  [
    ...report.series.filter((one) => one.step > report.panel.step).slice(0, 3),
    ...report.series.filter((one) => one.isFactor),
    ...[...grouped(explained).values()].map((group) =>
      group.reduce((best, one) => (one.rSquared > best.rSquared ? one : best)),
    ),
  ].map((one) => one.name),
);

/** Named items in the order that makes a first page representative; `first` leads them. */
export function prominentFirst(items, first) {
  const ranks = new Map([...prominent].map((name, at) => [name, at]));
  const rank = ({ name }) => (name === first ? -1 : (ranks.get(name) ?? ranks.size));
  return [...items].sort((a, b) => rank(a) - rank(b));
}
