// One chart of the trace, with a legend that reads out the latest or the hovered values.

import { number } from "../format.js";
import { bandColumns, bandOptions } from "./bands.js";
import { binned } from "./bins.js";
import { figure } from "./figure.js";
import { AXES } from "./measures.js";

const PIXELS_PER_BIN = 2;

/** `linesNow` gives the lines to draw: a portfolio gains one whenever a new engine joins in. */
export function panel({ title, hint, y = {} }, linesNow, onZoom) {
  const chart = figure(title, hint);
  let drawn = "";
  let lines = [];
  let range = [0, 1];
  let isHovered = false;

  function rebuild(newLines, axis) {
    lines = chart.setLegend(newLines);
    const x = { ...axis, scale: { dir: axis.falls ? -1 : 1, range: () => range } };
    const options = bandOptions(lines, (...hovered) => point(axis, ...hovered), onZoom);
    chart.setPlot(`${title} against ${axis.title.toLowerCase()}`, { x, y, ...options });
  }

  function point(axis, x, values = lines.map(latest)) {
    isHovered = x !== undefined;
    chart.point(isHovered ? axis.place(x) : "");
    lines.forEach((line, i) => line.readOut(number(values[i])));
  }

  /** Show the panel if it has something to say. All do this before any draws, for their widths. */
  function reveal(axisName) {
    const varies = ({ trace, column, engine }) => trace.varies(column, engine);
    chart.element.hidden = !linesNow(axisName).some(varies);
    return !chart.element.hidden;
  }

  function draw(axisName, [from, to]) {
    const wanted = linesNow(axisName);
    const description = [axisName, ...wanted.map(({ label }) => label)].join();
    if (description !== drawn) rebuild(wanted, AXES[axisName]);
    drawn = description;
    range = from < to ? [from, to] : [0, 2 * to];
    const bins = Math.max(2, Math.round(chart.canvas.clientWidth / PIXELS_PER_BIN));
    chart.draw(bandColumns(lines, binned(lines, axisName, [from, to], bins)));
    if (!isHovered) point();
  }

  return { element: chart.element, reveal, draw, destroy: chart.destroy };
}

function latest({ trace, column, engine }) {
  return trace.latest(column, engine);
}
