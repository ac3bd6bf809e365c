// A histogram of what a job's samples cost.

import { getAll } from "../api/routes.js";
import { h } from "../dom.js";
import { count, exact, integer, mean } from "../format.js";
import { goalOf } from "../jobs.js";
import { axis, placed } from "./ruler.js";

const MAX_BARS = 40;

export function hasCostedSamples(job) {
  return job.parameters.samples > 0 && job.result.count > 0 && goalOf(job) !== null;
}

export async function samplesHistogram(job, signal) {
  const { costs, occurrences } = await getAll(`jobs/${job.id}/solutions`, {}, signal);
  if (!costs) return null;
  const [best, worst] = [costs[0], costs.at(-1)].map(Number);
  const [least, most] = [Math.min(best, worst), Math.max(best, worst)];
  const isWhole = costs.every((cost) => Number.isInteger(Number(cost)));
  const fair = (most - least) / MAX_BARS;
  const width = (isWhole ? Math.ceil(fair) : fair) || 1;
  const span = [least - width, most + width];
  const searchesIn = (places) => places.reduce((sum, i) => sum + occurrences[i], 0);
  const bins = Map.groupBy(costs.keys(), (i) => Math.round((Number(costs[i]) - best) / width));
  const tallest = Math.max(...[...bins.values()].map(searchesIn));
  const { name } = goalOf(job);

  const bars = [...bins].map(([bin, places]) => {
    const ends = new Set([costs[places[0]], costs[places.at(-1)]].map(exact));
    const words = `${name} ${[...ends].join(" to ")}: ${count(searchesIn(places), "sample")}`;
    const onpointerenter = () => (readout.textContent = words);
    const attributes = { title: words, "aria-label": words, "data-best": bin === 0 };
    const bar = h("li", { ...attributes, onpointerenter });
    bar.style.height = `${(100 * searchesIn(places)) / tallest}%`;
    return placed(bar, span, best + (bin - 0.45) * width, best + (bin + 0.45) * width);
  });
  const all = [...costs.keys()];
  const atBest = searchesIn(all.filter((i) => costs[i] === costs[0]));
  const average = all.reduce((sum, i) => sum + Number(costs[i]) * occurrences[i], 0);
  const summary =
    `${integer(atBest)} of ${count(searchesIn(all), "sample")} reached ${exact(costs[0])}. ` +
    `The mean is ${mean([average / searchesIn(all)])}.`;
  const readout = h("small", {}, `The tallest bar has ${count(tallest, "sample")}.`);
  const title = `Samples by ${name}`;
  return h(
    "figure",
    { class: "histogram", "aria-label": title },
    h("figcaption", {}, h("h3", {}, title), h("small", {}, summary)),
    h("ol", {}, bars),
    axis(span, isWhole),
    readout,
  );
}
