// The charts of one job's search, or of several overlaid: the panels, and their shared axis.

import { h, write } from "../dom.js";
import { count } from "../format.js";
import { goalOf } from "../jobs.js";
import { segmented } from "../parts/widgets.js";
import { extent } from "./bins.js";
import { keepDrawn } from "./figure.js";
import { bestLines, engineLines } from "./lines.js";
import { AXES, goalsOf, THERMODYNAMICS } from "./measures.js";
import { panel } from "./panel.js";

const ONE_OF_MANY = " · of tries side by side, one is traced";

/** Each run is a `job` and its `trace`. Call `redraw` whenever either has changed. */
export function searchCharts(runs, signal) {
  const traces = runs.map(({ trace }) => trace);
  let axis = "sweep";
  let zoom = null;

  const goals = goalsOf(runs[0].job).flatMap((goal) => goalPanels(goal, runs, zoomTo));
  const states = THERMODYNAMICS.map((measure) =>
    panel(measure, (axis) => engineLines(runs.filter(mostlyAnneals), measure.column, axis), zoomTo),
  );
  const panels = [...goals, ...states];

  const axisTitles = Object.entries(AXES).map(([name, { title }]) => [name, title]);
  const axisChoice = segmented("Chart against", axisTitles, (name) => {
    axis = name;
    zoomTo(null);
  });
  const length = h("span", { class: "muted" });
  const unzoom = h("button", { class: "quiet", onclick: () => zoomTo(null) }, "Zoom out");
  const isOptimising = runs.length === 1 && goalOf(runs[0].job); // Then another chart leads.
  const element = h(
    "details",
    { class: "card charts", open: !isOptimising, hidden: true },
    h("summary", {}, h("h2", {}, "The search"), length),
    h("header", {}, axisChoice, unzoom),
    h("div", { class: "goals" }, ...goals.map((each) => each.element)),
    h("div", { class: "states" }, ...states.map((each) => each.element)),
  );
  const redraw = keepDrawn(element, panels, draw, signal);

  function zoomTo(range) {
    zoom = range;
    redraw();
  }

  function draw() {
    const rows = traces.reduce((sum, trace) => sum + trace.length, 0);
    const anneals = runs.some(mostlyAnneals);
    axisChoice.querySelector("[value=temperature]").parentElement.hidden = !anneals;
    unzoom.hidden = zoom === null;
    write(length, count(rows, "row") + (runs.some(isOneOfMany) ? ONE_OF_MANY : ""));
    const shown = panels.filter((each) => each.reveal(axis));
    element.hidden = shown.length === 0 && axis === "sweep"; // Another axis needs a way back.
    if (!element.open) return;
    const range = zoom ?? extent(traces, axis);
    for (const each of shown) each.draw(axis, range);
  }

  return { element, redraw };
}

/** One job's best shares a panel with its lines. The bests of several get one to themselves. */
function goalPanels(goal, runs, onZoom) {
  const now = (axis) => engineLines(runs, goal.column, axis);
  const best = (axis) => bestLines(runs, goal.best, axis);
  if (runs.length === 1) return [panel(goal, (axis) => [...best(axis), ...now(axis)], onZoom)];
  const bestTitle = `${goal.title}, best so far`;
  return [panel(goal, now, onZoom), panel({ ...goal, title: bestTitle }, best, onZoom)];
}

/** A portfolio's short anneals would be slivers in a chart of its whole run. */
function mostlyAnneals({ trace }) {
  return trace.rowsWith("temperature") > trace.length / 2;
}

function isOneOfMany({ job: { parameters, result }, trace }) {
  return (parameters.tries > 1 || parameters.threads > 1) && result?.sweeps > trace.latest("sweep");
}
