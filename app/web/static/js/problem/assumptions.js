// Assumptions, which the API gives back in any of the ways that they can be written.

import { namer } from "./variables.js";

/** Each as a [name, value] pair. */
export function assumptionsIn(written, variables) {
  if (!Array.isArray(written)) return Object.entries(written ?? {});
  const nameOf = namer(variables);
  const names = new Set(variables.map(({ name }) => name));
  return written.map((word) => {
    if (typeof word === "number") return [nameOf(word), word > 0];
    if (names.has(word)) return [word, true];
    if (word.startsWith("-") && names.has(word.slice(1))) return [word.slice(1), false];
    return word.match(/^(.*)=(.*)$/)?.slice(1) ?? [word, true];
  });
}
