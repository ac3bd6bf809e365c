// An answer of any kind as one list of entries, each with a `name` and a `value`.

/** `variables` are those that the problem has named. They come before any that it has not. */
export function entriesOf({ assignment, values }, variables) {
  if (Array.isArray(values)) return values.map((value, i) => ({ name: `Vertex ${i + 1}`, value }));
  const named = variables.map(({ name, number, domain }) => ({
    name,
    value: assignment ? assignment[number - 1] > 0 : values[name],
    mark: domain.size === 1 ? "given" : undefined,
  }));
  const taken = new Set(variables.map(({ number }) => number));
  const unnamed = (assignment ?? [])
    .filter((literal) => !taken.has(Math.abs(literal)))
    .map((literal) => ({ name: String(Math.abs(literal)), value: literal > 0 }));
  return named.concat(unnamed);
}
