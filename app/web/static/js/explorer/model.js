// A model as the text of an editor's fields, and back. The service alone judges what is typed.

import { parseJson, toJson } from "../api/json.js";

/** Rows of `name`, `text` and `weight`. A constraint that is no rule is shown as JSON. */
export function fieldsOf({ domains, constraints = [], minimize, maximize, ...others }) {
  const goal = maximize === undefined ? ["minimize", minimize] : ["maximize", maximize];
  return {
    domains: Object.entries(domains).map(([name, domain]) => ({ name, text: shown(domain) })),
    constraints: constraints.map(({ name = "", weight = "", rule, ...rest }) => ({
      name,
      text: rule ?? shown(rest),
      weight: String(weight),
    })),
    goal: { name: goal[0], text: shown(goal[1] ?? "") },
    others,
  };
}

/** Domains are written one by one, since an object would hide a name that is given twice. */
export function textOf({ domains, constraints, goal, others }) {
  const filled = (rows) => rows.filter((row) => !isBlank(row));
  const pairs = filled(domains).map(({ name, text }) => `${toJson(name)}: ${toJson(read(text))}`);
  const rest = {
    constraints: filled(constraints).map(constraintOf),
    ...(!isBlank(goal) && { [goal.name]: isJson(goal.text) ? read(goal.text) : goal.text }),
    ...others,
  };
  return `{"domains": {${pairs.join(", ")}}, ${toJson(rest).slice(1)}`;
}

/** A row that has no text yet is left out. */
export function isBlank({ text }) {
  return text.trim() === "";
}

function constraintOf({ name, text, weight }) {
  const body = isJson(text) ? read(text) : text;
  return {
    ...(name && { name }),
    ...(typeof body === "string" ? { rule: text } : body),
    ...(weight.trim() && { weight: read(weight) }),
  };
}

function isJson(text) {
  return text.trim().startsWith("{");
}

function shown(value) {
  if (typeof value === "string") return value;
  return toJson(value).replace(/("(?:[^"\\]|\\.)*")|[,:]/g, (found, text) => text ?? `${found} `);
}

/** What is not JSON is sent as text, so that `bool` needs no quotes and a slip gets its message. */
function read(text) {
  try {
    return parseJson(text);
  } catch {
    return text.trim();
  }
}
