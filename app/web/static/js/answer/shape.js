// Values in the shape of their problem: as grids where the names allow it, and else as a table.

import { h } from "../dom.js";
import { gridTable } from "./grid.js";
import { findGrids } from "./indexes.js";
import { valuesTable } from "./table.js";

/** With a `replanner`, the cells of grids can be changed. */
export function shaped(entries, kind, replanner) {
  const { grids, rest } = findGrids(entries);
  return [
    grids.length > 0 && boards(grids, replanner),
    grids.some(({ isDirect }) => isDirect) && replanner?.element,
    rest.length > 0 && valuesTable(rest, kind),
  ];
}

export function boards(grids, replanner) {
  const tables = grids.map((grid) => gridTable(grid, grid.isDirect ? replanner : undefined));
  return h("div", { class: "boards" }, tables);
}
