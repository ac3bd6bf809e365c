// The control with which one variable's value is picked: buttons, a menu or a box for a number.
//
// Each gives its `element` and an `update`. That takes the value that is picked, if any, and a
// function that says how a value stands: "picked", "forced", "out" or "open".

import { h, write } from "../dom.js";
import { listedValues } from "../problem/variables.js";

const MAX_BUTTON_CHARACTERS = 34;
const WORDS = { forced: "forced", out: "ruled out" };

/** `onChoose` gets a value, or undefined when the pick is taken back. */
export function controlFor(variable, onChoose) {
  const values = listedValues(variable.domain);
  if (!values) return numberBox(variable, onChoose);
  const kind = widthOf(values) <= MAX_BUTTON_CHARACTERS ? buttons : menu;
  return kind(variable, values, onChoose);
}

/** About how many characters wide the control is. */
export function controlWidth({ domain }) {
  const width = widthOf(listedValues(domain) ?? []);
  return width > 0 && width <= MAX_BUTTON_CHARACTERS ? width : 18;
}

function widthOf(values) {
  return values.reduce((sum, value) => sum + String(value).length + 2.5, 0);
}

function buttons({ name }, values, onChoose) {
  const all = values.map((value) => h("button", { onclick: () => onChoose(value) }, String(value)));

  function update(_, standingOf) {
    all.forEach((button, i) => {
      const standing = standingOf(values[i]);
      const words = WORDS[standing];
      button.dataset.standing = standing;
      button.ariaPressed = standing === "picked";
      button.ariaLabel = `${name} = ${values[i]}${words ? `, ${words}` : ""}`;
      button.title = words ? `Why is this ${words}?` : "";
    });
  }

  return { element: all, update };
}

function menu({ name }, values, onChoose) {
  const any = h("option");
  const options = values.map(() => h("option"));
  const onchange = () => onChoose(values[element.selectedIndex - 1]);
  const element = h("select", { "aria-label": name, onchange }, any, options);

  function update(picked, standingOf) {
    const standings = values.map(standingOf);
    const left = values.filter((_, i) => standings[i] !== "out");
    options.forEach((option, i) => {
      const words = WORDS[standings[i]];
      write(option, `${values[i]}${words ? ` (${words})` : ""}`);
    });
    const isForced = standings.includes("forced");
    write(
      any,
      picked !== undefined ? "any" : isForced ? `${left[0]} (forced)` : `any of ${left.length}`,
    );
    element.selectedIndex = values.indexOf(picked) + 1;
    element.dataset.standing = picked !== undefined ? "picked" : isForced ? "forced" : "open";
  }

  return { element, update };
}

function numberBox({ name, domain: { min, max } }, onChoose) {
  function onchange() {
    if (element.reportValidity())
      onChoose(element.value === "" ? undefined : element.valueAsNumber);
  }
  const placeholder = `${min} to ${max}`;
  const element = h("input", {
    type: "number",
    "aria-label": name,
    min,
    max,
    placeholder,
    onchange,
  });

  function update(picked) {
    if (element !== document.activeElement) element.value = picked ?? "";
    element.dataset.standing = picked === undefined ? "open" : "picked";
  }

  return { element, update };
}
