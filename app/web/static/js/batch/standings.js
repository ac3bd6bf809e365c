// How a batch's jobs fare against the others on the same problem, where solutions have a cost.

import { goalOf } from "../jobs.js";

export function isSolved({ state, result }) {
  return state === "done" && result.status !== "UNKNOWN";
}

/** The cost, colours or objective of a job's solution, if it has one. */
export function valueOf(job) {
  return job.result?.unsatisfied === 0 ? goalOf(job)?.value : undefined;
}

/** The solved jobs that no other has beaten. */
export function unbeatenAmong(jobs) {
  return byProblem(jobs.filter(isSolved)).flatMap((rivals) => {
    const rises = ({ problem, result }) =>
      problem.kind === "maxcut" || result.bound > result.objective;
    const [values, isRising] = [rivals.map(valueOf), rivals.some(rises)];
    const best = values.reduce((a, b) => (b > a === isRising ? b : a));
    return rivals.filter((_, i) => values[i] === best);
  });
}

/** The done jobs on the problems for which each of the algorithms has a value. */
export function comparableAmong(jobs, algorithms) {
  const valued = jobs.filter((job) => isSolved(job) && valueOf(job) != null);
  const hasAll = (rivals) => new Set(rivals.map(algorithmOf)).size === algorithms.length;
  return byProblem(valued).filter(hasAll).flat();
}

/** A file has several jobs with one algorithm where the batch has lists of parameters. */
export function filesIn(jobs) {
  return new Set(jobs.map(({ problem, name }) => `${problem.id} ${name}`)).size;
}

export function algorithmOf(job) {
  return job.parameters.algorithm;
}

function byProblem(jobs) {
  return [...Map.groupBy(jobs, ({ problem }) => problem.id).values()];
}
