// The front page: choose a problem and an algorithm, then solve, explore or compare.

import { algorithmsFor } from "../api/routes.js";
import { compare, nameRivals, rivalsFor } from "../comparison.js";
import { fill, h, write } from "../dom.js";
import { algorithmInput } from "../form/algorithm.js";
import { problemInput } from "../form/problem.js";
import { guarded, refusalNotice } from "../parts/widgets.js";
import { isExplorable } from "../problem/variables.js";
import { start } from "../starting.js";
import { latestOnly } from "../timing.js";
import { explorerAddress } from "./explore.js";

const CREDIT =
  "INN, and its comparison with ANN and GSAT, come from the paper “An Information-Based Neural " +
  "Approach to Constraint Satisfaction” by Jönsson and Söderberg.";

let form = null; // Built once, so that coming back finds it as it was left.

export async function solveView(page) {
  form ??= buildForm();
  const introduction = h(
    "header",
    { class: "introduction" },
    h("h1", {}, "Drop a problem. Watch it anneal."),
    h("p", {}, "SAT, MaxSAT, colouring, constraints and QUBOs. Every solution is checked."),
  );
  page.show("Solve", introduction, (await form).element, h("small", {}, CREDIT));
}

async function buildForm() {
  await algorithmsFor("cnf"); // Only now is it known whose drafts may be shown.
  const algorithm = algorithmInput();
  const problem = problemInput({
    onReplace: algorithm.moveOn,
    onPreset: algorithm.preset,
    onRead: fit,
    inForce: algorithm.parametersFor,
  });
  const solveButton = h("button", { class: "primary" }, "Solve");
  const compareButton = h("button", { type: "button" });
  const exploreButton = h("button", { type: "button" }, "Explore");
  const buttons = h("div", { class: "buttons" }, solveButton, exploreButton, compareButton);
  const messages = h("div");
  const nextFit = latestOnly();

  async function fit(kind, stored) {
    const signal = nextFit();
    const [rivals, hasNames] = await Promise.all([
      rivalsFor(kind),
      stored && isExplorable(stored),
      algorithm.fit(kind),
    ]);
    if (signal.aborted) return;
    write(compareButton, `Compare ${nameRivals(rivals.map(({ name }) => name))}`);
    compareButton.hidden = rivals.length < 2;
    exploreButton.hidden = !hasNames;
    fill(messages);
  }

  function withChoice(button, work) {
    async function attempt() {
      fill(messages);
      const choice = await problem.chosen();
      if (choice) await work(choice);
    }
    return guarded(button, attempt, (refusal) => {
      if (!algorithm.pointAt(refusal.message)) fill(messages, refusalNotice(refusal));
    });
  }

  const onsubmit = withChoice(solveButton, (choice) => start(choice, algorithm.parametersFor()));
  const compareAll = (choice) => compare(choice, algorithm.parametersFor);
  const explore = ({ problem, name }) => (location.hash = explorerAddress(problem, name));
  compareButton.addEventListener("click", withChoice(compareButton, compareAll));
  exploreButton.addEventListener("click", withChoice(exploreButton, explore));

  await fit("cnf");
  problem.restore();
  const element = h(
    "form",
    { class: "card solve", onsubmit },
    h("section", {}, h("h2", {}, "Problem"), problem.element),
    h("section", {}, h("h2", {}, "Algorithm"), algorithm.element),
    h("footer", { class: "stack" }, messages, buttons),
  );
  return { element, take: problem.take };
}

/** Files may be dropped anywhere: a near miss would otherwise open them in the browser. */
export function acceptDrops() {
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type !== "drop") return;
      const files = [...event.dataTransfer.files];
      form ??= buildForm();
      form.then(({ take }) => take(files));
      location.hash = "#/";
    });
  }
}
