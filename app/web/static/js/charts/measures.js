// What there is to chart, and what it can be charted against.

import { duration, number } from "../format.js";
import { goalOf } from "../jobs.js";
import { KINDS } from "../kinds.js";
import { COUNTS, SHARE, WHOLE } from "./scales.js";

export const AXES = {
  sweep: { ...WHOLE, title: "Sweep", place: (x) => `sweep ${number(x)}` },
  temperature: {
    title: "Temperature",
    tick: number,
    place: (x) => `T = ${number(x)}`,
    falls: true,
  },
  seconds: { title: "Time", tick: (x) => (x ? duration(x) : "0"), place: duration },
};

/** What the search tries to bring down. Each has a second column, for its best so far. */
export function goalsOf(job) {
  const goal = goalOf(job);
  const cost = goal?.name === "colours" ? "Colours" : "Cost";
  const broken = `Broken ${KINDS[job.problem.kind].hardRule}s`;
  return [
    goal && { title: cost, column: "cost", best: "best_cost", y: WHOLE },
    { title: broken, column: "unsatisfied", best: "best", y: COUNTS, hint: "log scale" },
  ].filter(Boolean);
}

/** The state of an anneal. Engines that have no temperature have none of these. */
export const THERMODYNAMICS = [
  { title: "Energy", column: "energy", hint: "distance from a solution" },
  { title: "Entropy", column: "entropy", hint: "what is still undecided" },
  {
    title: "Saturation",
    column: "saturation",
    hint: "0 is undecided, 1 frozen",
    y: SHARE,
  },
];
