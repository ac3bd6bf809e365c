// A model as the text of an editor's fields, and back. The service alone judges what is typed.

import { parseJson, toJson } from "../api/json.js";

/** Rows with a `name` and a `text`. A constraint that is no rule is shown as JSON. */
export function fieldsOf({ data, domains, constraints, minimize, maximize, ...others }) {
  const goal = maximize === undefined ? ["minimize", minimize] : ["maximize", maximize];
  const rows = (object, show) =>
    Object.entries(object ?? {}).map(([name, value]) => ({ name, text: show(value) }));
  return {
    data: rows(data, asJson),
    domains: rows(domains, shown),
    constraints: (constraints ?? []).map(rowOf),
    goal: { name: goal[0], text: shown(goal[1] ?? "") },
    others,
  };
}

function rowOf({ name, for: loops, weight, per_unit, rule, ...rest }) {
  return {
    name: name ?? "",
    text: rule ?? shown(rest),
    for: loops ?? "",
    weight: shown(weight ?? ""),
    per_unit: per_unit === true,
  };
}

/** It is written piece by piece, so that a name given twice, or a long decimal, arrives as typed. */
export function textOf({ data, domains, constraints, goal, others }) {
  const filled = (rows) => rows.filter((row) => !isBlank(row));
  const named = (rows) => objectOf(filled(rows).map(({ name, text }) => [name, jsonOf(text)]));
  return objectOf([
    filled(data).length > 0 && ["data", named(data)],
    ["domains", named(domains)],
    ["constraints", `[${filled(constraints).map(constraintOf).join(", ")}]`],
    !isBlank(goal) && [goal.name, isObject(goal.text) ? goal.text : toJson(goal.text)],
    ...Object.entries(others).map(([key, value]) => [key, toJson(value)]),
  ]);
}

/** A row that has no text yet is left out. */
export function isBlank({ text }) {
  return text.trim() === "";
}

export function isHalfFilled(row) {
  return isBlank(row) && [row.name, row.for, row.weight].some((field) => field?.trim());
}

function constraintOf({ name, text, for: loops = "", weight = "", per_unit }) {
  const body = isObject(text) ? parseJson(text) : { rule: text };
  return objectOf([
    name && ["name", toJson(name)],
    loops.trim() && ["for", toJson(loops)],
    ...Object.entries(body).map(([key, value]) => [key, toJson(value)]),
    weight.trim() && ["weight", jsonOf(weight)],
    weight.trim() && per_unit && ["per_unit", "true"],
  ]);
}

function objectOf(members) {
  const written = members.filter(Boolean).map(([key, json]) => `${toJson(key)}: ${json}`);
  return `{${written.join(", ")}}`;
}

/** What is not JSON is sent as text, so that `bool` needs no quotes and a slip gets its message. */
function jsonOf(text) {
  return isJson(text) ? text : toJson(text.trim());
}

function isObject(text) {
  return text.trim().startsWith("{") && isJson(text);
}

export function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function shown(value) {
  return typeof value === "string" ? value : asJson(value);
}

function asJson(value) {
  return toJson(value).replace(/("(?:[^"\\]|\\.)*")|[,:]/g, (found, text) => text ?? `${found} `);
}
