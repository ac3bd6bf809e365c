// Values in the shape of their problem: as grids where the names allow it, and else as a table.

import { h } from "../dom.js";
import { gridTable } from "./grid.js";
import { findGrids } from "./indexes.js";
import { valuesTable } from "./table.js";

export function shaped(entries, kind) {
  const { grids, rest } = findGrids(entries);
  return [
    grids.length > 0 && h("div", { class: "boards" }, grids.map(gridTable)),
    rest.length > 0 && valuesTable(rest, kind),
  ];
}
