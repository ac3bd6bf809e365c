// Where the explorer says why: a value is forced or ruled out, or the picks have no solution.

import { conflictList, membersOf } from "../answer/reasons.js";
import { fill, h } from "../dom.js";
import { action, errorNotice, working } from "../parts/widgets.js";
import { byName, inWords } from "./exploration.js";

const MAX_REASONS = 4;
const INVITATION =
  "Pick a value, and see what follows. Click one that is forced or ruled out to learn why.";

/** `quote` resolves to the problem's constraints. `onPicks` gets a function that changes picks. */
export function reasonPanel(exploration, quote, onPicks) {
  const element = h("div", { class: "stack reason", "aria-live": "polite" });

  async function showClash(signal) {
    const { conflict } = exploration;
    const { describe } = await quote();
    signal.throwIfAborted();
    const title = conflict.picks.size > 0 ? "These picks clash" : "The constraints clash";
    const list = conflictList(conflict, [...conflict.picks].map(byName), describe);
    fill(element, h("h3", {}, title), list);
  }

  /** A value is forced because the variable's other values are lost, so those are explained. */
  async function showWhy(variable, value, signal) {
    const standing = exploration.standingOf(variable, value) === "forced" ? "forced" : "ruled out";
    const title = h("h3", {}, `Why is ${inWords([variable, value])} ${standing}?`);
    fill(element, title, h("p", { class: "summary" }, working()));
    const lost = exploration.valuesBehind(variable, value);
    const reasons = [];
    for (const other of lost.slice(0, MAX_REASONS)) {
      reasons.push(await whyNot([variable, other], signal));
    }
    signal.throwIfAborted();
    const none = h("small", {}, "It has no other value.");
    const more = h("small", {}, "Choose any other of its values to see why that is ruled out.");
    fill(element, title, reasons, lost.length === 0 && none, lost.length > MAX_REASONS && more);
    element.scrollIntoView({ block: "nearest" });
  }

  async function whyNot(pick, signal) {
    const [conflict, { describe }] = await Promise.all([
      exploration.questions.conflict(new Map(exploration.picks).set(...pick), signal),
      quote(),
    ]);
    if (!conflict) return h("small", {}, "Time ran out before the reason was found.");
    const others = [...conflict.picks].filter(([variable]) => variable !== pick[0]);
    const messages = h("div");
    const instead = action(`Pick ${inWords(pick)} instead`, swap, messages);

    async function swap() {
      const kept = await exploration.makeRoomFor(pick, signal);
      if (!kept) return fill(messages, errorNotice(`No solution has ${inWords(pick)} at all.`));
      onPicks((picks) => {
        picks.clear();
        for (const each of kept) picks.set(...each);
      });
    }

    return [
      h("p", {}, h("b", {}, inWords(pick)), " would clash with:"),
      membersOf(conflict, others.map(byName), describe),
      others.length > 0 && instead,
      messages,
    ];
  }

  return {
    element,
    showClash,
    showWhy,
    showInvitation: () => fill(element, h("small", {}, INVITATION)),
    showRefusal: ({ message }, onclick) =>
      fill(element, errorNotice(message), h("button", { onclick }, "Try again")),
  };
}
