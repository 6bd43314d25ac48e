// Lists that follow the search box and draw one page at a time, however long they are.
import { seriesNamed } from "./data.js";
import { button, html } from "./dom.js";
import { fixed } from "./format.js";

const MOST_AT_ONCE = 300;
const searchBox = document.getElementById("search");

/**
 * The items whose name, label or group contains the query, or any of its parts between commas. Those that
 * are named exactly come first.
 */
function matching(items, query) {
  const whole = query.toLowerCase();
  const terms = [whole, ...whole.split(",")].map((term) => term.trim()).filter(Boolean);
  if (!terms.length) return items;
  const exact = [];
  const partial = [];
  for (const item of items) {
    const name = item.name.toLowerCase();
    const series = seriesNamed.get(item.name);
    const words = [name, series?.group ?? "", series?.label ?? ""].map((one) => one.toLowerCase());
    if (terms.includes(name)) exact.push(item);
    else if (terms.some((term) => words.some((word) => word.includes(term)))) partial.push(item);
  }
  return [...exact, ...partial];
}

/** Shows named items, `size` to a page, through `draw`, which turns a page into an element. */
export function listing(items, size, draw, { searched = true } = {}) {
  const element = html("div", { class: "listing" });
  const query = () => (searched ? searchBox.value.trim() : "");
  let found = [];

  function show(first, count) {
    if (!found.length) {
      element.replaceChildren(html("p", { class: "absent" }, `Nothing here matches “${query()}”.`));
      return;
    }
    const page = found.slice(first, first + count);
    const paged = found.length > size || query();
    element.replaceChildren(draw(page), ...(paged ? [pager(first, first + page.length)] : []));
  }

  function pager(first, end) {
    const turn = (label, to, possible) =>
      button(label, () => show(to, size), { disabled: possible ? undefined : "" });
    const whole = end - first === found.length;
    return html(
      "div",
      { class: "pager" },
      `${fixed(first + 1)}–${fixed(end)} of ${fixed(found.length)}`,
      query() && ` matching “${query()}”`,
      !whole && [turn("Previous", first - size, first > 0), turn("Next", end, end < found.length)],
      !whole && found.length <= MOST_AT_ONCE && button("All", () => show(0, found.length)),
      whole && found.length > size && button("Fewer", () => show(0, size)),
    );
  }

  function search() {
    found = matching(items, query());
    show(0, size);
  }

  if (searched) searchBox.addEventListener("input", search);
  search();
  return element;
}
