// Stepping through the solutions that the picks allow.

import { shaped } from "../answer/shape.js";
import { toJson } from "../api/json.js";
import { fill, h, write } from "../dom.js";
import { capitalised, exact, integer, listed } from "../format.js";
import { action, working } from "../parts/widgets.js";

const AT_FIRST = 4;
const GROWTH = 4;
const MAX_NAMED = 6;

/** When the picks change, call `doubt`, and then `find` with a signal that lasts as they do. */
export function solutionsCard(exploration, kind) {
  const { variables, picks, questions } = exploration;
  let found = [];
  let isAll = false;
  let haveCosts = false;
  let shown = null;
  let place = 0;
  let signal = null;

  const messages = h("div");
  const title = h("h2", { "aria-live": "polite" });
  const previous = action("Previous", () => stepTo(place - 1), messages);
  const next = action("Next", () => stepTo(place + 1), messages);
  const difference = h("small");
  const body = h("div", { class: "stack" });
  const cost = h("strong", { class: "cost" });
  const header = h("header", {}, title, cost, h("div", { class: "buttons" }, previous, next));
  const element = h(
    "section",
    { class: "card stack solutions", hidden: true },
    header,
    difference,
    messages,
    body,
  );

  /** A longer list need not start as the shorter one did, so only what is new is added. */
  async function fetchMore(signal) {
    const most = Math.max(AT_FIRST, found.length * GROWTH);
    const listing = await questions.solutions(picks, most, signal);
    signal.throwIfAborted();
    const seen = new Set(found.map(toJson));
    found.push(...listing.solutions.filter((each) => !seen.has(toJson(each))));
    [isAll, haveCosts] = [listing.complete, listing.haveCosts];
  }

  async function stepTo(wanted) {
    if (wanted >= found.length && !isAll) await fetchMore(signal);
    const before = found[place];
    place = Math.max(0, Math.min(wanted, found.length - 1));
    element.hidden = found.length === 0;
    if (element.hidden) return;
    draw(found[place], before ?? found[place]);
    if (haveCosts) showCost(found[place]).catch(() => {}); // A solution is of use without it.
  }

  async function showCost(values) {
    const { name, value } = await questions.goal(values, signal);
    if (values === shown) write(cost, `${capitalised(name)} ${exact(value)}`);
  }

  function draw(values, before) {
    const entries = variables.map((variable, i) => ({
      name: variable.name,
      value: values[i],
      mark: markOf(variable, values[i] !== before[i]),
    }));
    const changed = entries.filter(({ mark }) => mark === "changed").map(({ name }) => name);
    const more = changed.length > MAX_NAMED ? [`${integer(changed.length - MAX_NAMED)} more`] : [];
    const names = listed([...changed.slice(0, MAX_NAMED), ...more]);
    write(difference, changed.length > 0 ? `It differs from the last in ${names}.` : "");
    const total = `${isAll ? "" : "at least "}${integer(found.length)}`;
    write(
      title,
      isAll && found.length === 1 ? "The only solution" : `Solution ${place + 1} of ${total}`,
    );
    previous.ariaDisabled = place === 0; // A button that is truly disabled would drop the focus.
    next.ariaDisabled = isAll && place === found.length - 1;
    element.ariaBusy = body.style.minHeight = null;
    shown = values;
    write(cost, "");
    fill(body, shaped(entries, kind));
  }

  function markOf(variable, hasChanged) {
    if (variable.domain.size === 1) return "given";
    if (picks.has(variable)) return "picked";
    return hasChanged ? "changed" : undefined;
  }

  /** The solution on show stays only if it agrees with the picks. Its count is in doubt anyway. */
  function doubt() {
    found = [];
    element.ariaBusy = previous.ariaDisabled = next.ariaDisabled = true;
    write(title, "Solutions");
    fill(messages);
    fill(difference);
    const agrees = (each, i) => !picks.has(each) || picks.get(each) === shown[i];
    if (shown && variables.every(agrees)) return;
    shown = null;
    body.style.minHeight = `${body.offsetHeight}px`;
    fill(body, h("p", { class: "summary" }, working()));
    fill(cost);
  }

  function find(newSignal) {
    [found, isAll, place, signal] = [[], exploration.conflict !== null, 0, newSignal];
    return stepTo(0);
  }

  return { element, doubt, find, giveUp: () => (element.hidden = found.length === 0) };
}
