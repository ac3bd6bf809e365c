// The method's classic picture: as the temperature falls, each neuron leaves 0 for +1 or −1.

import { followRows } from "../api/rows.js";
import { h } from "../dom.js";
import { count, number } from "../format.js";
import { faded, figure, keepDrawn } from "./figure.js";

const BINARY_ENDS = "+1 is true and −1 is false";
const POTTS_ENDS = "+1 is its last value and −1 is any other";
const MIN_TEMPERATURES = 5;
const MAX_TEMPERATURES = 600;
const HUE_SPREAD = 26; // Neighbouring lines differ a little, so that the eye can follow one.

/** A chart for each job that follows neurons, side by side. `follow` draws them as they come. */
export function neuronsCard(jobs, signal) {
  const anneals = jobs.filter(({ parameters }) => parameters.neurons).map(annealChart);
  const charts = anneals.map(({ chart }) => chart);
  const ends = jobs[0].problem.kind.endsWith("cnf") ? BINARY_ENDS : POTTS_ENDS;
  const hint = h("small", {}, `Each line is a variable: 0 is undecided, ${ends}.`);
  const element = h(
    "section",
    { class: "card neurons", hidden: true },
    h("header", {}, h("h2", {}, "The neurons decide"), hint),
    h("div", {}, ...charts.map((chart) => chart.element)),
  );

  function draw() {
    const shown = anneals.filter((anneal) => anneal.reveal());
    element.hidden = shown.length === 0;
    for (const anneal of shown) anneal.draw();
  }

  const redraw = keepDrawn(element, charts, draw, signal);
  const follow = () => Promise.all(anneals.map((anneal) => anneal.follow(signal, redraw)));
  return { element, follow };
}

function annealChart({ id, parameters: { algorithm, t_end } }) {
  const chart = figure(`${algorithm.toUpperCase()}’s neurons`, "against falling temperature");
  let rows = []; // The last at each temperature, since the temperature last rose.
  let variables = [];
  let isPlotted = false;
  let hasShown = false;

  function add(page) {
    variables = page.variables;
    for (const row of page.rows) {
      const last = rows.at(-1)?.temperature;
      if (row.temperature > last) rows = [];
      if (row.temperature === last) rows.pop();
      rows.push(row);
    }
  }

  function plot() {
    const [{ colour }] = chart.setLegend([
      { label: count(variables.length, "neuron"), pen: algorithm },
    ]);
    const shade = (i) => `oklch(from ${colour()} l c calc(h + ${HUE_SPREAD * Math.sin(i * 2.4)}))`;
    const lineOf = (_, i) => ({
      stroke: () => faded(shade(i), 70),
      width: 1.1,
      points: { show: false },
    });
    let focused = null;
    chart.setPlot(`The values of ${count(variables.length, "neuron")} against temperature`, {
      x: {
        scale: { dir: -1, range: (_, least, most) => [Math.min(least, t_end ?? least), most] },
        tick: (t) => `T = ${number(t)}`,
        axis: { space: 72 },
      },
      y: {
        scale: { range: [-1.04, 1.04] },
        axis: { splits: [-1, 0, 1] },
        tick: (v) => ["−1", "0", "+1"][v + 1],
      },
      series: [{}, ...variables.map(lineOf)],
      focus: { alpha: 0.2 },
      cursor: { x: false, focus: { prox: 8 } },
      hooks: {
        setSeries: [(plot, series) => point(plot, (focused = series))],
        setCursor: [(plot) => point(plot, focused)],
      },
    });
    isPlotted = true;
  }

  function point({ cursor: { idx }, data }, series) {
    if (!series || idx == null) return chart.point("");
    const variable = variables[series - 1];
    const name = typeof variable === "number" ? `variable ${variable}` : variable;
    chart.point(`${name} is ${data[series][idx].toFixed(2)} at T = ${number(data[0][idx])}`);
  }

  function draw() {
    if (!isPlotted) plot();
    const stride = Math.ceil(rows.length / MAX_TEMPERATURES);
    const rising = rows.toReversed().filter((_, i) => i % stride === 0);
    const lines = variables.map((_, i) => rising.map(({ values }) => values[i]));
    chart.draw([rising.map(({ temperature }) => temperature), ...lines]);
  }

  /** Once shown it stays, or it would blink at the start of each try. */
  function reveal() {
    hasShown ||= rows.length >= MIN_TEMPERATURES;
    chart.element.hidden = !hasShown;
    return hasShown;
  }

  function follow(signal, onChange) {
    return followRows(id, "neurons", signal, (page) => {
      add(page);
      onChange();
    });
  }

  return { chart, reveal, draw, follow };
}
