// The paper's three figures, for each algorithm of a batch.

import { penAmong } from "../charts/lines.js";
import { h } from "../dom.js";
import { duration, integer, number, percent } from "../format.js";
import { endedIn } from "../parts/rows.js";

const COLUMNS = [
  ["Ended", (part) => `${integer(endedIn(part))} of ${integer(part.total)}`],
  [["Unsolved, f", h("sub", {}, "U")], (part) => percent(part.unsolved_fraction)],
  ["Mean broken, H", (part) => number(part.mean_unsatisfied)],
  ["Mean time", (part) => duration(part.mean_seconds)],
];

export function figuresTable(byAlgorithm) {
  const names = Object.keys(byAlgorithm);
  const headings = COLUMNS.map(([title]) => h("th", { scope: "col", class: "number" }, title));
  const rows = names.map((name) =>
    h(
      "tr",
      {},
      h("th", { scope: "row", "data-pen": penAmong(name, names) }, name),
      COLUMNS.map(([, figure]) => h("td", { class: "number" }, figure(byAlgorithm[name]))),
    ),
  );
  return h(
    "table",
    { class: "data", "aria-label": "Figures by algorithm" },
    h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Algorithm"), headings)),
    h("tbody", {}, rows),
  );
}
