// A few numbered lines of a file, to preview it or to point at a fault.

import { h } from "../dom.js";

const MAX_BYTES = 4e6;
const MAX_CHARACTERS = 200;
const LOOKS_BINARY = /[\0-\x08]/;

/** Lines `first` to `last`, with `marked` set off. Null for a packed file or a line too far in. */
export async function excerpt(file, first, last, marked) {
  const text = await file
    .slice(0, MAX_BYTES)
    .text()
    .catch(() => "");
  const lines = text.trimEnd().split(/\r\n|\r|\n/, last);
  if (!text || LOOKS_BINARY.test(text.slice(0, 1000)) || marked > lines.length) return null;
  const shown = lines.slice(first - 1).map((line, i) => {
    const attributes = { "data-line": first + i, "data-marked": first + i === marked };
    return h("span", attributes, line.slice(0, MAX_CHARACTERS));
  });
  return h("pre", { class: "excerpt" }, shown);
}
