// Changing or pinning cells of a model's answer, and planning again with the fewest changes.

import { fill, h, icon } from "../dom.js";
import { keepDraft, readDraft } from "../drafts.js";
import { action, singleClick } from "../parts/widgets.js";
import { assumptionsIn } from "../problem/assumptions.js";
import { listedValues } from "../problem/variables.js";
import { start } from "../starting.js";

const INVITATION = "Choose a cell to change or pin it, and plan again with the fewest changes.";

/** A grid calls `onChoose` with a cell's entry, and lets `watch` redraw the cell. */
export function replanner({ id, problem, name, parameters }, variables) {
  const domains = new Map(variables.map(({ name, domain }) => [name, domain]));
  const pins = new Map(
    readDraft(`pins.${id}`) ?? assumedBefore(parameters.assume, variables, domains),
  );
  const cells = new Map();

  const chosen = h("div", { class: "tools" }, h("small", {}, INVITATION));
  const chips = h("ul", { class: "chips", "aria-label": "Pinned" });
  const messages = h("div");
  const again = action("Plan again", planAgain, messages);
  again.classList.add("primary");
  const pinned = h("div", { class: "tools" }, again, chips);
  const element = h("div", { class: "stack replan" }, chosen, pinned, messages);
  let drawChosen = () => {};

  function planAgain() {
    const { time_limit } = parameters;
    const assume = Object.fromEntries(pins);
    const manner = { fewest_changes: true, explain: true, time_limit };
    return start({ problem, name }, { after: id, assume, ...manner });
  }

  /** Undefined takes the pin out. */
  function pin(name, value) {
    if (value === undefined) pins.delete(name);
    else pins.set(name, value);
    keepDraft(`pins.${id}`, [...pins]);
    cells.get(name)?.();
    drawChosen();
    drawPins();
  }

  /** An earlier job may have assumed a list of values, which leaves the cell as it is. */
  function valueOf({ name, value }) {
    return Array.isArray(pins.get(name)) ? value : (pins.get(name) ?? value);
  }

  function drawPins() {
    const chip = ([name, value]) => {
      const onclick = singleClick(() => {
        pin(name, undefined);
        again.focus({ preventScroll: true });
      });
      const words = `${name} = ${value}`;
      return h(
        "li",
        {},
        h("button", { "aria-label": `Unpin ${words}`, onclick }, words, icon("cross")),
      );
    };
    fill(chips, [...pins].map(chip));
    pinned.hidden = pins.size === 0;
  }

  function onChoose({ name, value }, cell) {
    const control = valueControl(name, domains.get(name), (value) => pin(name, value));
    const toggle = h("button", { onclick: () => pin(name, pins.has(name) ? undefined : value) });
    drawChosen = () => {
      control.show(valueOf({ name, value }));
      toggle.textContent = pins.has(name) ? "Unpin" : "Pin";
    };
    drawChosen();
    chosen.onkeydown = ({ key }) => void (key === "Escape" && cell.focus());
    fill(chosen, h("code", {}, name), control.element, toggle);
    control.element.focus();
  }

  /** `draw` gets the entry as it should now be shown. */
  function watch(entry, draw) {
    const unpinned = entry.mark === "assumed" ? { ...entry, mark: undefined } : entry;
    const pinned = () => ({ ...entry, value: valueOf(entry), mark: "pinned" });
    const redraw = () => draw(pins.has(entry.name) ? pinned() : unpinned);
    cells.set(entry.name, redraw);
    redraw();
  }

  drawPins();
  return { element, onChoose, watch };
}

/** Assumptions that were written as text hold their values as text. */
function assumedBefore(assume, variables, domains) {
  return assumptionsIn(assume, variables).map(([name, written]) => {
    const { values } = domains.get(name) ?? {};
    if (typeof written !== "string" || values?.includes(written)) return [name, written];
    return [name, values ? (values.find((each) => String(each) === written) ?? written) : +written];
  });
}

function valueControl(name, domain, onValue) {
  const values = listedValues(domain);
  if (!values) {
    const { min, max } = domain;
    const onchange = () => element.reportValidity() && onValue(element.valueAsNumber);
    const attributes = { "aria-label": name, min, max, required: true, onchange };
    const element = h("input", { type: "number", ...attributes });
    return { element, show: (value) => (element.value = value) };
  }
  const onchange = () => onValue(values[element.selectedIndex]);
  const options = values.map((value) => h("option", {}, String(value)));
  const element = h("select", { "aria-label": name, onchange }, options);
  return { element, show: (value) => (element.selectedIndex = values.indexOf(value)) };
}
