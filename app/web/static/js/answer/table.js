// An answer as a table of names and values, which can be searched.

import { h, tinted, write } from "../dom.js";
import { count, integer } from "../format.js";
import { KINDS } from "../kinds.js";
import { searchBox } from "../parts/search.js";
import { virtualTable } from "../parts/virtual-table.js";

const MIN_TO_SEARCH = 13;
const MAX_CHARACTERS = 44;

/** `entries` have a `name`, a `value`, and perhaps a `mark` that says why it has that value. */
export function valuesTable(entries, kind) {
  const table = virtualTable("Values", (entry) => row(entry, kind));
  const total = count(entries.length, ...KINDS[kind].variable);
  const tally = h("small", { "aria-live": "polite" }, total);
  const search = searchBox("Search names and values", (matches) => {
    const found = entries.filter((entry) => matches(textOf(entry)));
    write(tally, found.length < entries.length ? `${integer(found.length)} of ${total}` : total);
    table.element.scrollTop = 0;
    table.show(found);
  });
  const longest = entries.reduce((most, entry) => Math.max(most, textOf(entry).length), 0);
  table.element.style.setProperty("--row-width", `${Math.min(longest, MAX_CHARACTERS) + 5}ch`);
  table.show(entries);
  const tools = h("div", { class: "tools", hidden: entries.length < MIN_TO_SEARCH }, search, tally);
  return h("div", { class: "stack values" }, tools, table.element);
}

function textOf({ name, value, mark = "" }) {
  return `${name}=${value} ${mark}`;
}

function row({ name, value, mark }, kind) {
  const chip = h("b", { role: "cell", "data-true": value === true }, String(value));
  return h(
    "div",
    { role: "row", "data-false": value === false },
    h("span", { role: "rowheader", title: name }, name),
    mark && h("small", { role: "cell" }, mark),
    kind === "graph" ? tinted(chip, value) : chip,
  );
}
