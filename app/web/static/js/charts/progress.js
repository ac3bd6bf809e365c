// The chart of an optimisation: the best value and the proved bound, closing in on each other.

import { followRows } from "../api/rows.js";
import { h } from "../dom.js";
import { capitalised, duration, exact } from "../format.js";
import { goalOf } from "../jobs.js";
import { faded, figure, keepDrawn, steps } from "./figure.js";
import { penAmong } from "./lines.js";
import { magnified, SECONDS } from "./scales.js";

const EARLIEST_SECONDS = 1e-4; // A logarithmic axis has no place for zero.
const LINEAR_WIDTH = 10;
const MIN_VALUES = 3; // With fewer, the verdict has said it all.

/** `follow` draws a run's improvements as they come. Call `redraw` when its job has changed. */
export function progressChart(run, signal) {
  const chart = figure(
    "Best so far",
    "each dot is a better answer; the scale is finest near the last",
  );
  const element = h("section", { class: "card progress", hidden: true }, chart.element);
  const improvements = [];
  let moments = [];
  let focus = null;
  let legend = [];

  function rebuild(engines) {
    legend = chart.setLegend([
      { label: capitalised(goalOf(run.job).name), pen: "ink" },
      { label: "Proved bound", pen: "bound" },
      ...engines.map((engine) => ({ label: engine, pen: penAmong(engine, engines), isDot: true })),
    ]);
    const [best, bound, ...finders] = legend;
    const line = { paths: steps, points: { show: false } };
    const dots = ({ colour }) => ({
      paths: () => null,
      points: { show: true, size: 7, stroke: colour, fill: colour },
    });
    chart.setPlot(`The best ${goalOf(run.job).name} and its bound against time`, {
      x: SECONDS,
      y: magnified(() => focus),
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
    legend[0].readOut(exact(best));
    legend[1].readOut(bound === null ? "none" : exact(bound));
  }

  function draw() {
    moments = momentsOf(improvements, run.job.result?.seconds ?? run.trace.latest("seconds"));
    const column = (part) => moments.map((moment) => moment[part]);
    const varies = (part) => new Set([null, ...column(part)]).size > MIN_VALUES;
    element.hidden = chart.element.hidden = !varies("best") && !varies("bound");
    if (element.hidden) return;
    focus = focusOf(moments);
    const engines = [...new Set(column("engine").filter(Boolean))];
    if (legend.length !== 2 + engines.length) rebuild(engines);
    const foundBy = (name) => moments.map(({ engine, best }) => (engine === name ? best : null));
    chart.draw([...["seconds", "best", "bound"].map(column), ...engines.map(foundBy)]);
    point();
  }

  function follow() {
    if (!goalOf(run.job)) return;
    return followRows(run.job.id, "improvements", signal, ({ rows }) => {
      improvements.push(...rows);
      redraw();
    });
  }

  const redraw = keepDrawn(element, [chart], draw, signal);
  return { element, redraw, follow };
}

/** The improvements as points to draw, and one more at `now`. A better best has its `engine`. */
function momentsOf(improvements, now = 0) {
  const moments = improvements.map(({ seconds, best, bound, engine }, i) => ({
    seconds: Math.max(seconds, EARLIEST_SECONDS),
    best: best === null ? null : Number(best),
    bound: bound === null ? null : Number(bound),
    engine: best === (improvements[i - 1]?.best ?? null) ? null : engine,
  }));
  const last = moments.at(-1);
  return last?.seconds < now ? [...moments, { ...last, seconds: now, engine: null }] : moments;
}

/** The last improvements are tiny beside the first and beside the gap, so they get the room. */
function focusOf(moments) {
  const bests = [...new Set(moments.map(({ best, bound }) => best ?? bound))];
  const centre = bests.at(-1);
  return { centre, width: Math.max(LINEAR_WIDTH, Math.abs(bests[bests.length >> 1] - centre)) };
}
