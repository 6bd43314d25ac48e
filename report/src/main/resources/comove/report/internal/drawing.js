// A chart's canvas: an SVG that carries its own title, legend and styles, and so can be saved.
import { button, html, svg } from "./dom.js";

export const COLOUR = {
  ink: "#1c2733",
  muted: "#5b6875",
  grey: "#98a4b0",
  pale: "#d9dfe5",
  grid: "#e8ecf0",
  navy: "#14375e",
  blue: "#2f72b5",
  red: "#b8452f",
};

const CATEGORIES = [
  "#2f72b5",
  "#d9912b",
  "#3b9a85",
  "#b8452f",
  "#7d64ad",
  "#7fb6dd",
  "#8a6b45",
  "#d58bb0",
];

/** The colour of one of several things; past the palette, hues are a golden angle apart. */
export const category = (at) => CATEGORIES[at] ?? `hsl(${(at * 137.5) % 360}, 40%, 52%)`;

const FONT = "Lato, 'Helvetica Neue', Arial, sans-serif";
const PAGE_WIDTH = 960;
const GUTTER = 24;
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size = 11.5, weight = "normal") {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function shortened(text, width, size, weight) {
  if (textWidth(text, size, weight) <= width) return text;
  const letters = [...text].slice(0, Math.max(1, width / 2));
  while (letters.length > 1 && textWidth(`${letters.join("")}…`, size, weight) > width)
    letters.pop();
  return `${letters.join("")}…`;
}

export class Drawing {
  /** A canvas for a row of so many `columns`. What is drawn next starts at `top`. */
  constructor({ title, subtitle, legend = [], columns = 1 }) {
    this.title = title;
    this.width = (PAGE_WIDTH - GUTTER * (columns - 1)) / columns;
    this.root = svg("svg", { role: "img", "font-family": FONT }, svg("title", {}, title));
    this.text(0, 14, title, {
      size: 13.5,
      weight: "bold",
      fill: COLOUR.ink,
      width: this.width - 34,
    });
    this.top = 22;
    if (subtitle) {
      this.text(0, 30, subtitle, { width: this.width });
      this.top += 16;
    }
    this.legend(legend);
    this.top += 4;
  }

  add(tag, attributes, ...children) {
    this.root.append(svg(tag, attributes, children));
  }

  /** Text that is cut to `width`, with the whole of it as a tooltip. */
  text(x, y, text, { size = 11.5, weight, fill = COLOUR.muted, anchor, width } = {}) {
    const shown = width === undefined ? text : shortened(text, width, size, weight);
    const style = { "font-size": size, "font-weight": weight, fill, "text-anchor": anchor };
    this.add("text", { x, y, ...style }, shown, shown !== text && svg("title", {}, text));
  }

  rule(x1, y1, x2, y2, stroke, dash) {
    this.add("line", { x1, y1, x2, y2, stroke, "stroke-dasharray": dash });
  }

  /** A rectangle between two abscissas, given in either order. */
  box(x1, x2, y, height, fill) {
    const width = Math.max(0.6, Math.abs(x2 - x1)).toFixed(1);
    this.add("rect", { x: Math.min(x1, x2), y, width, height, fill });
  }

  legend(entries) {
    let x = 0;
    for (const { label, colour } of entries) {
      const width = Math.min(textWidth(label), this.width / 2);
      if (x + 14 + width > this.width) [x, this.top] = [0, this.top + 15];
      this.box(x, x + 9, this.top + 1, 9, colour);
      this.text(x + 13, this.top + 9.5, label, { width });
      x += width + 25;
    }
    if (entries.length) this.top += 16;
  }

  /** Ends the drawing at a height, and returns it with a button that saves it. */
  figure(height) {
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    this.root.setAttribute("width", this.width);
    this.root.setAttribute("height", height);
    const tip = { title: "Save this chart as SVG", "aria-label": `Save ${this.title} as SVG` };
    return html(
      "figure",
      {},
      this.root,
      button("SVG", () => this.save(), tip),
    );
  }

  save() {
    const text = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(this.root)}\n`;
    const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    const name = this.title
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 80);
    html("a", { href, download: `${name || "chart"}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
