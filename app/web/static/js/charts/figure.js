// What every chart has: a title, a place for uPlot to draw in, and a legend.

import uPlot from "../../vendor/uplot/uPlot.esm.js";
import { fill, h, write } from "../dom.js";
import { compact } from "../format.js";
import { oncePerFrame } from "../timing.js";

const FONT = '11px "Inter", system-ui, sans-serif';

/** `hint` stands beside the title, except while `point` has something to say there. */
export function figure(title, hint) {
  const legend = h("ul", { class: "legend" });
  const place = h("span", { class: "place", "data-hint": hint });
  const canvas = h("div", { class: "plot", role: "img" });
  const element = h(
    "figure",
    { class: "chart", "aria-label": title, hidden: true },
    h("figcaption", {}, h("h3", {}, title), place),
    canvas,
    legend,
  );
  const size = () => ({ width: canvas.clientWidth, height: canvas.clientHeight });
  let plot = null;

  /** Entries have a `label` and a `pen`. Each gets a `colour()`, and a `readOut` for its value. */
  function setLegend(entries) {
    const keys = entries.map(({ pen, isDot }) => h("i", { "data-pen": pen, "data-dot": isDot }));
    const readouts = entries.map(() => h("b"));
    fill(
      legend,
      entries.map(({ label }, i) => h("li", {}, keys[i], label, " ", readouts[i])),
    );
    return entries.map((entry, i) => ({
      ...entry,
      colour: () => getComputedStyle(keys[i]).color,
      readOut: (text) => write(readouts[i], text),
    }));
  }

  /** Start a plot afresh. `x` and `y` have uPlot's `scale` and `axis`, and a `tick` format. */
  function setPlot(description, { x, y, cursor, ...options }) {
    const style = getComputedStyle(canvas);
    const axisOf = ({ axis, tick = compact }) => ({
      font: FONT,
      stroke: () => style.color,
      grid: { stroke: () => style.borderColor, width: 1 },
      ticks: { show: false },
      gap: 6,
      values: (_, ticks) => ticks.map((value) => tick(value)),
      ...axis,
    });
    canvas.ariaLabel = description;
    plot?.destroy();
    const settings = {
      ...size(),
      padding: [8, 16, 0, 0],
      legend: { show: false },
      scales: { x: { time: false, ...x.scale }, y: y.scale ?? {} },
      axes: [
        { size: 24, space: 56, ...axisOf(x) },
        { size: 50, ...axisOf(y) },
      ],
      cursor: { y: false, points: { show: false }, drag: { x: false }, ...cursor },
      ...options,
    };
    plot = new uPlot(settings, [], canvas);
  }

  function draw(columns) {
    plot.batch(() => {
      plot.setSize(size());
      plot.setData(columns);
    });
  }

  const point = (text) => write(place, text);
  return { element, canvas, setLegend, setPlot, draw, point, destroy: () => plot?.destroy() };
}

/** Gives a function that asks for `draw`, which also runs when the size or the theme changes. */
export function keepDrawn(element, charts, draw, signal) {
  const redraw = oncePerFrame(() => signal.aborted || draw());
  const resizing = new ResizeObserver(redraw);
  resizing.observe(element);
  addEventListener("themechange", redraw, { signal });
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    for (const chart of charts) chart.destroy();
  });
  return redraw;
}

export const steps = uPlot.paths.stepped({ align: 1 });

export function faded(colour, percent) {
  return `color-mix(in srgb, ${colour} ${percent}%, transparent)`;
}
