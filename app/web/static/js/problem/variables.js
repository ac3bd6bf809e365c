// The variables that a problem has named. Each has a `name` and a `domain`, and those of a formula
// have their `number` too.

import { getNames, getVariables } from "../api/routes.js";
import { KINDS } from "../kinds.js";

const MAX_LISTED = 200;
const MAX_CLAUSES_TO_EXPLORE = 2_000_000; // The service loads a problem to tell its names.

export async function variablesOf({ id, kind }, signal) {
  if (kind === "graph" || KINDS[kind].isQuadratic) return [];
  if (kind === "csp") {
    const { variables, domains } = await getVariables(id, signal);
    const distinct = domains.map(domainOf);
    return variables.map(({ name, domain }) => ({ name, domain: distinct[domain] }));
  }
  const { names } = await getNames(id, signal);
  const domain = domainOf("bool");
  return Object.entries(names).map(([name, number]) => ({ name, number, domain }));
}

export async function isExplorable(problem, signal) {
  if (problem.clauses > MAX_CLAUSES_TO_EXPLORE) return false;
  return problem.kind === "csp" || (await variablesOf(problem, signal).catch(() => [])).length > 0;
}

/** For a member of an array, such as `shift[ann][3]`, the array's name and then each index. */
export function indexesOf(name) {
  const [, array, indexes] = name.match(/^([^[]+)\[(.*)\]$/s) ?? [];
  return array ? [array, ...indexes.split("][")] : null;
}

/** A function from a literal to the name of its variable, or else to its number as text. */
export function namer(variables) {
  const names = new Map(variables.map(({ name, number }) => [number, name]));
  return (literal) => names.get(Math.abs(literal)) ?? String(Math.abs(literal));
}

/** The values of a domain, unless it is a range with too many to offer one by one. */
export function listedValues({ values, min, size }) {
  if (values || size > MAX_LISTED) return values;
  return Array.from({ length: size }, (_, i) => min + i);
}

/** A domain has its `size`, and either its `values` or, for a range, its `min` and `max`. */
function domainOf(spec) {
  if (spec === "bool") return { size: 2, values: [true, false] };
  if (Array.isArray(spec)) return { size: spec.length, values: spec };
  return { size: spec.max - spec.min + 1, ...spec };
}
