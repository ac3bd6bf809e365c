// A named formula or a model, to question: pick values and see what follows, or edit the model.

import { addressOf, readAddress, writeAddress } from "../address.js";
import { removeAbandoned } from "../api/ask.js";
import { parseJson, toJson } from "../api/json.js";
import { getModel, getProblem } from "../api/routes.js";
import { fill, h, write } from "../dom.js";
import { modelEditor } from "../editor/editor.js";
import { explorer } from "../explorer/explorer.js";
import { describeProblem } from "../kinds.js";
import { action, emptyState, pageHeader } from "../parts/widgets.js";
import { variablesOf } from "../problem/variables.js";
import { start } from "../starting.js";
import { latestOnly } from "../timing.js";

const NO_NAMES =
  "To explore a formula, name its variables in comments such as “c 12 heated_seats”.";

export function explorerAddress(problem, name) {
  return addressOf(`#/explore/${problem.id}`, { name });
}

export async function exploreView({ show, signal }, id) {
  const { name, picks: written } = readAddress();
  const nextVersion = latestOnly(signal);
  const subtitle = h("span");
  const doubt = h("p", { class: "notice", "data-tone": "unsure", role: "status", hidden: true });
  const body = h("div", { class: "stack wide" });
  const answers = h("div", { class: "answers" }, h("div", { class: "doubt" }, doubt), body);
  const messages = h("div");
  let picks = readPicks(written);
  let problem = null;
  let exploration = null;

  async function open(version, until) {
    if (version.id === problem?.id) return;
    const variables = await variablesOf(version, until);
    until.throwIfAborted();
    const signal = nextVersion();
    [problem, exploration] = [version, null];
    write(subtitle, describeProblem(problem));
    keep(picks);
    if (variables.length === 0) return fill(body, emptyState(h("h2", {}, "No names"), NO_NAMES));
    const opened = explorer(problem, variables, picks, keep, signal);
    exploration = opened.exploration;
    body.style.minHeight = `${body.offsetHeight}px`; // The editor below must not jump about.
    fill(body, opened.elements);
  }

  function keep(newPicks) {
    picks = newPicks;
    const state = { name, picks: picks.length > 0 ? toJson(Object.fromEntries(picks)) : null };
    writeAddress(signal, state, `#/explore/${problem.id}`);
  }

  function onDoubt(words) {
    write(doubt, words ?? "");
    doubt.hidden = words === null;
    if (words === null) fill(messages);
  }

  async function solve() {
    await editor?.save();
    await start({ problem, name }, { ...exploration?.questions.assumptions(exploration.picks) });
  }

  await open(await getProblem(id, signal), signal);
  const editor =
    problem.kind === "csp"
      ? modelEditor(id, await getModel(id, signal), signal, { onStored: open, onDoubt })
      : null;
  const title = name || "Explorer";
  const header = pageHeader(title, subtitle, action("Solve with these picks", solve, messages));
  show(title, header, messages, answers, editor?.element);
  await removeAbandoned(signal);
}

/** As [name, value] pairs. An address that was cut short has none. */
function readPicks(written) {
  try {
    return Object.entries(parseJson(written));
  } catch {
    return [];
  }
}
