// An answer whose names have two indexes, laid out as a grid: a Sudoku, a roster, a timetable.

import { fill, h, icon, tinted } from "../dom.js";

const MAX_TINTS = 8;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Takes one of the grids that `findGrids` finds. With a `replanner`, each cell is a button. */
export function gridTable({ title, rows, columns, at }, replanner) {
  const cells = rows.map((row) => columns.map((column) => at(row, column)));
  const entries = cells.flat().filter(Boolean);
  const words = [...new Set(entries.map(({ value }) => value).filter(isWord))].sort();
  const isTinted = words.length <= MAX_TINTS;
  const box = boxSide(cells);

  const key = h("p");
  const marked = new Map();

  function cell(entry, row, column) {
    if (!entry) return h("td");
    const element = h("td", {
      "data-box-top": box && row % box === 0,
      "data-box-left": box && column % box === 0,
    });
    if (!replanner) return draw(element, element, entry);
    const onclick = () => replanner.onChoose(entry, button);
    const button = h("button", { tabindex: entry === entries[0] ? 0 : -1, onclick });
    replanner.watch(entry, (shown) => draw(element, button, shown));
    return fill(element, button);
  }

  function draw(element, inside, { name, value, mark }) {
    element.title = `${name} = ${value}${mark ? `, ${mark}` : ""}`;
    if (inside !== element) inside.ariaLabel = element.title;
    element.toggleAttribute("data-true", value === true);
    fill(inside, typeof value === "boolean" ? tick(value) : String(value));
    if (isWord(value) && !words.includes(value)) words.push(value);
    if (isWord(value) && isTinted) tinted(element, words.indexOf(value));
    if (mark !== marked.get(element)) remark(element, mark);
    return element;
  }

  function remark(element, mark) {
    element.removeAttribute("data-mark");
    marked.delete(element);
    if (mark) marked.set(element, (element.dataset.mark = mark));
    const legend = (mark) => h("small", {}, h("i", { "data-mark": mark }), mark);
    fill(key, [...new Set(marked.values())].map(legend));
  }

  const heading = (label, scope) => h("th", { scope }, label);
  const table = h(
    "table",
    { class: "grid", "data-words": words.length > 0, "data-boxed": box !== null, onkeydown: roam },
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td", {}, title),
        columns.map((label) => heading(label, "col")),
      ),
    ),
    h(
      "tbody",
      {},
      cells.map((line, row) =>
        h(
          "tr",
          {},
          heading(rows[row], "row"),
          line.map((entry, i) => cell(entry, row, i)),
        ),
      ),
    ),
  );
  const scrolling = h("div", { class: "scrolls", tabindex: replanner ? null : 0 }, table);
  return h("figure", { class: "board", "aria-label": title || "Grid" }, scrolling, key);
}

/** A grid is one stop for the Tab key, and the arrow keys move within it. */
function roam(event) {
  if (!(event.key in MOVES)) return;
  event.preventDefault();
  const [down, across] = MOVES[event.key];
  const cell = event.target.closest("td");
  const row = event.currentTarget.rows[cell.parentElement.rowIndex + down];
  const next = row?.cells[cell.cellIndex + across]?.querySelector("button");
  if (!next) return;
  for (const stop of event.currentTarget.querySelectorAll("[tabindex='0']")) stop.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
}

function isWord(value) {
  return typeof value === "string" && !/^\d+$/.test(value);
}

function tick(value) {
  return h("span", { role: "img", "aria-label": String(value) }, value ? icon("check") : "·");
}

/** The side of a Sudoku's boxes, if the grid has square boxes in which no value repeats. */
function boxSide(cells) {
  const side = Math.sqrt(cells.length);
  if (!Number.isInteger(side) || cells[0].length !== cells.length) return null;
  const inBoxes = cells.flatMap((line, row) =>
    line.map((entry, i) => [Math.floor(row / side), Math.floor(i / side), entry?.value].join()),
  );
  return new Set(inBoxes).size === inBoxes.length ? side : null;
}
