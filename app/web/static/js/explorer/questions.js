// What the explorer asks of a problem. `picks` is always a Map from a variable to its value.

import { ask, MAX_SECONDS } from "../api/ask.js";
import { getAll } from "../api/routes.js";
import { goalOf } from "../jobs.js";
import { assumptionsIn } from "../problem/assumptions.js";

// Once it knows what is forced, a job spends the rest of its time on the optimum, if there is one.
const RISING_SECONDS = [0.5, 2, MAX_SECONDS];
const LISTING_SECONDS = 10; // Then the best so far stands in for an optimum that is hard to prove.

export function questionsOn(problem, variables) {
  const language = problem.kind === "csp" ? MODEL : FORMULA;
  const about = (picks, over) => ({
    ...(picks.size > 0 && { assume: language.assume(picks) }),
    ...(over && { over: over.map(language.key) }),
  });

  function conflictIn({ conflict }, picks) {
    if (!conflict) return null;
    const names = new Set(assumptionsIn(conflict.assumptions, variables).map(([name]) => name));
    const clashing = [...picks].filter(([{ name }]) => names.has(name));
    return { ...conflict, picks: new Map(clashing) };
  }

  return {
    assumptions: (picks) => about(picks),

    /** The picks' `conflict`, or else the `possible` values of `over`, if that is `complete`. */
    async outlook(picks, over, signal) {
      const question = { ...about(picks, over), forced: true, explain: true, assignment: false };
      let result = null;
      for (const time_limit of problem.kind === "cnf" ? [MAX_SECONDS] : RISING_SECONDS) {
        result = await ask(problem, { ...question, time_limit }, signal);
        if (result.conflict?.minimal ?? result.complete) break;
      }
      const { complete } = result;
      const possible = result.status !== "UNSATISFIABLE" && complete;
      return {
        conflict: conflictIn(result, picks),
        possible: possible ? language.possible(result, over) : new Map(),
        complete,
      };
    },

    /** Why the picks cannot all hold, or null if that was not found. */
    async conflict(picks, signal) {
      const question = { ...about(picks), explain: true, assignment: false };
      return conflictIn(await ask(problem, question, signal), picks);
    },

    /** Up to `most` `solutions`, each with a value for each variable, and whether that is all. */
    solutions(picks, most, signal) {
      async function read(job) {
        const { solutions } = await getAll(`jobs/${job.id}/solutions`, {}, signal);
        return {
          solutions: solutions.map((each) => language.values(each, variables)),
          complete: job.result.complete,
          haveCosts: goalOf(job) !== null,
        };
      }
      const question = {
        ...about(picks, variables),
        solutions: most,
        time_limit: LISTING_SECONDS,
        assignment: false,
      };
      return ask(problem, question, signal, read);
    },

    /** The `name` and the `value` of a solution's cost or objective. */
    goal(values, signal) {
      const all = new Map(variables.map((variable, i) => [variable, values[i]]));
      const question = { ...about(all), time_limit: LISTING_SECONDS, assignment: false };
      return ask(problem, question, signal, goalOf);
    },
  };
}

const MODEL = {
  key: ({ name }) => name,
  assume: (picks) => Object.fromEntries([...picks].map(([{ name }, value]) => [name, value])),
  values: (solution, variables) => variables.map(({ name }) => solution[name]),
  possible: ({ possible }, over) => new Map(over.map((each) => [each, possible[each.name]])),
};

const FORMULA = {
  key: ({ number }) => number,
  assume: (picks) => [...picks].map(literalOf),

  values(solution, variables) {
    const literals = new Set(solution);
    return variables.map(({ number }) => literals.has(number));
  },

  possible({ forced }, over) {
    const literals = new Set(forced);
    const valuesOf = (each) =>
      [true, false].filter((value) => !literals.has(-literalOf([each, value])));
    return new Map(over.map((each) => [each, valuesOf(each)]));
  },
};

function literalOf([{ number }, value]) {
  return value ? number : -number;
}
