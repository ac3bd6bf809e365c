// For each algorithm of a batch, the paper's three figures, and how good its solutions are.

import { penAmong } from "../charts/lines.js";
import { h } from "../dom.js";
import { count, duration, integer, mean, number, percent } from "../format.js";
import { goalOf } from "../jobs.js";
import { mishapsIn } from "../parts/rows.js";
import { algorithmOf, comparableAmong, filesIn, unbeatenAmong, valueOf } from "./standings.js";

const COLUMNS = [
  ["Done", (part) => [`${integer(part.counts.done)} of ${integer(part.total)}`, mishaps(part)]],
  [["Unsolved, f", h("sub", {}, "U")], (part) => [percent(part.unsolved_fraction), basis(part)]],
  ["Mean broken, H", (part) => number(part.mean_unsatisfied)],
  ["Mean time", (part) => duration(part.mean_seconds)],
];

export function figuresTable(byAlgorithm, jobs) {
  const names = Object.keys(byAlgorithm);
  const columns = COLUMNS.toSpliced(1, 0, ...goalColumns(jobs, names));
  const headings = columns.map(([title]) => h("th", { scope: "col", class: "number" }, title));
  const rows = names.map((name) =>
    h(
      "tr",
      {},
      h("th", { scope: "row", "data-pen": penAmong(name, names) }, name),
      columns.map(([, figure]) => h("td", { class: "number" }, figure(byAlgorithm[name], name))),
    ),
  );
  return h(
    "table",
    { class: "data", "aria-label": "Figures by algorithm" },
    h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Algorithm"), headings)),
    h("tbody", {}, rows),
  );
}

function mishaps(part) {
  return mishapsIn(part).map((words) => h("small", {}, words));
}

function basis({ counts: { done }, total }) {
  return done > 0 && done < total && h("small", {}, `of the ${integer(done)} done`);
}

/** A mean is fair only over the same files for each algorithm, and only of one measure. */
function goalColumns(jobs, names) {
  const valued = jobs.filter((job) => valueOf(job) != null);
  if (valued.length === 0) return [];
  const of = (name, some) => some.filter((job) => algorithmOf(job) === name);
  const contenders = names.filter((name) => of(name, valued).length > 0);
  const measures = Map.groupBy(comparableAmong(jobs, contenders), (job) => goalOf(job).name);
  const means = [...measures].map(([measure, some]) => [
    `Mean ${measure}`,
    (part, name) => {
      const values = of(name, some).map((job) => Number(valueOf(job)));
      const isPartial = values.length > 0 && values.length < part.total;
      return [mean(values), isPartial && h("small", {}, `of ${count(values.length, "job")}`)];
    },
  ]);
  const unbeaten = unbeatenAmong(jobs);
  const best = ["Best on", (_, name) => count(filesIn(of(name, unbeaten)), "file")];
  return names.length > 1 ? [...means, best] : means;
}
