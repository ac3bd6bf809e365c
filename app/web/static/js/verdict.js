// What has become of a job, in plain words.

import { count, exact, integer } from "./format.js";
import { goalOf } from "./jobs.js";
import { KINDS } from "./kinds.js";

const WHY_IT_STOPPED = {
  exhausted: "The search ran to its end",
  time_limit: "Time ran out",
  cancelled: "The job was cancelled",
};

/** A `headline` and its `explanation`, with the `tone` and `symbol` to show them in. */
export function verdictOf(job) {
  if (job.state === "failed") return verdict("bad", "alert", "Failed", job.error);
  if (job.state === "queued") return verdict("plain", "clock", "Queued", "Waiting for a worker.");
  if (job.state === "running") return running(job);
  if (!job.result) return verdict("plain", "stop", "Cancelled", "It stopped before any result.");
  if (job.result.status === "UNKNOWN") return unknown(job);
  const found = job.result.status === "UNSATISFIABLE" ? impossible(job) : solved(job);
  return job.state === "cancelled" ? cancelled(job, found) : found;
}

/** For a job that had not ended when the service last answered. */
export function outOfTouch({ state }) {
  const explanation = `The job was ${state} when the service last answered.`;
  return verdict("unsure", "question", "No news", explanation);
}

function solved(job) {
  const [headline, explanation] = SOLVED[job.problem.kind](job);
  return verdict("good", "check", headline, explanation + howMany(job));
}

function cancelled(job, { explanation }) {
  const { name, value } = goalOf(job) ?? {};
  const figure = name === "colours" ? count(value, "colour") : `${name} ${exact(value)}`;
  const headline = value == null ? "Cancelled" : `Cancelled at ${figure}`;
  return verdict("plain", "stop", headline, `What it had found by then is kept. ${explanation}`);
}

function verdict(tone, symbol, headline, explanation) {
  return { tone, symbol, headline, explanation };
}

function running({ attempts, problem }) {
  const again = attempts > 1 ? `A worker was lost, so this is attempt ${attempts}. ` : "";
  const promise = `If you cancel, the best ${KINDS[problem.kind].answer} so far is kept.`;
  return verdict("busy", "busy", "Running", again + promise);
}

function unknown({ state, problem, parameters, result }) {
  const { answer, hardRule } = KINDS[problem.kind];
  const seen =
    result.unsatisfied === null
      ? `no ${answer} had been tried`
      : `the best ${answer} seen still breaks ${count(result.unsatisfied, hardRule)}`;
  const advice = ["auto", "cdcl", "kissat"].includes(parameters.algorithm)
    ? "more time may settle it"
    : "the auto algorithm searches harder, and may prove that none does";
  const why = WHY_IT_STOPPED[result.stop] ?? "The search stopped";
  const explanation = `${why}, and ${seen}. A solution may or may not exist: ${advice}.`;
  return state === "cancelled"
    ? verdict("plain", "stop", "Cancelled", explanation)
    : verdict("unsure", "question", "No solution found", explanation);
}

function impossible({ problem, parameters }) {
  const assuming = parameters.assume ? " and keeps the assumptions" : "";
  if (problem.kind === "graph" && !assuming) {
    const colours = count(parameters.colors, "colour");
    const proof = `It is proved that with ${colours}, some edge has the same one at both ends.`;
    return verdict("proof", "never", `Impossible with ${colours}`, proof);
  }
  const { answer, hardRule } = KINDS[problem.kind];
  const proof = `It is proved that no ${answer} satisfies every ${hardRule}${assuming}.`;
  return verdict("proof", "never", "Unsatisfiable", proof);
}

function howMany({ parameters, result: { count: found, complete } }) {
  if (found === undefined) return "";
  if (parameters.samples) return ` The job listed ${count(found, "different sample")}.`;
  if (!complete) return ` The job listed ${count(found, "solution")}, and there may be more.`;
  return found === 1
    ? " It is the only solution."
    : ` There are ${integer(found)} solutions in all.`;
}

function among({ parameters }) {
  return parameters.fewest_changes ? " with as few changes" : "";
}

function quadratic({ problem, result }) {
  const measure = KINDS[problem.kind].goal;
  const figure = `${measure} ${exact(result.objective)}`;
  const checked = `The ${measure} was worked out again from the problem.`;
  return result.status === "OPTIMUM"
    ? [`Optimal at ${figure}`, `${checked} It is proved that none is better.`]
    : [`Solved at ${figure}`, `${checked} A better one may exist.`];
}

const SOLVED = {
  qubo: quadratic,
  ising: quadratic,
  maxcut: quadratic,

  cnf: () => ["Satisfiable", "The assignment was checked: it satisfies every clause."],

  csp(job) {
    const goal = goalOf(job);
    if (!goal) return ["Solved", "The values were checked: they meet every constraint."];
    const figure = `${goal.name} ${exact(goal.value)}`;
    const checked = "The values were checked: they meet every hard constraint.";
    return job.result.status === "OPTIMUM"
      ? [`Optimal at ${figure}`, `${checked} It is proved that none are better${among(job)}.`]
      : [`Solved at ${figure}`, `${checked} Better ones may exist.`];
  },

  wcnf(job) {
    const { result } = job;
    const cost = integer(result.cost);
    const checked = `Every hard clause holds, and the broken soft clauses weigh ${cost}.`;
    return result.status === "OPTIMUM"
      ? [`Optimal at cost ${cost}`, `${checked} It is proved that nothing costs less${among(job)}.`]
      : [`Solved at cost ${cost}`, `${checked} A cheaper assignment may exist.`];
  },

  graph({ parameters, result }) {
    const checked = "The colouring was checked: the ends of every edge differ.";
    const isFewest =
      result.bound === result.colors && parameters.colors == null && !parameters.fewest_changes;
    const fewer = isFewest ? "It is proved that fewer cannot do." : "Fewer colours may be enough.";
    return [`Coloured with ${count(result.colors, "colour")}`, `${checked} ${fewer}`];
  },
};
