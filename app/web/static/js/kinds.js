// The kinds of problem, and the words that each has for its parts.

import { count } from "./format.js";

const FORMULA = { variable: ["variable"], rule: "clause", answer: "assignment" };
const QUADRATIC = {
  extension: "json",
  variable: ["variable"],
  rule: "term",
  hardRule: "constraint",
  answer: "assignment",
  goal: "energy",
  isQuadratic: true,
};

export const KINDS = {
  cnf: { ...FORMULA, title: "CNF", extension: "cnf", hardRule: "clause" },
  wcnf: { ...FORMULA, title: "MaxSAT", extension: "wcnf", hardRule: "hard clause" },
  graph: {
    title: "Graph",
    extension: "col",
    variable: ["vertex", "vertices"],
    rule: "edge",
    hardRule: "edge",
    answer: "colouring",
  },
  csp: {
    title: "Constraints",
    extension: "json",
    variable: ["variable"],
    rule: "constraint",
    hardRule: "constraint",
    answer: "assignment",
  },
  qubo: { ...QUADRATIC, title: "QUBO" },
  ising: { ...QUADRATIC, title: "Ising model" },
  maxcut: {
    ...QUADRATIC,
    title: "Maximum cut",
    variable: ["vertex", "vertices"],
    rule: "edge",
    goal: "cut",
  },
};

/** Such as "CNF · 250 variables · 1,065 clauses". */
export function describeProblem({ kind, variables, clauses }) {
  const { title, variable, rule } = KINDS[kind];
  return [title, count(variables, ...variable), count(clauses, rule)].join(" · ");
}
