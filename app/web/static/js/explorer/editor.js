// Editing a model in place. The service reads each version, and its refusal is shown at the rule.

import { Refusal } from "../api/request.js";
import { storeProblem } from "../api/routes.js";
import { fill, h, icon } from "../dom.js";
import { errorNotice, warningsNotice } from "../parts/widgets.js";
import { latestOnly, sleep } from "../timing.js";
import { fieldsOf, isBlank, textOf } from "./model.js";

const TYPING_PAUSE_SECONDS = 0.5;
const MAX_ROWS = 400;

// For each part of a model: the fields of a row, each with its label and its placeholder.
const PARTS = {
  domains: {
    title: "Variables",
    noun: "variable",
    fields: {
      name: ["Name", "name"],
      text: ["Values", 'bool, ["a", "b"] or {"min": 0, "max": 9}'],
    },
  },
  constraints: {
    title: "Rules",
    noun: "rule",
    fields: {
      name: ["Name", "name"],
      text: ["Rule", "implies(a, not b)"],
      weight: ["Weight", "must hold"],
    },
  },
};

/** `onStored` gets each version that the service accepts. Null for a model that is too long. */
export function modelEditor(model, signal, onStored) {
  const draft = fieldsOf(model);
  if (draft.domains.length + draft.constraints.length > MAX_ROWS) return null;
  const nextEdit = latestOnly(signal);
  const rowElements = new Map();
  const outcome = h("div");
  const goal = goalRow();
  const element = h(
    "section",
    { class: "card stack editor" },
    h(
      "header",
      {},
      h("h2", {}, "The model"),
      h("small", {}, "Edit it, and the answers above follow."),
    ),
    outcome,
    part("constraints"),
    h("h3", {}, "Objective"),
    goal,
    part("domains"),
  );

  /** It is one line of text, in a box that can wrap it. */
  function input(row, field, label, placeholder) {
    function oninput({ target }) {
      row[field] = target.value;
      edited();
    }
    const manner = { rows: 1, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    const onkeydown = (event) => event.key === "Enter" && event.preventDefault();
    const attributes = { class: field, "aria-label": label, placeholder, oninput, onkeydown };
    return h("textarea", { ...manner, ...attributes }, row[field]);
  }

  function part(key) {
    const { title, noun, fields } = PARTS[key];
    const list = h("ol", { "aria-label": title });
    const add = h("button", { class: "quiet", onclick: addRow }, icon("plus"), `Add a ${noun}`);

    function rowOf(row) {
      function remove() {
        draft[key].splice(draft[key].indexOf(row), 1);
        rowElements.get(row).remove();
        add.focus({ preventScroll: true });
        edited();
      }
      const inputs = Object.entries(fields).map(([field, words]) => input(row, field, ...words));
      const removal = h(
        "button",
        { class: "quiet", "aria-label": `Remove this ${noun}`, onclick: remove },
        icon("cross"),
      );
      rowElements.set(row, h("li", { class: "line" }, inputs, removal));
      return rowElements.get(row);
    }

    function addRow() {
      draft[key].push({ name: "", text: "", weight: "" });
      list.append(rowOf(draft[key].at(-1)));
      list.lastChild.firstChild.focus();
    }

    return [h("h3", {}, title), fill(list, draft[key].map(rowOf)), add];
  }

  function goalRow() {
    function onchange({ target }) {
      draft.goal.name = target.value;
      edited();
    }
    const option = (name) => h("option", { selected: name === draft.goal.name }, name);
    const sense = h(
      "select",
      { "aria-label": "Direction", onchange },
      ["minimize", "maximize"].map(option),
    );
    return h("div", { class: "line" }, sense, input(draft.goal, "text", "Objective", "nothing"));
  }

  async function edited() {
    const signal = nextEdit();
    try {
      await sleep(TYPING_PAUSE_SECONDS, signal);
      const problem = await storeProblem(textOf(draft), "csp", signal);
      clearFault();
      fill(outcome, warningsNotice(problem.warnings));
      await onStored(problem);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refusal)) throw error;
      showFault(error);
    }
  }

  function showFault({ message, pointer = "", column }) {
    clearFault();
    const place = placeOf(...pointer.split("/").slice(1));
    const field = place.querySelector(`.${/\/(name|weight)$/.exec(pointer)?.[1] ?? "text"}`);
    if (field) field.ariaInvalid = true;
    place.append(errorNotice(message, column && field && marked(field.value, column)));
  }

  /** The row that the steps of a JSON Pointer lead to. */
  function placeOf(key, step = "") {
    if (key === draft.goal.name) return goal;
    const rows = PARTS[key] ? draft[key].filter((row) => !isBlank(row)) : [];
    const name = step.replaceAll("~1", "/").replaceAll("~0", "~");
    const row = key === "domains" ? rows.findLast((each) => each.name === name) : rows[step];
    return rowElements.get(row) ?? outcome;
  }

  function clearFault() {
    for (const notice of element.querySelectorAll(".notice")) notice.remove();
    for (const field of element.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  }

  return element;
}

/** A rule's text, with the word at a column marked. */
function marked(text, column) {
  const characters = [...text];
  const rest = characters.slice(column - 1).join("");
  const [word] = rest.match(/^(?:'[^']*'|[\p{L}\d_]+|.?)/u);
  const before = characters.slice(0, column - 1).join("");
  return h("code", {}, before, h("mark", {}, word || " "), rest.slice(word.length));
}
