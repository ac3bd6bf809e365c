// The explorer of one problem: its cards, and the questions that keep them true.

import { Refusal } from "../api/request.js";
import { h } from "../dom.js";
import { constraintsOf } from "../problem/constraints.js";
import { latestOnly } from "../timing.js";
import { choicesCard } from "./choices.js";
import { byName, Exploration } from "./exploration.js";
import { picksCard } from "./picks.js";
import { solutionsCard } from "./solutions.js";

const MANY_VARIABLES = 500;

/** `earlier` has the picks to start with, and `onPicks` gets them anew, as [name, value] pairs. */
export function explorer(problem, variables, earlier, onPicks, signal) {
  const exploration = new Exploration(problem, variables);
  const choices = choicesCard(exploration, choose);
  const picks = picksCard(exploration, quote, changePicks, undo);
  const solutions = solutionsCard(exploration, problem.kind);
  const [nextRefresh, nextReason] = [latestOnly(signal), latestOnly(signal)];
  const history = [];
  let constraints = null;

  function quote() {
    return (constraints ??= constraintsOf(problem, variables, signal));
  }

  function choose(variable, value) {
    const standing = value === undefined ? "picked" : exploration.standingOf(variable, value);
    if (standing === "picked") return changePicks((picks) => picks.delete(variable));
    if (standing === "open" || !exploration.settled.has(variable)) {
      return changePicks((picks) => picks.set(variable, value));
    }
    choices.update(); // A menu goes back to what it showed.
    picks.reason.showWhy(variable, value, nextReason()).catch(report);
  }

  function changePicks(change) {
    history.push([...exploration.picks].map(byName));
    change(exploration.picks);
    restart();
  }

  function undo() {
    exploration.picks.clear();
    exploration.adopt(history.pop());
    restart();
  }

  function restart() {
    onPicks([...exploration.picks].map(byName));
    exploration.doubt();
    picks.restart(history.length > 0);
    choices.update();
    solutions.doubt();
    refresh(nextRefresh(), nextReason()).catch(report);
  }

  /** Among many variables, those in view are settled first, which takes a fraction of the time. */
  async function refresh(signal, reasonSignal) {
    const isLarge = variables.length > MANY_VARIABLES;
    await settle(isLarge ? choices.inView() : variables, signal);
    const { conflict } = exploration;
    await Promise.all([
      solutions.find(signal),
      conflict ? picks.reason.showClash(reasonSignal) : isLarge && settle(variables, signal),
    ]);
  }

  async function settle(some, signal) {
    await exploration.settle(some, signal);
    choices.update();
    if (exploration.settled.size === variables.length) picks.showTally();
  }

  function report(error) {
    if (error.name === "AbortError") return;
    if (!(error instanceof Refusal)) throw error;
    exploration.forget();
    choices.update();
    picks.showTally();
    solutions.giveUp();
    picks.reason.showRefusal(error, restart);
  }

  exploration.adopt(earlier);
  restart();
  const cards = h("div", { class: "explorer" }, choices.element, picks.element);
  return { elements: [cards, solutions.element], exploration };
}
