// Showing the service's refusal of a model at the field that it is about.

import { h } from "../dom.js";
import { errorNotice } from "../parts/widgets.js";
import { isBlank } from "./model.js";
import { PARTS } from "./rows.js";

/** The row that a JSON Pointer leads to, if any. */
export function rowAt(draft, pointer) {
  const [, part, step = ""] = pointer.split("/");
  if (part === draft.goal.name) return draft.goal;
  const rows = Object.hasOwn(PARTS, part) ? draft[part].filter((row) => !isBlank(row)) : [];
  const name = step.replaceAll("~1", "/").replaceAll("~0", "~");
  return part === "constraints" ? rows[step] : rows.findLast((row) => row.name === name);
}

/** Gives the field that is at fault. */
export function showFault(line, { message, pointer = "", column }) {
  const name = /^\/constraints\/\d+\/(name|weight|for)$/.exec(pointer)?.[1] ?? "text";
  const field = line.querySelector(`.${name}`);
  const isWholeField = !pointer.startsWith("/domains/"); // There it is one of several in JSON.
  field.ariaInvalid = true;
  line.append(errorNotice(message, column && isWholeField && marked(field.value, column)));
  return field;
}

export function clearFaults(element) {
  for (const notice of element.querySelectorAll(".line [role=alert]")) notice.remove();
  for (const field of element.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
}

/** A rule's text, with the word at a column marked. */
function marked(text, column) {
  const characters = [...text];
  const rest = characters.slice(column - 1).join("");
  const [word] = rest.match(/^(?:'[^']*'|[\p{L}\d_]+|.?)/u);
  const before = characters.slice(0, column - 1).join("");
  return h("code", {}, before, h("mark", {}, word || " "), rest.slice(word.length));
}
