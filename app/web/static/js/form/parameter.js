// The field for one parameter. Values go to the service as typed: it alone judges them.

import { parseJson, toJson } from "../api/json.js";
import { h } from "../dom.js";
import { withCode } from "../parts/widgets.js";

const KEYBOARDS = { integer: "numeric", number: "decimal" };
const BOUNDS = { minimum: "≥", exclusiveMinimum: ">", maximum: "≤", exclusiveMaximum: "<" };
const HUGE = 1e9; // A bound this large is a machine's limit, and no help to a reader.

/** `onEnter` gets each new value, or "" for the default. */
export function parameterField(name, declared, value, onEnter) {
  const isSwitch = declared.type === "boolean";
  const input = isSwitch ? checkbox(declared, value, onEnter) : textBox(declared, value, onEnter);
  const help = h("small", { id: `help-${name}` }, withCode(declared.description));
  input.name = input.ariaLabel = name;
  input.setAttribute("aria-describedby", help.id);
  const title = h(
    "span",
    {},
    isSwitch && input,
    h("code", {}, name),
    h("small", {}, bounds(declared)),
  );
  return h("label", { class: "field" }, title, !isSwitch && input, help);
}

function checkbox(declared, value, onEnter) {
  const onchange = ({ target }) =>
    onEnter(target.checked === declared.default ? "" : target.checked);
  const checked = typeof value === "boolean" ? value : declared.default;
  return h("input", { type: "checkbox", checked, onchange });
}

function textBox(declared, value, onEnter) {
  return h("input", {
    value: asTyped(value),
    placeholder: declared.default,
    inputmode: KEYBOARDS[declared.type],
    autocomplete: "off",
    oninput: ({ target }) => onEnter(fromTyped(target.value.trim())),
  });
}

export function asTyped(value) {
  return typeof value === "object" ? toJson(value) : value;
}

/** A list or an object, such as `assume` may be, is typed as JSON. */
function fromTyped(text) {
  try {
    return /^[[{]/.test(text) ? parseJson(text) : text;
  } catch {
    return text;
  }
}

function bounds(declared) {
  return Object.entries(BOUNDS)
    .filter(([bound]) => declared[bound] != null && declared[bound] < HUGE)
    .map(([bound, sign]) => `${sign} ${declared[bound]}`)
    .join(", ");
}
