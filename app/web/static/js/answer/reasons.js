// Lists of constraints in the user's own words: those that an answer breaks, or that clash.

import { h } from "../dom.js";
import { exact, integer } from "../format.js";

const AT_ONCE = 5;
const MAX_CHARACTERS = 400;

/** Shows the first few, and more on request. `describe` is that of the problem's constraints. */
export function constraintList(references, describe) {
  const list = h("ul", { class: "constraints" });
  const more = h("button", { class: "quiet", onclick: showMore });

  function showMore() {
    const shown = list.children.length;
    const next = references.slice(shown, Math.max(AT_ONCE, shown * 5));
    list.append(...next.map((reference) => item(describe(reference))));
    const left = references.length - list.children.length;
    more.hidden = left === 0;
    more.textContent = `Show more (${integer(left)} left)`;
  }

  showMore();
  return h("div", {}, list, more);
}

function item({ label, text, weight, isPerUnit }) {
  const brief = text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
  const amount = typeof weight === "string" ? weight : exact(weight);
  const cost = weight ? h("small", {}, `costs ${amount}${isPerUnit ? " a unit" : ""}`) : null;
  return h("li", {}, h("b", {}, label), h("code", {}, brief), cost);
}

/** What cannot all hold. `assumed` has the conflict's assumptions, as [name, value] pairs. */
export function conflictList(conflict, assumed, describe) {
  const note = conflict.minimal
    ? "Without any one of these, the rest of them can hold."
    : "These cannot all hold, though some of them may have no part in it.";
  return [membersOf(conflict, assumed, describe), h("small", {}, note)];
}

export function membersOf({ constraints = [] }, assumed, describe) {
  const chips = assumed.map(([name, value]) => h("li", {}, `${name} = ${value}`));
  return [
    chips.length > 0 && h("ul", { class: "chips", "aria-label": "Assumptions that clash" }, chips),
    constraints.length > 0 && constraintList(constraints, describe),
  ];
}
