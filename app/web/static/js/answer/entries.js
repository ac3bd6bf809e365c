// An answer of any kind as one list of entries. Each has a `name` and a `value`, and a `mark` where
// that value was given, assumed, changed or found to be forced.

import { assumptionsIn } from "../problem/assumptions.js";

/** `variables` are those that the problem has named. They come before any that it has not. */
export function entriesOf(
  { assignment, values, forced, possible, changed = [] },
  variables,
  assume,
) {
  if (Array.isArray(values)) return values.map((value, i) => ({ name: `Vertex ${i + 1}`, value }));
  const namesIn = (written) => assumptionsIn(written, variables).map(([name]) => name);
  const marks = new Map([
    ...namesIn(forced).map((name) => [name, "forced"]),
    ...Object.keys(possible ?? {}).map((name) => [name, possible[name].length === 1 && "forced"]),
    ...namesIn(changed).map((name) => [name, "changed"]),
    ...namesIn(assume).map((name) => [name, "assumed"]),
    ...variables.filter(({ domain }) => domain.size === 1).map(({ name }) => [name, "given"]),
  ]);
  const entry = (name, value) => ({ name, value, mark: marks.get(name) || undefined });

  if (!assignment && !variables.length) {
    return Object.entries(values).map((each) => entry(...each));
  }
  const named = variables.map(({ name, number }) =>
    entry(name, assignment ? assignment[number - 1] > 0 : values[name]),
  );
  const taken = new Set(variables.map(({ number }) => number));
  const unnamed = (assignment ?? [])
    .filter((literal) => !taken.has(Math.abs(literal)))
    .map((literal) => entry(String(Math.abs(literal)), literal > 0));
  return named.concat(unnamed);
}
