// A named formula or a model, to question: pick values and see what follows, or edit the model.

import { getModel, getProblem } from "../api/routes.js";
import { fill, h, write } from "../dom.js";
import { modelEditor } from "../explorer/editor.js";
import { explorer } from "../explorer/explorer.js";
import { describeProblem } from "../kinds.js";
import { action, emptyState, pageHeader } from "../parts/widgets.js";
import { variablesOf } from "../problem/variables.js";
import { start } from "../starting.js";
import { latestOnly } from "../timing.js";

const NO_NAMES =
  "To explore a formula, name its variables in comments such as “c 12 heated_seats”.";

export function explorerAddress(problem, name) {
  return `#/explore/${problem.id}?${new URLSearchParams({ name: name ?? "" })}`;
}

export async function exploreView({ show, signal }, id) {
  const name = new URLSearchParams(location.hash.split("?")[1]).get("name") || "Explorer";
  const nextVersion = latestOnly(signal);
  const subtitle = h("span");
  const body = h("div", { class: "stack wide" });
  const messages = h("div");
  let problem = null;
  let exploration = null;

  async function open(version) {
    const signal = nextVersion();
    const variables = await variablesOf(version, signal);
    problem = version;
    history.replaceState(null, "", explorerAddress(problem, name));
    write(subtitle, describeProblem(problem));
    if (variables.length === 0) return fill(body, emptyState(h("h2", {}, "No names"), NO_NAMES));
    const opened = explorer(problem, variables, exploration?.picks ?? [], signal);
    exploration = opened.exploration;
    body.style.minHeight = `${body.offsetHeight}px`; // The editor below must not jump about.
    fill(body, opened.elements);
  }

  function solve() {
    return start({ problem, name }, { ...exploration?.questions.assumptions(exploration.picks) });
  }

  await open(await getProblem(id, signal));
  const model = problem.kind === "csp" && (await getModel(id, signal));
  const editor = model && modelEditor(model, signal, open);
  const header = pageHeader(name, subtitle, action("Solve with these picks", solve, messages));
  show(name, header, messages, body, editor);
}
