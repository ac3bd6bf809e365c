// The chart of an optimisation: the best value and the proved bound, closing in on each other.

import { h } from "../dom.js";
import { capitalised, compact, duration, integer } from "../format.js";
import { goalOf } from "../jobs.js";
import { faded, figure, keepDrawn, steps } from "./figure.js";
import { penOf } from "./lines.js";
import { momentsOf } from "./moments.js";
import { SECONDS, WHOLE } from "./scales.js";

const LEAST_VALUES = 3; // With fewer, the verdict has said it all.

/** Takes a `job` with its `trace`. Call `redraw` whenever either has changed. */
export function progressChart(run, signal) {
  const chart = figure("Best so far", "each dot is a better answer");
  const element = h("section", { class: "card progress", hidden: true }, chart.element);
  let moments = [];
  let legend = [];

  function rebuild(engines) {
    legend = chart.setLegend([
      { label: capitalised(goalOf(run.job).name), pen: "ink" },
      { label: "Proved bound", pen: "bound" },
      ...engines.map((engine) => ({ label: engine, pen: penOf(engine, run.trace), isDot: true })),
    ]);
    const [best, bound, ...finders] = legend;
    const line = { paths: steps, points: { show: false } };
    const dots = ({ colour }) => ({
      paths: () => null,
      points: { show: true, size: 7, stroke: colour, fill: colour },
    });
    chart.setPlot(`The best ${goalOf(run.job).name} and its bound against time`, {
      x: SECONDS,
      y: { ...WHOLE, tick: exact, scale: { range: (_, least, most) => padded(least, most) } },
      series: [
        {},
        { ...line, stroke: best.colour, width: 2 },
        { ...line, stroke: bound.colour, width: 1.5, dash: [5, 4] },
        ...finders.map(dots),
      ],
      bands: [
        [1, 2],
        [2, 1],
      ].map((series) => ({ series, fill: () => faded(bound.colour(), 7) })),
      hooks: { setCursor: [({ cursor }) => point(moments[cursor.idx])] },
    });
  }

  function point(hovered) {
    const finder = hovered?.engine ? `, by ${hovered.engine}` : "";
    chart.point(hovered ? `at ${duration(hovered.seconds)}${finder}` : "");
    const { best, bound } = hovered ?? moments.at(-1);
    legend[0].readOut(integer(best));
    legend[1].readOut(bound === null ? "none" : integer(bound));
  }

  function draw() {
    moments = momentsOf(run);
    const column = (part) => moments.map((moment) => moment[part]);
    const varies = (part) => new Set([null, ...column(part)]).size > LEAST_VALUES;
    element.hidden = chart.element.hidden = !varies("best") && !varies("bound");
    if (element.hidden) return;
    const engines = [...new Set(column("engine").filter(Boolean))];
    if (legend.length !== 2 + engines.length) rebuild(engines);
    const foundBy = (name) => moments.map(({ engine, best }) => (engine === name ? best : null));
    chart.draw([...["seconds", "best", "bound"].map(column), ...engines.map(foundBy)]);
    point();
  }

  return { element, redraw: keepDrawn(element, [chart], draw, signal) };
}

/** The last digits of a cost are the ones that change, so they are shown while they fit. */
function exact(value) {
  return Math.abs(value) < 1e6 ? integer(value) : compact(value);
}

function padded(least, most) {
  const margin = Math.max(0.5, (most - least) / 12);
  return [least - margin, most + margin];
}
