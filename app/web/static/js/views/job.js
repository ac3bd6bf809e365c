// One job: how it stands, its answer once it has one, and then how the search went.

import { answerCard } from "../answer/card.js";
import { getJob } from "../api/routes.js";
import { neuronsCard } from "../charts/neurons.js";
import { progressChart } from "../charts/progress.js";
import { searchCharts } from "../charts/search.js";
import { compare, nameRivals, rivalsFor } from "../comparison.js";
import { fill, h } from "../dom.js";
import { moment } from "../format.js";
import { hasEnded, nameOf } from "../jobs.js";
import { describeProblem } from "../kinds.js";
import { repeatCard } from "../parts/repeat.js";
import { jobRow } from "../parts/rows.js";
import { Run } from "../parts/run.js";
import { action, pageHeader, warningsNotice } from "../parts/widgets.js";
import { showBestSoFar } from "../plan/live.js";
import { isExplorable } from "../problem/variables.js";
import { start } from "../starting.js";
import { explorerAddress } from "./explore.js";

export async function jobView({ show, signal }, id) {
  const job = await getJob(id, signal);
  const run = new Run(job);
  const progress = progressChart(run, signal);
  const neurons = neuronsCard([job], signal);
  const search = searchCharts([run], signal);
  const messages = h("div");
  const row = jobRow(job);
  const leave = () => location.replace("#/jobs");
  const cancel = action("Cancel", row.cancel, messages);
  const remove = action("Delete", async () => (await row.remove()) && leave(), messages);
  const why = action("Say why", () => askWhy(job), messages);
  const others = [await exploreLink(job, signal), why, await compareButton(job, messages)];
  const actions = h("div", { class: "buttons" }, others, cancel, remove);
  const warnings = h("div", {}, warningsNotice(job.warnings));
  const hadEnded = hasEnded(job);
  const answer = h("div", {}, hadEnded && (await answerCard(job, signal)));

  function update() {
    cancel.hidden = hasEnded(run.job);
    remove.hidden = !cancel.hidden;
    why.hidden = !isUnexplained(job);
    progress.redraw();
    search.redraw();
  }

  async function followToItsAnswer() {
    await run.follow(signal, update);
    fill(warnings, warningsNotice(job.warnings));
    if (!hadEnded) fill(answer, await answerCard(run.job, signal));
  }

  update();
  show(
    nameOf(job),
    pageHeader(nameOf(job), subtitle(job), actions),
    messages,
    warnings,
    run.status.element,
    answer,
    progress.element,
    neurons.element,
    search.element,
    await repeatCard(job),
  );
  const live = showBestSoFar(job, answer, signal);
  await Promise.all([followToItsAnswer(), live, progress.follow(), neurons.follow()]);
}

function subtitle({ problem, parameters, created_at, batch }) {
  const facts = [describeProblem(problem), parameters.algorithm, moment(created_at)].join(" · ");
  return [facts, batch && [" · ", h("a", { href: `#/batches/${batch}` }, "in a batch")]];
}

async function exploreLink({ problem, name }, signal) {
  const link = h("a", { class: "button", href: explorerAddress(problem, name) }, "Explore");
  return (await isExplorable(problem, signal)) && link;
}

async function compareButton({ problem, name, parameters }, messages) {
  const rivals = (await rivalsFor(problem.kind)).map((rival) => rival.name);
  // The question stays, and the methods keep their own defaults.
  const { time_limit, colors, assume } = parameters;
  const run = () => compare({ problem, name }, () => ({ time_limit, colors, assume }));
  return rivals.length > 1 && action(`Compare ${nameRivals(rivals)}`, run, messages);
}

function isUnexplained({ problem, parameters, result }) {
  if (!result || parameters.explain) return false;
  const breaksSome = result.unsatisfied > 0 || result.cost > 0;
  return result.status === "UNSATISFIABLE" || (problem.kind === "csp" && breaksSome);
}

function askWhy({ problem, name, parameters: { time_limit, colors, assume, proof, seed } }) {
  return start({ problem, name }, { time_limit, colors, assume, proof, seed, explain: true });
}
