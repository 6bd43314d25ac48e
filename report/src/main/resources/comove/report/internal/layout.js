// The parts that sections are made of.
import { html } from "./dom.js";
import { capitalised } from "./format.js";

export const paragraph = (...text) => html("p", {}, text.filter(Boolean).join(" "));

/** Says why something is not shown. */
export const absent = (text) => html("p", { class: "absent" }, text);

export const grid = (columns, ...figures) =>
  html("div", { class: "grid", style: `--columns: ${columns}` }, figures);

/** A message as a sentence. One that starts with a name, such as "f1", keeps its case. */
const sentence = (line) =>
  (/^[a-z]+[ :,]/.test(line) ? capitalised(line) : line).replace(/\.?$/, ".");

export const warnings = (lines) =>
  lines.map((line) => html("p", { class: "warning" }, sentence(line)));

export const notes = (lines) =>
  lines.length > 0 &&
  html(
    "ul",
    { class: "notes" },
    lines.map((line) => html("li", {}, sentence(line))),
  );

/** Headline figures, each [label, value, detail]; a false entry is skipped. */
export function tiles(entries) {
  const tile = ([label, value, detail]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, value, html("small", {}, detail)));
  return html("dl", { class: "tiles" }, entries.filter(Boolean).map(tile));
}

/** Pairs of [label, value]; one without a value is skipped. */
export function facts(entries) {
  const pair = ([label, value]) => [html("dt", {}, label), html("dd", {}, value)];
  return html("dl", { class: "facts" }, entries.filter(([, value]) => value).map(pair));
}

/** A table whose first `textColumns` are text, and whose others are numbers. */
export function table(header, rows, textColumns = 1) {
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell, at) => html(tag, { class: at < textColumns ? undefined : "number" }, cell)),
    );
  return html(
    "table",
    {},
    html("thead", {}, row("th", header)),
    html(
      "tbody",
      {},
      rows.map((cells) => row("td", cells)),
    ),
  );
}
