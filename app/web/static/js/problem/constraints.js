// The clauses, edges or constraints of a problem, in the words of whoever wrote it.

import { toJson } from "../api/json.js";
import { getDimacs, getModel } from "../api/routes.js";
import { namer } from "./variables.js";

/**
 * `describe` takes a constraint as a result names it, and gives its `label`, its `text` and, if it
 * is soft, its `weight`. `brokenBy` names those that an answer breaks, where the page can tell.
 */
export async function constraintsOf(problem, variables, signal) {
  const model = problem.kind === "csp" && (await getModel(problem.id, signal));
  if (model) return modelConstraints(model);
  const lines = (await getDimacs(problem.id, signal)).split("\n");
  if (problem.kind === "csp") return opbConstraints(lines);
  const header = lines.find((line) => line.startsWith("p ")).split(" ");
  const body = lines.filter((line) => line && !"cp".includes(line[0]));
  return problem.kind === "graph" ? graphEdges(body) : formulaClauses(body, header[4], variables);
}

function graphEdges(lines) {
  const edges = lines.map((line) => line.match(/\d+/g).map((vertex) => vertex - 1));
  return {
    edges,
    describe: (number) => ({
      label: `Edge ${number}`,
      text: lines[number - 1].slice(2).replace(" ", " – "),
    }),
    brokenBy: ({ values }) => numbersOf(edges, ([a, b]) => values[a] === values[b]),
  };
}

/** In a weighted formula each line starts with its weight, and `top` is that of a hard clause. */
function formulaClauses(lines, top, variables) {
  const literalsOf = (line) =>
    line
      .split(" ")
      .slice(top ? 1 : 0, -1)
      .map(Number);
  const nameOf = namer(variables);
  return {
    describe(number) {
      const line = lines[number - 1];
      const [weight] = line.split(" ", 1);
      const text = clauseInWords(literalsOf(line), nameOf);
      return { label: `Clause ${number}`, text, weight: top && weight !== top && BigInt(weight) };
    },
    brokenBy({ assignment }) {
      const holds = (literal) => assignment[Math.abs(literal) - 1] === literal;
      return numbersOf(lines, (line) => !literalsOf(line).some(holds));
    },
  };
}

/** Such as "if a and b, then c or d", which is easier to follow than "not a or not b or c or d". */
function clauseInWords(literals, nameOf) {
  const causes = literals.filter((literal) => literal < 0).map(nameOf);
  const effects = literals.filter((literal) => literal > 0).map(nameOf);
  if (causes.length === 0) return effects.join(" or ") || "false";
  if (effects.length > 0) return `if ${causes.join(" and ")}, then ${effects.join(" or ")}`;
  return `not ${["", "", "both "][causes.length] ?? "all of "}${causes.join(" and ")}`;
}

/** A constraint that has no name goes by its place, which the indexes of a member may follow. */
export function labelOf(reference) {
  return /^\d+(\[|$)/.test(reference) ? `Constraint ${reference}` : reference;
}

function modelConstraints({ constraints = [] }) {
  const byLabel = new Map([
    ...constraints.map((each, place) => [String(place), each]),
    ...constraints.map((each, place) => [`${each.name}#${place}`, each]),
    ...constraints.map((each) => [each.name, each]),
  ]);

  /** A member's label is that of its constraint with indexes after it. */
  function find(label) {
    const bracket = label.lastIndexOf("[");
    return byLabel.get(label) ?? (bracket > 0 ? find(label.slice(0, bracket)) : { rule: "" });
  }

  return {
    describe(reference) {
      const constraint = typeof reference === "string" ? find(reference) : constraints[reference];
      const { name, for: loops, weight, per_unit } = constraint;
      const text = constraintInWords(constraint) + (loops ? ` for ${loops}` : "");
      return { label: name ? reference : labelOf(reference), text, weight, isPerUnit: per_unit };
    },
    brokenBy: () => [],
  };
}

/** A soft constraint starts with its weight in square brackets. */
function opbConstraints(lines) {
  const body = lines.filter((line) => !/^(\*|min:|max:|soft:)/.test(line));
  return {
    describe(place) {
      const [, weight, text] = body[place].match(/^(?:\[(\d+)\] )?(.*) ;$/);
      return { label: `Constraint ${place}`, text, weight: weight && BigInt(weight) };
    },
    brokenBy: () => [],
  };
}

function constraintInWords({ rule, type, scope, tuples, terms, min, max }) {
  if (rule !== undefined) return rule;
  if (type === "all_different") return `${scope.join(", ")} all differ`;
  if (type === "linear") {
    const sum = Object.entries(terms).map(([name, factor]) => `${factor} * ${name}`);
    const parts = [min, sum.join(" + ").replaceAll("+ -", "- "), max];
    return parts.filter((part) => part != null).join(" <= ");
  }
  return `(${scope.join(", ")}) ${type === "allowed" ? "in" : "not in"} ${toJson(tuples)}`;
}

/** The numbers, from 1, of the items that pass a test. */
function numbersOf(items, test) {
  return [...items.keys()].filter((i) => test(items[i])).map((i) => i + 1);
}
