// Beside the explorer's choices: the picks so far, how much they settle, and why.

import { fill, h, icon, write } from "../dom.js";
import { integer } from "../format.js";
import { singleClick, working } from "../parts/widgets.js";
import { inWords } from "./exploration.js";
import { reasonPanel } from "./reason.js";

/** `quote` resolves to the problem's constraints. `onPicks` gets a function that changes picks. */
export function picksCard(exploration, quote, onPicks, onUndo) {
  const title = h("h2", { tabindex: -1 }, "Your picks");
  const clearAll = () => change((picks) => picks.clear());
  const clear = h("button", { class: "quiet", onclick: clearAll }, "Clear");
  const undo = h("button", { class: "quiet", "aria-label": "Undo the last pick" }, "Undo");
  undo.addEventListener("click", () => {
    onUndo();
    if (undo.hidden) title.focus({ preventScroll: true });
  });
  const chips = h("ul", { class: "chips", "aria-label": "Picks" });
  const tally = h("p", { class: "summary", role: "status" });
  const reason = reasonPanel(exploration, quote, change);
  const parts = [
    h("header", {}, title, h("div", { class: "buttons" }, undo, clear)),
    chips,
    tally,
    reason.element,
  ];

  function chip(pick) {
    const onclick = singleClick(() => change((picks) => picks.delete(pick[0])));
    const label = `Take back ${inWords(pick)}`;
    return h("li", {}, h("button", { "aria-label": label, onclick }, inWords(pick), icon("cross")));
  }

  /** The button that was pressed is about to go, so the keyboard carries on from the heading. */
  function change(how) {
    title.focus({ preventScroll: true });
    onPicks(how);
  }

  /** Show the picks, while what follows from them is not yet known. */
  function restart(canUndo) {
    undo.hidden = !canUndo;
    fill(chips, [...exploration.picks].map(chip));
    clear.hidden = chips.hidden = exploration.picks.size === 0;
    fill(tally, working());
    reason.showInvitation();
  }

  function showTally() {
    const { variables, conflict, isComplete } = exploration;
    const { forced = [], open = [] } = Object.groupBy(variables, (v) => exploration.stateOf(v));
    const counts = `${integer(forced.length)} forced · ${integer(open.length)} open`;
    const known = isComplete ? counts : "What follows could not be settled.";
    write(tally, conflict ? "There is no solution." : known);
  }

  const element = h("section", { class: "card stack picks" }, parts);
  return { element, reason, restart, showTally };
}
