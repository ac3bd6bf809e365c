// The rows of one part of a model, as fields to type in.

import { arrange, h, icon, write } from "../dom.js";
import { integer } from "../format.js";
import { searchBox } from "../parts/search.js";
import { singleClick } from "../parts/widgets.js";
import { isHalfFilled } from "./model.js";

const AT_ONCE = 100;
const MIN_TO_SEARCH = 30;

// For each part of a model: the fields of a row, each with its label and its placeholder.
export const PARTS = {
  data: {
    title: "Data",
    noun: "datum",
    adding: "Add data",
    fields: { name: ["Name", "name"], text: ["Value", '7, "text", [1, 2] or {"ann": 21.5}'] },
  },
  constraints: {
    title: "Rules",
    noun: "rule",
    adding: "Add a rule",
    fields: {
      name: ["Name", "name"],
      text: ["Rule", "implies(a, not b)"],
      weight: ["Weight", "must hold"],
      for: ["Repeat for", "i in range(3)"],
    },
  },
  domains: {
    title: "Variables",
    noun: "variable",
    adding: "Add a variable",
    fields: {
      name: ["Name", "name"],
      text: ["Values", 'bool, ["a", "b"] or {"min": 0, "max": 9}'],
    },
  },
};

/** `edit` gets the row that changes, a function that changes it, and what is being typed in. */
export function rowsEditor(part, draft, edit) {
  const rows = draft[part];
  const isLooped = draft.data.length > 0 || rows.some((row) => row.for);
  const { title, noun, adding, fields } = PARTS[part];
  const elements = new Map();
  const revealed = new Set();
  let matches = () => true;
  let most = AT_ONCE;

  const list = h("ol", { "aria-label": title });
  const add = h("button", { class: "quiet", onclick: addRow }, icon("plus"), adding);
  const more = h("button", { class: "quiet", onclick: () => draw((most *= 3)) });
  const search = searchBox(`Search the ${title.toLowerCase()}`, (test) => {
    matches = test;
    revealed.clear();
    draw();
  });

  function draw() {
    const found = rows.filter((row) => matches(`${row.name} ${row.text}`));
    const first = new Set(found.slice(0, most));
    const shown = rows.filter((row) => first.has(row) || revealed.has(row) || isHalfFilled(row));
    for (const row of shown) if (!elements.has(row)) elements.set(row, lineOf(row));
    arrange(
      list,
      shown.map((row) => elements.get(row)),
    );
    more.hidden = found.length <= most;
    write(more, `Show more (${integer(found.length - most)} left)`);
  }

  function lineOf(row) {
    function remove() {
      const place = rows.indexOf(row);
      edit(null, () => rows.splice(place, 1));
      draw();
      const neighbour = elements.get(rows[place]);
      (neighbour?.isConnected ? neighbour.firstChild : add).focus({ preventScroll: true });
    }
    function editRow(...change) {
      revealed.add(row);
      edit(...change);
      mark();
    }
    function mark() {
      leftOut.hidden = !isHalfFilled(row);
      perUnit.hidden = !row.weight?.trim();
    }
    const { for: loops, ...others } = fields;
    const inputs = Object.entries(others).map(([key, words]) => input(row, key, words, editRow));
    const removal = h(
      "button",
      { class: "quiet", "aria-label": `Remove this ${noun}`, onclick: singleClick(remove) },
      icon("cross"),
    );
    const onchange = ({ target }) => edit(row, () => (row.per_unit = target.checked));
    const tick = h("input", { type: "checkbox", checked: row.per_unit, onchange });
    const perUnit = h("label", { class: "check" }, tick, "per unit missed");
    const hidden = !isLooped && row.text !== ""; // A plain model has the room only in new rows.
    const repeat = loops && h("label", { hidden }, "for", input(row, "for", loops, editRow));
    const warning = `This row is left out until “${fields.text[0]}” is filled in.`;
    const leftOut = h("p", { class: "notice", "data-tone": "unsure", role: "status" }, warning);
    mark();
    const extras = loops && h("div", { class: "extras" }, repeat, perUnit);
    return h("li", { class: "line" }, inputs, removal, extras, leftOut);
  }

  function addRow() {
    const row = Object.fromEntries(Object.keys(fields).map((field) => [field, ""]));
    rows.push(row);
    reveal(row).firstChild.focus();
  }

  /** The element of a row, which is shown from now on. */
  function reveal(row) {
    revealed.add(row);
    draw();
    return elements.get(row);
  }

  draw();
  const header = h("header", {}, h("h3", {}, title), rows.length >= MIN_TO_SEARCH && search);
  return { elements: [header, list, h("div", { class: "buttons" }, add, more)], reveal };
}

export function goalEditor(goal, edit) {
  const onchange = ({ target }) => edit(goal, () => (goal.name = target.value));
  const option = (name) => h("option", { selected: name === goal.name }, name);
  const options = ["minimize", "maximize"].map(option);
  const sense = h("select", { "aria-label": "Direction", onchange }, options);
  return h("div", { class: "line" }, sense, input(goal, "text", ["Objective", "nothing"], edit));
}

/** It is one line of text, in a box that can wrap it. */
function input(row, field, [label, placeholder], edit) {
  const oninput = ({ target }) => edit(row, () => (row[field] = target.value), target);
  const manner = { rows: 1, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const onkeydown = (event) => event.key === "Enter" && event.preventDefault();
  const attributes = { class: field, "aria-label": label, placeholder, oninput, onkeydown };
  return h("textarea", { ...manner, ...attributes }, row[field]);
}
