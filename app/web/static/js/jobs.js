// Facts about a job as the API gives it.

import { KINDS } from "./kinds.js";

export function hasEnded(job) {
  return job.state !== "queued" && job.state !== "running";
}

export function hasAnswer({ result }) {
  return result?.unsatisfied != null;
}

/** What a job optimises, if anything: its `name`, and its best `value` so far. */
export function goalOf({ problem, parameters, result, progress }) {
  const { objective, cost, colors } = result ?? progress;
  const { goal } = KINDS[problem.kind];
  if (goal || objective !== undefined) return { name: goal ?? "objective", value: objective };
  if (problem.kind !== "graph") return cost === undefined ? null : { name: "cost", value: cost };
  return parameters.colors == null ? { name: "colours", value: colors ?? cost } : null;
}

export function nameOf(job) {
  return job.name || `Job ${job.id.slice(0, 8)}`;
}

/** How many hard constraints are broken by the final answer, or by the best so far. */
export function brokenIn({ result, progress }) {
  return result ? result.unsatisfied : progress.best;
}
