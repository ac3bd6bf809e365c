// An answer whose names have two indexes, laid out as a grid: a Sudoku, a roster, a timetable.

import { h, icon, tinted } from "../dom.js";

const MAX_TINTS = 8;

/** Takes one of the grids that `findGrids` finds. */
export function gridTable({ title, rows, columns, at }) {
  const cells = rows.map((row) => columns.map((column) => at(row, column)));
  const entries = cells.flat().filter(Boolean);
  const words = [...new Set(entries.map(({ value }) => value).filter(isWord))].sort();
  const marks = [...new Set(entries.map(({ mark }) => mark).filter(Boolean))];
  const box = boxSide(cells);

  function cell(entry, row, column) {
    if (!entry) return h("td");
    const { name, value, mark } = entry;
    const attributes = {
      title: `${name} = ${value}${mark ? `, ${mark}` : ""}`,
      "data-mark": mark,
      "data-true": value === true,
      "data-box-top": box && row % box === 0,
      "data-box-left": box && column % box === 0,
    };
    const element = h("td", attributes, typeof value === "boolean" ? tick(value) : String(value));
    const isTinted = isWord(value) && words.length <= MAX_TINTS;
    return isTinted ? tinted(element, words.indexOf(value)) : element;
  }

  const heading = (label, scope) => h("th", { scope }, label);
  const table = h(
    "table",
    { class: "grid", "data-words": words.length > 0, "data-boxed": box !== null },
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
  const key = marks.map((mark) => h("small", {}, h("i", { "data-mark": mark }), mark));
  const scrolling = h("div", { class: "scrolls", tabindex: 0 }, table);
  return h("figure", { class: "board", "aria-label": title || "Grid" }, scrolling, h("p", {}, key));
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
