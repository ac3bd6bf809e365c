// What a job that has ended found: its answer and what that breaks, or the reason there is none.

import { Refusal } from "../api/request.js";
import { getAnswer } from "../api/routes.js";
import { hasCostedSamples, samplesHistogram } from "../charts/samples.js";
import { fill, h, icon } from "../dom.js";
import { capitalised, count, listed, size } from "../format.js";
import { hasAnswer } from "../jobs.js";
import { KINDS } from "../kinds.js";
import { action, errorNotice } from "../parts/widgets.js";
import { planDrawings } from "../plan/plan.js";
import { replanner } from "../plan/replan.js";
import { assumptionsIn } from "../problem/assumptions.js";
import { constraintsOf } from "../problem/constraints.js";
import { variablesOf } from "../problem/variables.js";
import { entriesOf } from "./entries.js";
import { filesOf } from "./files.js";
import { graphDrawing, isDrawable } from "./graph.js";
import { conflictList, constraintList } from "./reasons.js";
import { shaped } from "./shape.js";
import { valuesTable } from "./table.js";

// A larger answer is fetched only on request, and a larger problem is not fetched to be quoted.
const MAX_VARIABLES = 200_000;
const MAX_CLAUSES = 500_000;
const MAX_SAMPLED_VALUES = 2e6;

export async function answerCard(job, signal) {
  const { answer, variable } = KINDS[job.problem.kind];
  const body = h("div", { class: "stack" });
  const show = async (partsOf) => fill(body, await partsOf(job, signal).catch(whyNotShown));
  const { conflict, proof } = job.result ?? {};
  let title = proof ? "The proof" : "Files";

  if (hasAnswer(job)) {
    title = capitalised(job.result.status === "UNKNOWN" ? `best ${answer}` : answer);
    const label = `Show all ${count(job.problem.variables, ...variable)}`;
    if (job.problem.variables <= MAX_VARIABLES) await show(answerParts);
    else
      fill(
        body,
        onRequest(label, () => show(answerParts)),
      );
  } else if (conflict) {
    title = "What clashes";
    await show(conflictParts);
  }
  return h(
    "section",
    { class: "card stack answer" },
    h("h2", {}, title),
    body,
    proof && proofMark(proof),
    filesOf(job),
  );
}

/** Stored data can be lost, and the verdict is still worth showing then. */
function whyNotShown(error) {
  if (!(error instanceof Refusal)) throw error;
  return errorNotice(error.message);
}

function proofMark({ checked, bytes }) {
  const words = checked ? "The proof was checked, step by step" : "The proof was not checked";
  return h(
    "p",
    { class: "summary proof", "data-tone": checked ? "good" : "unsure" },
    h("span", { class: "badge" }, icon(checked ? "check" : "alert")),
    words,
    h("small", {}, size(bytes)),
  );
}

function onRequest(label, work) {
  const messages = h("div");
  return [h("div", { class: "buttons" }, action(label, work, messages)), messages];
}

async function answerParts(job, signal) {
  const { id, problem, parameters } = job;
  const [answer, variables, plans, samples] = await Promise.all([
    getAnswer(id, signal),
    variablesOf(problem, signal),
    planDrawings(job, signal),
    hasCostedSamples(job) && samplesPart(job, signal),
  ]);
  const breaksSome = answer.unsatisfied > 0 || answer.cost > 0;
  const constraints =
    (breaksSome || isDrawable(problem)) && (await quotable(problem, variables, signal));
  const broken = breaksSome ? (answer.broken ?? constraints.brokenBy(answer)) : [];
  const entries = entriesOf(answer, variables, parameters.assume);
  const values = isDrawable(problem)
    ? beside(
        await graphDrawing(problem.variables, constraints.edges, answer.values, broken),
        valuesTable(entries, problem.kind),
      )
    : shaped(entries, problem.kind, problem.kind === "csp" ? replanner(job, variables) : null);
  const heading = `It breaks ${count(broken.length, KINDS[problem.kind].rule)}`;
  const list = () => [h("h3", {}, heading), constraintList(broken, constraints.describe)];
  const changes = answer.changed && changesNote(answer);
  return [changes, samples, plans, values, broken.length > 0 && list()];
}

async function samplesPart(job, signal) {
  const histogram = () => samplesHistogram(job, signal);
  if (job.result.count * job.problem.variables <= MAX_SAMPLED_VALUES) return histogram();
  const part = h("div");
  return fill(
    part,
    onRequest("Chart the samples", async () => fill(part, await histogram())),
  );
}

function changesNote({ changed, stop }) {
  const fewer = stop === "solved" ? "It is proved that fewer cannot do." : "Fewer may be enough.";
  const amount = count(changed.length, "value differs", "values differ");
  return h("p", { class: "muted" }, `${amount} from the earlier plan. ${fewer}`);
}

async function conflictParts({ problem, parameters, result: { conflict } }, signal) {
  const variables = await variablesOf(problem, signal);
  const { describe, edges } = await quotable(problem, variables, signal);
  const list = [
    edges && cliqueNote(conflict, edges, parameters.colors),
    conflictList(conflict, assumptionsIn(conflict.assumptions, variables), describe),
  ];
  if (!isDrawable(problem)) return list;
  const drawing = await graphDrawing(problem.variables, edges, null, conflict.constraints ?? []);
  return beside(drawing, h("div", { class: "stack" }, list));
}

/** Where the edges of a conflict join each of some vertices to every other. */
function cliqueNote({ constraints = [] }, edges, colours) {
  const vertices = [...new Set(constraints.flatMap((number) => edges[number - 1]))];
  const size = vertices.length;
  if (size !== colours + 1 || constraints.length !== (size * (size - 1)) / 2) return null;
  const names = listed(vertices.sort((a, b) => a - b).map((vertex) => String(vertex + 1)));
  const words = `Vertices ${names} are all joined to each other, so they need ${size} colours.`;
  return h("p", {}, h("b", {}, "A clique. "), words);
}

function quotable(problem, variables, signal) {
  if (problem.clauses <= MAX_CLAUSES) return constraintsOf(problem, variables, signal);
  const label = capitalised(KINDS[problem.kind].rule);
  return { describe: (name) => ({ label: `${label} ${name}`, text: "" }), brokenBy: () => [] };
}

function beside(...parts) {
  return h("div", { class: "beside" }, parts);
}
