// The cactus plot of a batch: how many files each algorithm solved, each within a given time.
// Where solutions have a cost, only the best one found counts as solving a file.

import { figure, keepDrawn } from "../charts/figure.js";
import { penAmong } from "../charts/lines.js";
import { SECONDS, WHOLE } from "../charts/scales.js";
import { h } from "../dom.js";
import { count, duration } from "../format.js";
import { algorithmOf, unbeatenAmong } from "./standings.js";

const MIN_SOLVED = 3;
const MAX_DOTS = 60;
const SHORTEST_SECONDS = 1e-6; // A logarithmic axis has no place for zero.

/** `update` takes the batch's jobs. */
export function cactusPlot(algorithms, files, signal) {
  const chart = figure("Time to solve", "quickest first: lower and further right is better");
  const element = h("section", { class: "card cactus", hidden: true }, chart.element);
  const lines = chart.setLegend(
    algorithms.map((name) => ({ label: name, pen: penAmong(name, algorithms) })),
  );
  let times = algorithms.map(() => []);

  chart.setPlot("The time that each file took against the number of files solved", {
    x: { ...WHOLE, scale: { range: [0, files] } },
    y: SECONDS,
    series: [{}, ...lines.map((line) => seriesOf(line, files))],
    hooks: { setCursor: [({ cursor }) => point(cursor.idx)] },
  });

  function point(index = null) {
    chart.point(index === null ? "" : `to solve ${count(index + 1, "file")}`);
    lines.forEach(({ readOut }, i) =>
      readOut(index === null ? `${times[i].length} solved` : duration(times[i][index])),
    );
  }

  function draw() {
    const most = Math.max(...times.map(({ length }) => length));
    element.hidden = chart.element.hidden = most < MIN_SOLVED;
    if (element.hidden) return;
    const solved = Array.from({ length: most }, (_, i) => i + 1);
    chart.draw([solved, ...times.map((sorted) => solved.map((_, i) => sorted[i] ?? null))]);
    point();
  }

  const redraw = keepDrawn(element, [chart], draw, signal);

  function update(jobs) {
    const solved = unbeatenAmong(jobs);
    times = algorithms.map((name) =>
      solved
        .filter((job) => algorithmOf(job) === name)
        .map(({ result }) => Math.max(result.seconds, SHORTEST_SECONDS))
        .sort((a, b) => a - b),
    );
    redraw();
  }

  return { element, update };
}

function seriesOf({ colour }, files) {
  return { stroke: colour, width: 2, points: { show: files <= MAX_DOTS, size: 5, fill: colour } };
}
