// A table of any length. Only the rows in view exist, and short ones flow into several columns.

import { arrange, h } from "../dom.js";

const SPARE_LINES = 2; // They are drawn out of view, so that the Tab key has somewhere to go.
const MAX_PIXELS = 8e6; // Browsers cannot make an element much taller.

/**
 * `rowOf` makes the element of an item. The style sheet decides how high a row is and how many
 * stand side by side.
 */
export function virtualTable(label, rowOf) {
  const body = h("div", { role: "rowgroup" });
  const track = h("div", { role: "none" }, body);
  const attributes = { class: "virtual", role: "table", "aria-label": label, tabindex: 0 };
  const element = h("div", { ...attributes, onscroll: draw }, track);
  let items = [];
  let rows = new Map();

  function draw() {
    if (!element.isConnected) return;
    const { gridTemplateColumns, gridAutoRows } = getComputedStyle(body);
    const across = gridTemplateColumns.split(" ").length;
    const lineHeight = parseFloat(gridAutoRows);
    const fullHeight = Math.ceil(items.length / across) * lineHeight;
    const height = Math.min(fullHeight, MAX_PIXELS);
    track.style.height = `${height}px`;

    const { scrollTop, clientHeight } = element;
    const speed = fullHeight > height ? (fullHeight - clientHeight) / (height - clientHeight) : 1;
    const top = scrollTop * speed;
    const firstLine = Math.max(0, Math.floor(top / lineHeight) - SPARE_LINES);
    const endLine = Math.ceil((top + clientHeight) / lineHeight) + SPARE_LINES;
    body.style.translate = `0 ${scrollTop - top + firstLine * lineHeight}px`;

    const shown = items.slice(firstLine * across, endLine * across);
    rows = new Map(shown.map((item) => [item, rows.get(item) ?? rowOf(item)]));
    [...rows.values()].forEach((row, i) => (row.ariaRowIndex = firstLine * across + i + 1));
    arrange(body, [...rows.values()]);
  }

  function show(newItems) {
    items = newItems;
    element.ariaRowCount = items.length;
    draw();
  }

  // Drawing changes the size, which an observer may not do while it is being told of one.
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
  return { element, show, rowsInView: () => rows };
}
