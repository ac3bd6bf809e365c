// Choosing an algorithm and its parameters. All that is shown comes from /v1/algorithms.

import { toJson } from "../api/json.js";
import { algorithmsFor } from "../api/routes.js";
import { fill, h, write } from "../dom.js";
import { keepDraft, readDraft } from "../drafts.js";
import { errorNotice, segmented } from "../parts/widgets.js";
import { asTyped, parameterField } from "./parameter.js";

const LASTING = new Set(["algorithm", "time_limit", "seed", "threads", "trace"]);

export function algorithmInput() {
  let algorithms = [];
  let fittedKind = null;
  let entered = readDraft("parameters") ?? {}; // By name, so that it outlasts an algorithm.
  let presets = {};
  const values = () => ({ ...presets, ...entered });

  const choices = h("div");
  const description = h("p", { class: "muted" });
  const changes = h("span", { class: "changes" });
  const fields = h("div", { class: "fields", oninput: clearFault });
  const folded = h("details", {}, h("summary", {}, "Parameters", changes), fields);
  const element = h("div", { class: "stack" }, choices, description, folded);

  function current() {
    return algorithms.find(({ name }) => name === values().algorithm) ?? algorithms[0];
  }

  /** Offer the algorithms that fit a kind of problem. */
  async function fit(kind) {
    if (kind === fittedKind) return; // Drawing again would take the focus from a field.
    algorithms = await algorithmsFor(kind);
    fittedKind = kind;
    drawAll();
  }

  /** Take the parameters that come with a problem. The user may then change them. */
  function preset(given) {
    if (toJson(given) === toJson(presets)) return;
    for (const name in given)
      if (toJson(given[name]) !== toJson(presets[name])) delete entered[name];
    presets = given;
    drawAll();
  }

  /** Of one problem's settings, only the user's own way of searching is meant for the next. */
  function moveOn() {
    presets = {};
    entered = Object.fromEntries(Object.entries(entered).filter(([name]) => LASTING.has(name)));
    drawAll();
  }

  function drawAll() {
    const names = algorithms.map(({ name }) => [name, name]);
    fill(choices, segmented("Algorithm", names, choose, current().name));
    drawCurrent();
  }

  function choose(name) {
    entered.algorithm = name;
    drawCurrent();
  }

  function drawCurrent() {
    write(description, current().summary);
    const field = ([name, declared]) =>
      parameterField(name, declared, values()[name], (value) => {
        entered[name] = value;
        drawChanges();
      });
    fill(fields, Object.entries(current().parameters).map(field));
    drawChanges();
  }

  function drawChanges() {
    keepDraft("parameters", entered);
    const { algorithm: _, ...taken } = parametersFor(current());
    const pairs = Object.entries(taken).map(([name, value]) => `${name}=${asTyped(value)}`);
    write(changes, pairs.join("  "));
  }

  /** What has been entered, less whatever an algorithm does not take. */
  function parametersFor({ name, parameters } = current()) {
    const taken = Object.entries(values()).filter(
      ([key, value]) => key in parameters && value !== "",
    );
    return { ...Object.fromEntries(taken), algorithm: name };
  }

  /** Show a refusal at the field that it names. False if it names none. */
  function pointAt(detail) {
    clearFault();
    const isNamed = ({ name }) => detail.includes(`\`${name}\``);
    const input = [...fields.querySelectorAll("input")].find(isNamed);
    if (!input) return false;
    folded.open = true;
    input.closest(".field").append(errorNotice(detail));
    input.focus();
    return true;
  }

  function clearFault() {
    fields.querySelector(".notice")?.remove();
  }

  return { element, fit, preset, moveOn, parametersFor, pointAt };
}
