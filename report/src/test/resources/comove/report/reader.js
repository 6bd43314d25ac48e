// Uses a report as a reader would, and leaves what it saw in the element "seen" as JSON.
// The test defines `window.errors` before the report's script runs, and `window.query`.

const all = (selector) => [...document.querySelectorAll(selector)];
const titles = (section) => all(`#${section} svg > title`).map((title) => title.textContent);

function type(text) {
  const box = document.getElementById("search");
  box.value = text;
  box.dispatchEvent(new Event("input"));
}

/** Presses a chart's button, and returns the file that the browser is handed. */
function saved(section) {
  const file = {};
  // A Blob gives its text back only later, when the page has already been dumped.
  window.Blob = class extends Blob {
    constructor(parts, options) {
      super(parts, options);
      Object.assign(file, { text: parts.join(""), type: options.type });
    }
  };
  HTMLAnchorElement.prototype.click = function () {
    if (this.href.startsWith("blob:")) file.name = this.download;
  };
  document.querySelector(`#${section} figure button`).click();
  return file;
}

const seen = {
  sections: all("section").map((section) => section.id),
  drawn: all("section:has(figure path, figure rect)").map((section) => section.id),
  charts: all("figure").length,
  broken: all("main").filter((main) => /NaN|undefined|Infinity|\bnull\b/.test(main.innerHTML))
    .length,
  text: document.querySelector("main").textContent,
  firstPage: titles("forecasts"),
};
all("#forecasts .pager button")
  .find((button) => button.textContent === "Next")
  .click();
seen.secondPage = titles("forecasts");
type("no such series");
seen.unmatched = titles("forecasts");
type(window.query);
seen.matched = titles("forecasts");
seen.markup = all("main b, main img, main script").length;
seen.saved = saved("forecasts");
seen.errors = window.errors;

const output = document.createElement("pre");
output.id = "seen";
output.textContent = encodeURIComponent(JSON.stringify(seen));
document.body.append(output);
