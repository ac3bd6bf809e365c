// Beside the explorer's choices: the picks so far, how much they settle, and why.

import { conflictList } from "../answer/reasons.js";
import { fill, h, icon, write } from "../dom.js";
import { integer } from "../format.js";
import { errorNotice } from "../parts/widgets.js";

const INVITATION =
  "Pick a value, and see what follows. Click one that is forced or ruled out to learn why.";

/** `onPicks` gets a function that changes the picks. `quote` resolves to the constraints' words. */
export function picksCard(exploration, quote, onPicks) {
  const tally = h("p", { class: "summary", role: "status" });
  const chips = h("ul", { class: "chips", "aria-label": "Picks" });
  const clear = h(
    "button",
    { class: "quiet", onclick: () => change((picks) => picks.clear()) },
    "Clear",
  );
  const reason = h("div", { class: "stack reason", "aria-live": "polite" });
  const title = h("h2", { tabindex: -1 }, "Your picks");
  const header = h("header", {}, title, clear);
  const element = h("section", { class: "card stack picks" }, header, chips, tally, reason);

  function chip(pick) {
    const onclick = () => change((picks) => picks.delete(pick[0]));
    const label = `Take back ${inWords(pick)}`;
    return h("li", {}, h("button", { "aria-label": label, onclick }, inWords(pick), icon("cross")));
  }

  /** The button that was pressed is about to go, so the keyboard carries on from the heading. */
  function change(how) {
    title.focus({ preventScroll: true });
    onPicks(how);
  }

  /** Show the picks, while what follows from them is not yet known. */
  function restart() {
    fill(chips, [...exploration.picks].map(chip));
    clear.hidden = chips.hidden = exploration.picks.size === 0;
    fill(tally, working());
    fill(reason, h("small", {}, INVITATION));
  }

  function showTally() {
    const { variables, conflict, isComplete } = exploration;
    const states = Map.groupBy(variables, (each) => exploration.stateOf(each));
    const counts = ["forced", "open"].map(
      (state) => `${integer(states.get(state)?.length ?? 0)} ${state}`,
    );
    const known = isComplete ? counts.join(" · ") : "What follows could not be settled.";
    write(tally, conflict ? "There is no solution." : known);
  }

  function showRefusal({ message }) {
    showTally();
    fill(reason, errorNotice(message));
  }

  /** Why the picks have no solution. */
  async function showClash(signal) {
    const { conflict } = exploration;
    const { describe } = await quote();
    signal.throwIfAborted();
    const heading = conflict.picks.size > 0 ? "These picks clash" : "The constraints clash";
    fill(
      reason,
      h("h3", {}, heading),
      conflictList(conflict, [...conflict.picks].map(byName), describe),
    );
  }

  /** Why a value is forced or ruled out: what clashes with each value that is lost. */
  async function showWhy(variable, value, signal) {
    const isForced = exploration.standingOf(variable, value) === "forced";
    const heading = h(
      "h3",
      {},
      `Why is ${inWords([variable, value])} ${isForced ? "forced" : "ruled out"}?`,
    );
    fill(reason, heading, h("p", { class: "summary" }, working()));
    const lost = exploration.valuesBehind(variable, value);
    const parts = [heading, lost.length === 0 && h("small", {}, "It has no other value.")];
    for (const other of lost) {
      const picks = new Map(exploration.picks).set(variable, other);
      const [conflict, { describe }] = await Promise.all([
        exploration.questions.conflict(picks, signal),
        quote(),
      ]);
      signal.throwIfAborted();
      parts.push(because([variable, other], conflict, describe));
    }
    fill(reason, parts);
    reason.scrollIntoView({ block: "nearest" });
  }

  function because([variable, value], conflict, describe) {
    if (!conflict) return h("small", {}, "Time ran out before the reason was found.");
    const others = [...conflict.picks].filter(([each]) => each !== variable);
    function swap(picks) {
      for (const [each] of others) picks.delete(each);
      picks.set(variable, value);
    }
    const instead = h(
      "button",
      { onclick: () => change(swap) },
      `Pick ${inWords([variable, value])} instead`,
    );
    return [
      h("p", {}, h("b", {}, inWords([variable, value])), " would clash with:"),
      conflictList({ ...conflict, minimal: null }, others.map(byName), describe),
      others.length > 0 && instead,
    ];
  }

  return { element, restart, showTally, showRefusal, showClash, showWhy };
}

function working() {
  return [icon("busy"), "Working it out…"];
}

function byName([{ name }, value]) {
  return [name, value];
}

function inWords([{ name }, value]) {
  return `${name} = ${value}`;
}
