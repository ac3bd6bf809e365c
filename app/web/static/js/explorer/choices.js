// The explorer's list of variables, each showing which of its values are still to be had.

import { h, write } from "../dom.js";
import { count, integer } from "../format.js";
import { searchBox } from "../parts/search.js";
import { virtualTable } from "../parts/virtual-table.js";
import { segmented } from "../parts/widgets.js";
import { controlFor, controlWidth } from "./controls.js";

const MAX_NAME_CHARACTERS = 36;
const AT_THE_TOP = 40;
const FILTERS = [
  ["all", "All"],
  ["open", "Open"],
  ["forced", "Forced"],
];

/** Shows an `Exploration`. `onChoose` gets a variable and a value; call `update` on any change. */
export function choicesCard(exploration, onChoose) {
  const { variables } = exploration;
  const updates = new WeakMap();
  let matches = () => true;
  let filter = "all";

  const table = virtualTable("Choices", rowOf);
  const search = searchBox("Search the names", (test) => {
    matches = test;
    narrow();
  });
  const filters = segmented("Show", FILTERS, (chosen) => {
    filter = chosen;
    narrow();
  });
  const tally = h("small");
  const tools = h("div", { class: "tools" }, search, filters, tally);
  const element = h("section", { class: "card stack choices" }, tools, table.element);
  const widest = (of) => variables.reduce((most, each) => Math.max(most, of(each)), 0);
  const nameWidth = Math.min(
    widest(({ name }) => name.length),
    MAX_NAME_CHARACTERS,
  );
  const width = nameWidth + widest(controlWidth) + 3;
  table.element.style.setProperty("--row-width", `${width}ch`);
  table.element.toggleAttribute("data-wide", width > 40);

  function rowOf(variable) {
    const control = controlFor(variable, (value) => onChoose(variable, value));
    const row = h(
      "div",
      { role: "row" },
      h("span", { role: "rowheader", title: variable.name }, variable.name),
      h("div", { role: "cell" }, control.element),
    );
    const standingOf = (value) => exploration.standingOf(variable, value);
    updates.set(row, () => {
      row.ariaBusy = exploration.settled.has(variable) ? null : true;
      control.update(exploration.picks.get(variable), standingOf);
    });
    updates.get(row)();
    return row;
  }

  function narrow() {
    table.element.scrollTop = 0;
    update();
  }

  /** A row that is picked stays under any filter, so that it never vanishes from under a click. */
  function update() {
    const passes = (each) =>
      filter === "all" || [filter, "picked"].includes(exploration.stateOf(each));
    const found = variables.filter((each) => passes(each) && matches(each.name));
    const total = count(variables.length, "variable");
    write(tally, found.length < variables.length ? `${integer(found.length)} of ${total}` : total);
    table.show(found);
    for (const row of table.rowsInView().values()) updates.get(row)();
  }

  /** Before the table is first drawn, those at its top. */
  function inView() {
    return element.isConnected ? [...table.rowsInView().keys()] : variables.slice(0, AT_THE_TOP);
  }

  return { element, update, inView };
}
