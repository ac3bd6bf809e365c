// The history of an optimisation, taken from its trace.

import { goalOf } from "../jobs.js";

const EARLIEST_SECONDS = 1e-4; // A logarithmic axis has no place for zero.

/**
 * Each moment at which the `best` value or the `bound` moved, and then the latest. A moment has its
 * `seconds`, and where the best moved, the `engine` that moved it.
 */
export function momentsOf({ job, trace }) {
  const goal = goalOf(job);
  if (!goal) return [];
  const moments = [{ seconds: EARLIEST_SECONDS, best: null, bound: null }];

  function note(seconds, newBest, newBound, engine, isLatest) {
    const last = moments.at(-1);
    const [best, bound] = [known(newBest) ?? last.best, known(newBound) ?? last.bound];
    if (best === last.best && bound === last.bound && !isLatest) return;
    seconds = Math.max(seconds, last.seconds);
    moments.push({ seconds, best, bound, engine: best === last.best ? null : engine });
  }

  const [times, bests, bounds] = ["seconds", goal.column, "bound"].map((each) =>
    trace.column(each),
  );
  trace.engineOfRow.forEach((engine, row) =>
    note(times[row], bests[row], bounds[row], engine, row === trace.length - 1),
  );
  const { unsatisfied, seconds, bound, engine } = job.result ?? {};
  if (unsatisfied === 0) note(seconds, goal.value, bound, engine, true);
  return moments.slice(1);
}

function known(value) {
  return value == null || Number.isNaN(value) ? null : Number(value);
}
